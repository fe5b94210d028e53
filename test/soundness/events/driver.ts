/** Plays the outside code of an event program. All that it does must stay within the base that `safe` rests on. */
import fc from 'fast-check';
import { type Fuel, type Load, seededRandom } from '../sandbox.ts';
import { Clock } from './clock.ts';

/** A crash may need four calls in one order, so there are many scripts, and each is only a seed to keep them cheap. */
export interface EventScript {
  readonly seed: number;
  readonly turns: number;
}

export const eventScripts: fc.Arbitrary<EventScript[]> = fc.array(
  fc.record({ seed: fc.noShrink(fc.nat()), turns: fc.nat(7) }),
  { minLength: 1, maxLength: 60, size: 'max' },
);

const METHODS = ['open', 'open', 'close', 'close', 'use', 'use', 'use', 'init', 'drop', 'cancel'];
const MOST_CALLS = 24;
const MOST_DEPTH = 2;
const LAST_TIMERS = 4;

/** Runs `act` as a task of its own. What awaits the result comes first among the microtasks that follow. */
const inTask = (act = (): void => {}): Promise<void> =>
  new Promise((resolve) => setImmediate(() => (resolve(), act())));

export class EventDriver {
  /** What has been done so far, close to JavaScript. */
  readonly log: string[] = [];
  private readonly clock = new Clock();
  private readonly instances: object[] = [];
  private readonly random: () => number;
  private calls = 0;
  private depth = 0;

  constructor(
    private readonly fuel: Fuel,
    private readonly script: EventScript,
  ) {
    this.random = seededRandom(script.seed ^ 0x5bd1e995);
  }

  async run(load: Load): Promise<void> {
    await inTask(() => this.attempt(() => this.start(load(this.fuel, this.clock.globals))));
    for (let turn = 0; turn < this.script.turns; turn++) await this.takeTurn();
    for (let left = LAST_TIMERS; left > 0; left--) await inTask(() => this.fire());
    await inTask();
  }

  private start(library: object): void {
    const made: unknown = Reflect.get(library, 'A');
    if (typeof made !== 'function') return this.hold(library);
    for (let left = this.chance(0.4) ? 2 : 1; left > 0; left--) {
      this.attempt(() => this.hold(Reflect.construct(made, this.argumentsFor('new A'))));
    }
  }

  private async takeTurn(): Promise<void> {
    if (!this.clock.isIdle && this.chance(0.3)) return inTask(() => this.fire());
    if (this.chance(0.4)) return inTask(() => (this.note('// a new task'), this.callSome()));
    for (let ticks = this.choose([0, 0, 1, 1, 2, 3]); ticks > 0; ticks--) {
      this.note('await 0');
      await Promise.resolve();
    }
    this.callSome();
  }

  private fire(): void {
    if (this.clock.isIdle) return;
    this.note('// the next timer fires');
    this.clock.fire(this.chance(0.5));
  }

  private callSome(): void {
    do this.attempt(() => this.call());
    while (this.chance(0.35));
  }

  private call(): void {
    if (this.instances.length === 0 || this.calls >= MOST_CALLS || this.fuel.isGone) return;
    const instance = this.choose(this.instances);
    const name = this.choose(METHODS.filter((method) => method in instance));
    Reflect.apply(Reflect.get(instance, name), instance, this.argumentsFor(`${this.nameOf(instance)}.${name}`));
  }

  /** A choice, a callback, and an instance, which may be the receiver. */
  private argumentsFor(callee: string): unknown[] {
    const [choice, name, peer] = [this.chance(0.4), `callback${this.calls++}`, this.choose(this.instances) ?? {}];
    this.note(`${callee}(${choice}, ${name}, ${this.nameOf(peer)})`);
    return [choice, (handed: unknown) => this.answer(name, handed), peer];
  }

  private answer(name: string, handed: unknown): void {
    this.note(`// ${name} runs`);
    this.depth++;
    this.hold(handed);
    if (this.depth <= MOST_DEPTH && this.chance(0.6)) this.callSome();
    const throws = this.chance(0.15);
    if (throws) this.note('throw 0');
    this.depth--;
    if (throws) throw 0;
  }

  private hold(value: unknown): void {
    if (typeof value !== 'object' || !value || !('use' in value) || this.instances.includes(value)) return;
    this.instances.push(value);
    this.note(`// ${this.nameOf(value)} is handed out`);
  }

  private attempt(act: () => void): void {
    try {
      act();
    } catch {
      this.note('// caught');
    }
  }

  private nameOf(instance: object): string {
    return this.instances.includes(instance) ? `i${this.instances.indexOf(instance)}` : '{}';
  }

  private note(text: string): void {
    this.log.push('  '.repeat(this.depth) + text);
  }

  private chance(share: number): boolean {
    return this.random() < share;
  }

  private choose<T>(options: readonly T[]): T {
    return options[Math.floor(this.random() * options.length)] as T;
  }
}
