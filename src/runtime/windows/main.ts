/** The runtime of `windows`. It is bundled into one script, which each thread of the run evaluates once. */
import { peekAlong } from '../peek.ts';
import { hooksOn } from './collector.ts';
import { Interpreter } from './interpreter.ts';
import { shielded } from './shield.ts';

export interface Settings {
  /** Where the measurements go. It must exist. */
  readonly folder: string;
  readonly hasHeap: boolean;
}

/** With what it gives, a rewritten file gets its hooks. */
export function start({ folder, hasHeap }: Settings): (file: number) => object {
  const { openSync, writeSync } = process.getBuiltinModule('node:fs');
  const { threadId } = process.getBuiltinModule('node:worker_threads');
  const descriptor = openSync(`${folder}/${process.pid}-${threadId}-${process.hrtime.bigint()}`, 'wx');
  const { stringify } = JSON;
  const write = (line: unknown): void => {
    try {
      writeSync(descriptor, `${stringify(line)}\n`);
    } catch {
      // A full disk costs measurements, and must not fail the user's test.
    }
  };
  const interpreter = new Interpreter(hasHeap, write);
  const hooks = shielded({ ...hooksOn(interpreter), peek: peekAlong, flush: () => interpreter.flush() });
  process.on('exit', hooks.flush);
  const loaded = new Set<number>();
  return (file) => {
    if (!loaded.has(file)) write(file);
    loaded.add(file);
    return hooks;
  };
}
