/** Plays the outside code. All that it does must stay within the base that `safe` rests on. */
import { setImmediate } from 'node:timers/promises';
import { types } from 'node:util';
import { type Fuel, realm } from './sandbox.ts';
import type { Argument, Step } from './scripts.ts';

type Callable = (...args: unknown[]) => unknown;
/** A value, and how the log shows it. */
type Shown<T = unknown> = readonly [value: T, text: string];

const MEMBERS = ['one', 'one', 'two', 'A', 'B', 'walk', 'later', 'm', 'n', 'f', 'g', '0', '1', 'value'];
const ITSELF = '';

const isObject = (value: unknown): value is object => Object(value) === value;
const isConstructor = (value: Callable): boolean => /^[A-Z]/.test(value.name);
const choose = <T>(options: readonly T[], index: number): T | undefined => options[index % options.length];

/** Detached from its object, a function that uses `this` has no proper receiver. A probe's `this` does not count. */
function needsReceiver(value: Callable): boolean {
  const source = Function.prototype.toString.call(value);
  return !isConstructor(value) && !source.startsWith('(') && /\b(?:this(?!,new\.target)|super)\b/.test(source);
}

function membersOf(holder: object): string[] {
  if (types.isGeneratorObject(holder)) return ['next', 'next', 'next', 'next', 'return', 'throw'];
  const members = MEMBERS.filter((name) => name in holder);
  return typeof holder === 'function' && !needsReceiver(holder as Callable) ? [ITSELF, ...members] : members;
}

export class Driver {
  /** What has been done so far, close to JavaScript. */
  readonly log: string[] = [];
  private readonly held: Shown<object>[] = [];
  private readonly own: { readonly object: { f: unknown }; readonly f: unknown; readonly text: string }[] = [];
  private library: object = {};
  private depth = 0;
  private names = 0;

  constructor(private readonly fuel: Fuel) {}

  async run(load: (fuel: Fuel) => object, steps: readonly Step[]): Promise<void> {
    this.attempt(() => (this.library = load(this.fuel)));
    for (const step of steps) {
      this.attempt(() => this.take(step));
      if (step.does !== 'wait') continue;
      this.note('await 0');
      await Promise.resolve();
    }
    this.note('// pending promises run');
    await setImmediate();
  }

  private attempt(act: () => unknown): void {
    try {
      act();
    } catch (thrown) {
      if (!types.isNativeError(thrown)) this.hold(thrown, 'thrown');
    }
  }

  private note(text: string): void {
    this.log.push('  '.repeat(this.depth) + text);
  }

  private take(step: Step): void {
    if (this.fuel.isGone) return;
    if (step.does === 'clear') this.clear(step.index);
    if (step.does !== 'use') return;
    const [holder, name] = (step.holder === undefined ? undefined : choose(this.held, step.holder)) ?? [
      this.library,
      'lib',
    ];
    const member = choose(membersOf(holder), step.member);
    if (member !== undefined) this.hold(this.use(holder, name, member, step.args), 'result');
  }

  private use(holder: object, name: string, member: string, described: readonly Argument[]): unknown {
    const path = member === ITSELF ? name : `${name}.${member}`;
    this.note(path);
    const target: unknown = member === ITSELF ? holder : Reflect.get(holder, member);
    if (typeof target !== 'function') return target;
    if (this.log.at(-1)?.trim() === path) this.log.pop();
    const made = described.map((argument) => this.make(argument));
    const [args, isNew] = [made.map(([value]) => value), isConstructor(target as Callable)];
    this.note(`${isNew ? 'new ' : ''}${path}(${made.map(([, text]) => text).join(', ')})`);
    return isNew
      ? Reflect.construct(target, args)
      : Reflect.apply(target, member === ITSELF ? undefined : holder, args);
  }

  /** A field that the program has written since is the program's. */
  private clear(index: number): void {
    const own = choose(this.own.toReversed(), index);
    if (!own || !isObject(own.f) || Object.getOwnPropertyDescriptor(own.object, 'f')?.value !== own.f) return;
    this.note(`${own.text}.f = null`);
    own.object.f = null;
  }

  private hold(value: unknown, role: string): void {
    if (!isObject(value) || value === realm || this.held.some(([other]) => other === value)) return;
    const name = `h${this.names++}`;
    this.held.unshift([value, name]);
    this.note(`// ${name} is the ${role}`);
    if (types.isPromise(value)) void value.then((result) => this.hold(result, `value of ${name}`));
  }

  private make(argument: Argument): Shown {
    switch (argument.is) {
      case 'primitive':
        return [argument.value, JSON.stringify(argument.value) ?? 'undefined'];
      case 'held':
        return choose(this.held, argument.index) ?? [{}, '{}'];
      case 'object':
      case 'array':
        return this.makeData(argument.is, this.make(argument.f), this.make(argument.g));
      default:
        return this.makeActive(argument);
    }
  }

  private makeData(kind: 'object' | 'array', [f, first]: Shown, [g, second]: Shown): Shown {
    if (kind === 'array') return [realm.Array.of(f, g), `[${first}, ${second}]`];
    const [object, text] = [Object.assign(new realm.Object(), { f, g }), `o${this.names++}`];
    this.own.push({ object, f, text });
    return [object, `${text} = { f: ${first}, g: ${second} }`];
  }

  private makeActive({ is, steps, result, throws }: Extract<Argument, { steps: unknown }>): Shown {
    const name = `${is}${this.names++}`;
    const callback = (...args: unknown[]): unknown => {
      this.fuel.burn();
      this.note(`// ${name} runs`);
      this.depth++;
      args.forEach((value, i) => this.hold(value, `argument ${i}`));
      for (const step of steps) this.attempt(() => this.take(step));
      const [value, text] = this.make(result);
      this.note(`${throws ? 'throw' : 'return'} ${text}`);
      this.depth--;
      if (throws) throw value;
      return value;
    };
    if (is === 'callback') return [callback, name];
    // oxlint-disable-next-line unicorn/no-thenable -- the base lets outside code hand one in
    if (is === 'thenable') return [{ then: (resolve: Callable) => resolve(callback()) }, name];
    return [{ [Symbol.iterator]: () => twice(callback) }, name];
  }
}

function* twice(next: () => unknown): Generator {
  yield next();
  yield next();
}
