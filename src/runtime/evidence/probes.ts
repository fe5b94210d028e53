/**
 * What rewritten code calls. Each function takes a value and the number of its probe, and gives the value back, so that the
 * identity function can stand in where there is no runtime. `rules/investigation.ts` has the vocabulary.
 */
import { peek, peekAlong } from '../peek.ts';
import type { Table } from '../tally.ts';
import { isPromise, onRejection } from './rejections.ts';

/** Reading the state of a promise is slow. */
const MOST_PROMISES = 5000;

export interface BasicProbes {
  /** No probe: it finds the value for one, where the code must stay as it is written. */
  peek(root: unknown, ...keys: unknown[]): unknown;
  value<T>(value: T, probe: number): T;
  tripwire<T>(value: T, probe: number): T;
  /** For a member that is called or written, and so cannot be passed as a value. */
  member<T>(object: T, probe: number, key: string): T;
  arrive<T>(value: T, probe: number, region?: number): T;
  fail<T>(value: T, probe: number): T;
  promise<T>(value: T, probe: number): T;
  enter<T>(value: T, probe: number, region: number): T;
  resume<T>(value: T, probe: number, region: number): T;
  leave<T>(value: T, probe: number, region: number): T;
  operand<T>(evaluate: () => T, probe: number, region: number): () => T;
}

/** `running` says for each region, of any file, whether it is running. */
export function basicProbes(table: Table, running: Uint8Array): BasicProbes {
  const value = <T>(seen: T, probe: number): T => {
    table.run(probe);
    if (seen === undefined || seen === null) table.signNull(probe, seen as null | undefined);
    return seen;
  };
  const mark =
    (state: number) =>
    <T>(passed: T, _probe: number, region: number): T => {
      if (running[region] !== state && table.isCounting) running[region] = state;
      return passed;
    };
  const [resume, leave] = [mark(1), mark(0)];
  return {
    peek: peekAlong,
    value,
    resume,
    leave,
    tripwire: (seen, probe) => (seen === undefined || seen === null ? value(seen, probe) : seen),
    member(object, probe, key) {
      if (object !== undefined && object !== null) value(peek(object, key), probe);
      return object;
    },
    arrive(passed, probe, region) {
      if (region !== undefined && running[region] === 0) return passed;
      table.run(probe);
      table.sign(probe);
      return passed;
    },
    fail(passed, probe) {
      table.sign(probe);
      return passed;
    },
    promise(seen, probe) {
      if (!isPromise(seen)) return seen;
      table.run(probe);
      if (table.isWorthLooking(probe, MOST_PROMISES)) onRejection(seen, () => table.sign(probe));
      return seen;
    },
    enter(passed, probe, region) {
      table.run(probe);
      return resume(passed, probe, region);
    },
    operand: (evaluate, probe, region) => () => {
      const before = running[region] === 1 ? resume : leave;
      let hasEnded = false;
      table.run(probe);
      resume(undefined, probe, region);
      try {
        const result = evaluate();
        hasEnded = true;
        return result;
      } finally {
        if (!hasEnded) table.sign(probe);
        before(undefined, probe, region);
      }
    },
  };
}
