/** Rewrites programs with probes on every call and block, and gives them a runtime that only counts. */
import { watchBlocks } from '../../src/instrument/rewrite/blocks.ts';
import { watchCalls } from '../../src/instrument/rewrite/calls.ts';
import { rewriteFile } from '../../src/instrument/rewrite/rewrite-file.ts';
import { isFunction } from '../../src/instrument/rewrite/tree.ts';
import type { Files } from '../soundness/print.ts';

const same = (value) => value;

export class CallBench {
  runs = 0;
  readonly globals: object;

  constructor() {
    const count = () => void this.runs++;
    const hooks = { hit: count, enter: count, result: same, pause: same, fail: same, leave: same, finish: same };
    this.globals = { process: { getBuiltinModule: () => ({ runInThisContext: () => () => hooks }) } };
  }

  rewrite(files: Files, mayBeChecked = false): Files {
    const rewritten = Object.entries(files).map(([path, text], number) => {
      const result = rewriteFile({ path, text, number }, { runtimeFile: '', args: [], mayBeChecked }, (rewriter) =>
        watchBlocks(rewriter, ({ node }) => {
          if (isFunction(node)) watchCalls(rewriter, node, 0);
          return rewriter.call({ name: 'hit', args: [] });
        }),
      );
      if (typeof result !== 'string') throw new Error(`${result.problem}\n${text}`);
      return [path, result];
    });
    return Object.fromEntries(rewritten);
  }
}
