/** Rewrites programs for capturing, and gives them a real shadow stack, all in this process. */
import { runInNewContext } from 'node:vm';
import type { Choice } from '../../src/observe/crashes/place-probes.ts';
import { rewriteForCapture } from '../../src/observe/crashes/rewrite.ts';
import { CAPTURE_KEY, type Settings } from '../../src/runtime/capture/settings.ts';
import { Shadow } from '../../src/runtime/capture/shadow.ts';
import { noteIn } from '../../src/runtime/state/shifts.ts';
import type { Files } from '../soundness/print.ts';

export class ShadowBench {
  runs = 0;
  readonly shadow: Shadow;
  readonly globals: object;

  constructor(settings: Partial<Settings> = {}) {
    this.shadow = new Shadow({ depth: 1, usedFields: true, everyCall: true, ...settings } as Settings);
    const watch = (plans) => {
      const handle = this.shadow.handleFor(plans);
      return { ...handle, enter: (...args) => (this.runs++, handle.enter(...args)) };
    };
    this.globals = { process: { [Symbol.for(CAPTURE_KEY)]: { watch }, nextTick: process.nextTick } };
  }

  rewrite(files: Files, _?: boolean, choice: Choice = {}): Files {
    const rewritten = Object.entries(files).map(([path, text]) => {
      const file = { path, text, digest: '-', isModule: path.endsWith('.mjs'), isTyped: path.endsWith('.ts') };
      const result = rewriteForCapture(file, choice);
      if (!noteIn(result)) throw new Error(`not rewritten:\n${text}`);
      return [path, result];
    });
    return Object.fromEntries(rewritten);
  }

  /** Gives what the script's `main` is. */
  load(text: string, choice?: Choice) {
    const code = this.rewrite({ 'script.cjs': text }, false, choice)['script.cjs'];
    return runInNewContext(`${code}\n;main`, { ...this.globals, setTimeout, setImmediate });
  }
}
