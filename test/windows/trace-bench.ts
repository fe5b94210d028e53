/** Rewrites programs for `windows`, and gives them the real collector and interpreter, all in this process. */
import { basesOf } from '../../src/observe/points.ts';
import { rewriteAll } from '../../src/observe/windows/rewrite.ts';
import { peekAlong } from '../../src/runtime/peek.ts';
import { hooksOn } from '../../src/runtime/windows/collector.ts';
import { Interpreter } from '../../src/runtime/windows/interpreter.ts';
import type { Measured } from '../../src/runtime/windows/trace.ts';
import type { Files } from '../soundness/print.ts';

export class TraceBench {
  readonly sites = new Map<number, Measured>();
  readonly globals: object;

  constructor(hasHeap = true) {
    const interpreter = new Interpreter(hasHeap, (measured) => this.sites.set(measured.site, measured));
    const hooks = { ...hooksOn(interpreter), peek: peekAlong };
    this.globals = { process: { getBuiltinModule: () => ({ runInThisContext: () => () => hooks }) } };
  }

  get runs(): number {
    return this.sites.size;
  }

  rewrite(files: Files, mayBeChecked = false): Files {
    const sources = Object.entries(files).map(([path, text]) => ({ path, text }));
    const bases = basesOf(sources);
    const task = sources.map((source, number) => ({ ...source, number, base: bases[number], mayBeChecked }));
    const texts = rewriteAll({ files: task, runtimeFile: '' }).map((text, index) => {
      if (typeof text !== 'string') throw new Error(`${text.problem}\n${sources[index].text}`);
      return [sources[index].path, text];
    });
    return Object.fromEntries(texts);
  }
}
