/** Rewrites programs for `explore`, and gives them the real hooks, with inputs that their values often equal. */
import { basesOf } from '../../src/observe/points.ts';
import { rewriteAll } from '../../src/observe/web/rewrite.ts';
import { peekAlong } from '../../src/runtime/peek.ts';
import { hooksFor } from '../../src/runtime/web/hooks.ts';
import { Watch } from '../../src/runtime/web/watch.ts';
import type { Files } from '../soundness/print.ts';

export class WebBench {
  readonly globals: object;
  private readonly watch = new Watch({ points: 2 ** 17 });

  constructor() {
    const inputs = ['a', 'b', '1', '2'].map((value) => ({ variable: { step: 0, place: 'query', name: value }, value }));
    this.watch.begin({ serial: 1, step: 0, keep: false, inputs, texts: { query: '', body: '', cookie: '' } });
    const hooks = { ...hooksFor(this.watch), peek: peekAlong };
    this.globals = { process: { getBuiltinModule: () => ({ runInThisContext: () => () => hooks }) } };
  }

  get runs(): number {
    return this.watch.end().statements.length;
  }

  rewrite(files: Files, mayBeChecked = false): Files {
    const sources = Object.entries(files).map(([path, text]) => ({ path, text }));
    const bases = basesOf(sources);
    const task = sources.map((source, number) => ({ ...source, number, base: bases[number], mayBeChecked }));
    const texts = rewriteAll({ files: task, runtimeFile: '' }).map(({ text }, index) => {
      if (typeof text !== 'string') throw new Error(`${text.problem}\n${sources[index].text}`);
      return [sources[index].path, text];
    });
    return Object.fromEntries(texts);
  }
}
