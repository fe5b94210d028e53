/** The `$` of a script. */
import { types } from 'node:util';
import { isObject } from '../../../runtime/peek.ts';
import { encode } from '../../../runtime/values/encode.ts';
import { HIDDEN_VALUE, type Value } from '../../../runtime/values/value.ts';
import type { Script, Seen } from '../protocol.ts';

const ROOM = 300;
/** Promises and JSON ask every value for these. */
const ASKED_OF_ALL = new Set(['then', 'toJSON', 'inspect']);
const OF_LITERALS = [String, Number, Boolean, Array, Function].map(({ prototype }): object => prototype);

/** An index past the end of a list or a text is no gap in it. */
function isGap(key: string | symbol, holder: unknown): boolean {
  if (typeof key === 'symbol') return !/^(?:Symbol|nodejs)\./.test(key.description ?? '');
  return !ASKED_OF_ALL.has(key) && !(/^-?\d+$/.test(key) && (Array.isArray(holder) || typeof holder === 'string'));
}

const WITH_NULLS: ProxyHandler<object> = {
  get: (target, key, receiver) =>
    !(key in target) && isGap(key, receiver) ? null : Reflect.get(target, key, receiver),
  apply: (target, self, args) => (Reflect.apply(target as () => unknown, self, args) as unknown) ?? null,
};

export class Stage {
  readonly results: unknown[] = [];
  readonly failures: number[] = [];
  private readonly seenResults: Value[] = [];
  private readonly looks: Value[] = [];
  private readonly callLists: unknown[][] = [];
  private promptCounts: readonly number[] = [];

  constructor(
    private readonly script: Script,
    private readonly entries: ReadonlyMap<number, unknown>,
    private readonly isMeant: (error: unknown) => boolean,
  ) {}

  entry(number: number): unknown {
    return this.entries.get(number);
  }

  /** A step has come to its end. */
  step(result: unknown): void {
    if (this.script.sees) this.seenResults.push(this.encode(result));
    this.results.push(result);
  }

  look(read: () => unknown): void {
    try {
      this.looks.push(this.encode(read(), false));
    } catch {
      this.looks.push(HIDDEN_VALUE);
    }
  }

  /** The list to which a callback adds its arguments. */
  calls(callback: number): unknown[] {
    return (this.callLists[callback] ??= []);
  }

  /** An object literal or a callback whose shape is only a guess. */
  guessed(object: object): object {
    return this.script.fillsGaps ? new Proxy(object, WITH_NULLS) : object;
  }

  failed(assertion: number): void {
    this.failures.push(assertion);
  }

  open(): void {
    const below = new Proxy(Object.prototype, WITH_NULLS);
    if (this.script.fillsGaps) for (const prototype of OF_LITERALS) Object.setPrototypeOf(prototype, below);
  }

  /** The script's code has come to its end. */
  close(): void {
    this.promptCounts = Array.from(this.callLists, (calls) => calls?.length ?? 0);
  }

  strike(): void {
    if (this.script.fillsGaps) for (const prototype of OF_LITERALS) Object.setPrototypeOf(prototype, Object.prototype);
  }

  get promises(): number[] {
    return this.results.flatMap((result, step) => (types.isPromise(result) ? [step] : []));
  }

  get seen(): Seen {
    const calls = Array.from(this.callLists, (list, index) => ({
      args: this.encode(list ?? []),
      prompt: this.promptCounts[index] ?? 0,
    }));
    return { results: this.seenResults, looks: this.looks, calls };
  }

  /** An earlier result stands as such, unless it is the very thing that is looked at. */
  encode(value: unknown, mayBeResult = true): Value {
    const known = (object: object): Value | undefined => {
      const step = mayBeResult || object !== value ? this.results.indexOf(object) : -1;
      if (step >= 0) return { is: 'result', step, path: [] };
      return isObject(object) && types.isPromise(object) ? HIDDEN_VALUE : undefined;
    };
    return encode(value, { room: ROOM, known, isMeant: this.isMeant });
  }
}
