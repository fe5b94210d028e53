/** The oracle for execution failures: a death, a 5xx, an error that nobody caught, and a request that is never answered. */
import { STATUS_CODES } from 'node:http';
import type { Thrown, Trace } from '../../../runtime/web/protocol.ts';
import type { Sources } from '../app/sources.ts';
import type { Run } from '../app/stage.ts';
import { type Fault, faultOf } from './fault.ts';
import { templateErrorIn } from './template-errors.ts';

/** With the serial of the request that it comes from, which may be an earlier one. */
export type Dated = readonly [serial: number, fault: Fault];

const LONGEST = 300;

export class ExecutionOracle {
  /** A request that was refused something fails through no fault of the app's. */
  private readonly refused = new Set<number>();

  constructor(
    private readonly sources: Sources,
    private readonly withOriginalPaths: (text: string) => string,
  ) {}

  faultsOf(run: Run): Dated[] {
    const uncaught = this.uncaughtIn(run.trace);
    const isExplained = uncaught.some(([serial]) => serial === run.serial) || (run.death !== undefined && run.trace);
    const own = isExplained || this.refused.has(run.serial) ? undefined : this.faultOfReply(run);
    return own ? [...uncaught, [run.serial, own]] : uncaught;
  }

  uncaughtIn(trace: Trace | undefined): Dated[] {
    for (const serial of trace?.refused ?? []) this.refused.add(serial);
    const thrown = trace?.thrown.filter(({ how }) => how !== 'caught' && how !== 'handed') ?? [];
    // A handler that ends the process is not at fault for the error that it was given.
    const exits = thrown.length > 1 && thrown.at(-1)?.how === 'exit';
    return (exits ? thrown.slice(0, -1) : thrown)
      .filter(({ serial }) => !this.refused.has(serial))
      .map((one) => {
        const prefix = one.how === 'unhandled' ? 'unhandled rejection: ' : one.how === 'uncaught' ? 'uncaught ' : '';
        return [one.serial, this.faultOfThrown(one.isFatal || exits ? 'crash' : 'error', prefix, one)];
      });
  }

  private faultOfReply({ reply: { ending, status }, trace, death, stuck }: Run): Fault | undefined {
    const last = this.sources.placeAt(stuck ?? trace?.last ?? -1);
    if (death !== undefined) return faultOf('crash', `the process ends with ${death}`, undefined);
    if (stuck !== undefined) return faultOf('hang', 'the process is busy for good, and answers nothing more', last);
    if (ending === 'silent')
      return faultOf('hang', status ? 'the response never ends' : 'the request is never answered', last);
    if (status < 500) return undefined;
    const thrown =
      trace?.thrown.findLast(({ how }) => how === 'handed') ?? trace?.thrown.findLast(({ how }) => how === 'caught');
    return thrown
      ? this.faultOfThrown('error', `${status}: `, thrown)
      : faultOf('error', `${status}: ${STATUS_CODES[status] ?? 'an error'}`, last);
  }

  private faultOfThrown(kind: Fault['kind'], prefix: string, { message, stack, after, delay }: Thrown): Fault {
    const template = templateErrorIn(message);
    const [line = ''] = this.withOriginalPaths(template?.message ?? message)
      .trim()
      .split('\n');
    const text = line.length > LONGEST ? `${line.slice(0, LONGEST)}…` : line;
    const inTemplate = template && this.sources.ownPlace(template.path, template.line);
    return faultOf(
      kind,
      prefix + text,
      inTemplate ?? this.sources.placeOn(stack) ?? this.sources.placeAt(after),
      delay,
    );
  }
}
