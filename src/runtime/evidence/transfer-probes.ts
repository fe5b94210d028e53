/** The probes of reads and writes that may move fewer bytes than asked. They keep to the convention of `probes.ts`. */
import { peek } from '../peek.ts';
import type { Table } from '../tally.ts';
import { isPromise } from './rejections.ts';
import { bytesAskedFor } from './transfers.ts';

export interface TransferProbes {
  /** Takes the arguments of the call. */
  ask(args: unknown[], probe: number, answers: 'result' | 'promise' | 'callback'): unknown[];
  /** Takes its result, before any other code has run. A promise must be one that the code handles itself. */
  answer<T>(result: T, probe: number): T;
}

export function transferProbes(table: Table): TransferProbes {
  let asked = 0;
  const judge = (probe: number, wanted: number, count: unknown): void => {
    if (typeof count === 'number' && count < wanted) table.sign(probe);
  };
  return {
    ask(args, probe, answers) {
      table.run(probe);
      const isOfHandle = answers === 'promise' && typeof args[0] !== 'number';
      const wanted = (asked = bytesAskedFor(isOfHandle ? args : args.slice(1)));
      const callback = args.at(-1);
      if (answers !== 'callback' || typeof callback !== 'function') return args;
      const watched = function (this: unknown, ...outcome: unknown[]): unknown {
        if (!outcome[0]) judge(probe, wanted, outcome[1]);
        return Reflect.apply(callback, this, outcome);
      };
      return [...args.slice(0, -1), watched];
    },
    answer(result, probe) {
      const wanted = asked;
      const settled = (outcome: unknown): void =>
        judge(probe, wanted, peek(outcome, 'bytesRead') ?? peek(outcome, 'bytesWritten'));
      if (isPromise(result)) result.then(settled, () => undefined);
      else judge(probe, wanted, result);
      return result;
    },
  };
}
