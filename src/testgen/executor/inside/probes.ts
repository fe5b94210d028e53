/** The hooks of the executor's rewritten sources: coverage, fuel, errors that were meant, and the aims of `confirm`. */
import { HIDDEN, isObject, peek } from '../../../runtime/peek.ts';
import type { Crash } from '../protocol.ts';

export interface Hooks {
  hit(block: number): void;
  /** The first block of a function, whose number is there to be found in its text. */
  began(fn: number, block: number): void;
  /** The same for the constructor of a class. */
  builds(fn: number, block: number): void;
  /** `block` is for a value that makes its operator skip the rest. */
  outcome<T>(value: T, block: number, skipsOn: 'truthy' | 'falsy' | 'present' | 'absent'): T;
  meant<T>(error: T): T;
  /** These throw in place of the dereference, so that its very error can be recognised. */
  aim<T>(value: T, aim: number, block: number): T;
  /** The member must be there, or be a function. Without a key, the object is held for `key`. */
  holder<T>(object: T, aim: number, block: number, needs: 'value' | 'function', key?: string): T;
  key<T>(key: T, aim: number, needs: 'value' | 'function'): T;
}

/** Blocks that one script may enter. It ends a loop at the same point on every machine. */
const FUEL = 300_000;
const OUT_OF_FUEL = new RangeError('the call takes too many steps');

/** Those that the engine throws, and that Node's functions throw for a wrong argument. */
const OF_MISUSE = new Set(['TypeError', 'RangeError', 'ReferenceError']);

export class Probes {
  readonly hooks = this.makeHooks();
  private readonly isHit: Uint8Array;
  private hits: number[] = [];
  private fuel = Infinity;
  private readonly meant = new WeakSet<object>();
  private readonly crashes = new WeakMap<object, Crash>();

  constructor(blockCount: number) {
    this.isHit = new Uint8Array(blockCount);
  }

  get isOutOfFuel(): boolean {
    return this.fuel < 0;
  }

  begin(): void {
    this.take();
    this.fuel = FUEL;
  }

  /** The blocks that were entered since the last time. */
  take(): Uint32Array {
    const blocks = Uint32Array.from(this.hits);
    for (const block of this.hits) this.isHit[block] = 0;
    [this.hits, this.fuel] = [[], Infinity];
    return blocks;
  }

  /** Whether a programmer wrote the error. */
  readonly isMeant = (error: unknown): boolean =>
    !isObject(error) || this.meant.has(error) || !OF_MISUSE.has(String(peek(error, 'name')));

  crashOf(error: unknown): Crash | undefined {
    return isObject(error) ? this.crashes.get(error) : undefined;
  }

  private hit(block: number): void {
    if (--this.fuel < 0) throw OUT_OF_FUEL;
    if (this.isHit[block] !== 0) return;
    this.isHit[block] = 1;
    this.hits.push(block);
  }

  private crash(aim: number, value: unknown): never {
    const error = new TypeError('the dereference fails');
    this.crashes.set(error, { aim, with: value === null ? 'null' : value === undefined ? 'undefined' : 'other' });
    throw error;
  }

  private checkMember(object: unknown, key: unknown, aim: number, needs: 'value' | 'function'): void {
    if (object === null || object === undefined || isObject(key)) return;
    const member = peek(Object(object), key as PropertyKey);
    const isThere = needs === 'value' ? member !== null && member !== undefined : typeof member === 'function';
    if (!isThere && member !== HIDDEN) this.crash(aim, member);
  }

  private makeHooks(): Hooks {
    const held = new Map<number, unknown>();
    return {
      hit: (block) => this.hit(block),
      began: (_, block) => this.hit(block),
      builds: (_, block) => this.hit(block),
      outcome: (value, block, skipsOn) => {
        const isPresent = value !== null && value !== undefined;
        const is =
          skipsOn === 'truthy' || skipsOn === 'falsy' ? (value ? 'truthy' : 'falsy') : isPresent ? 'present' : 'absent';
        if (is === skipsOn) this.hit(block);
        return value;
      },
      meant: (error) => (isObject(error) && this.meant.add(error), error),
      aim: (value, aim, block) => (this.hit(block), value ?? this.crash(aim, value)),
      holder: (object, aim, block, needs, key) => {
        this.hit(block);
        if (key === undefined) held.set(aim, object);
        else this.checkMember(object, key, aim, needs);
        return object;
      },
      key: (key, aim, needs) => (this.checkMember(held.get(aim), key, aim, needs), key),
    };
  }
}
