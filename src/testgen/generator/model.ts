/** The paper's second phase: sequences that follow what a run showed. */
import { append, at, cached } from '../../ir/collections.ts';
import { callbackFrom, IDLE } from '../../observe/calls/callbacks.ts';
import { type Example, graphsOf, type State } from '../../observe/calls/graphs.ts';
import { type Event, Histories } from '../../observe/calls/histories.ts';
import type { RecordedCall } from '../../runtime/recorder/record.ts';
import { type Callback, mapParts, primitive, type Value, valuesIn } from '../../runtime/values/value.ts';
import { Guess, type Operation, type Sequence } from '../sequences/sequence.ts';
import { Builder, type Stock } from './builder.ts';

/** By id: what stands for a recorded object in the sequence that is being built. */
type Objects = Map<number, Value>;
type IsOpened = (call: RecordedCall) => boolean;

/** Of one object's calls, the first and the latest are kept. */
const MOST_OF_ONE = 10;
const MOST_CALLS = 24;
/** Data that a call gave is written out if it has no more parts. */
const SMALL = 12;
const NO_WORDS = { constants: [], keys: [] };

export class Model {
  private readonly histories: Histories;
  private readonly roots: readonly State[];
  private readonly examples = new Map<number, RecordedCall[]>();
  private readonly callbacks = new Map<string, Callback>();
  private readonly constructing = new Map<Operation, Operation>();
  /** The calls that have not been repeated yet, each with a choice between the paths to it. */
  private readonly agenda: [RecordedCall, IsOpened][];

  constructor(
    private readonly stock: Stock,
    calls: readonly RecordedCall[],
  ) {
    this.histories = new Histories(calls, {
      isPublic: (call) => this.operationOf(call) !== undefined,
      preserves: (event) => this.preserves(event),
      moduleOf: (call) => this.moduleOf(call),
    });
    this.roots = graphsOf(this.histories);
    const usable = calls.filter((call) => !stock.isStrict || this.wasLegal(call));
    for (const call of usable) append(this.examples, call.fn, call);
    const whole = usable.filter((call) => this.operationOf(call));
    const parents = new Set(calls.map(({ parent }) => parent));
    // Its callback may have lost the statements that made those calls.
    const hasLeadingCallback = ({ serial, args }: RecordedCall): boolean =>
      parents.has(serial) && args.some(({ is }) => is === 'function');
    const paths = whole.flatMap((call): [RecordedCall, IsOpened][] => [
      [call, () => false],
      [call, hasLeadingCallback],
    ]);
    this.agenda = inTurns(stock.random.shuffled(paths), ([{ fn }]) => fn).reverse();
  }

  /** The path of one object's own graph to a call that has not been repeated yet. */
  repeat(): Sequence | undefined {
    for (let next = this.agenda.pop(); next; next = this.agenda.pop()) {
      const builder = new Builder(this.stock, NO_WORDS);
      if (this.addWithPast(next[0], builder, new Map(), next[1])) return builder.steps;
    }
    return undefined;
  }

  /** A path through a merged graph. Its calls may come from different objects, and so it may never have been taken. */
  walk(): Sequence | undefined {
    const { random, isStrict } = this.stock;
    const builder = new Builder(this.stock, NO_WORDS);
    let state = random.pick(this.roots);
    let object: Value | undefined;
    const follow = (example: Example | undefined): boolean => {
      if (!example || (isStrict && !this.wasLegal(example.call))) return false;
      const objects: Objects = new Map(object ? [[example.id, object]] : []);
      const isAdded = this.addWithPast(example.call, builder, objects, () => false);
      object ??= objects.get(example.id);
      return isAdded;
    };
    for (let left = 1 + random.below(6); state && left > 0; left--) {
      const edge = random.pick([...state.edges.values()]);
      if (!edge || !follow(random.pick(edge.examples))) break;
      state = edge.to.current;
    }
    follow(random.pick(state?.looks ?? []));
    return builder.steps.length > 0 ? builder.steps : undefined;
  }

  exampleFor({ fn }: Operation, builder: Builder): Value[] | undefined {
    const call = this.stock.random.pick(this.examples.get(fn ?? -1) ?? []);
    return call && this.argumentsOf(call, call.args, builder);
  }

  exampleAt({ fn }: Operation, position: number, builder: Builder): Value | undefined {
    const call = this.stock.random.pick(this.examples.get(fn ?? -1) ?? []);
    return call && this.argumentsOf(call, call.args.slice(position, position + 1), builder)?.[0];
  }

  private argumentsOf(call: RecordedCall, args: readonly Value[], builder: Builder): Value[] | undefined {
    const objects: Objects = new Map();
    const past = this.pastOf(call, idsIn(args), objects, () => false);
    const { guess } = builder;
    for (const earlier of past) this.add(earlier, builder, objects);
    builder.admit(guess);
    return this.written(args, builder, objects);
  }

  private addWithPast(call: RecordedCall, builder: Builder, objects: Objects, isOpened: IsOpened): boolean {
    for (const earlier of this.pastOf(call, this.idsOf(call), objects, isOpened)) this.add(earlier, builder, objects);
    return this.add(call, builder, objects);
  }

  /** The calls that made and changed these objects before the goal, and those that they needed in turn. */
  private pastOf(goal: RecordedCall, ids: readonly number[], objects: Objects, isOpened: IsOpened): RecordedCall[] {
    const past = new Set<RecordedCall>();
    const pending = ids.map((id) => ({ id, before: goal }));
    const done = new Set(objects.keys());
    for (const { id, before } of pending) {
      if (done.has(id) || past.size >= MOST_CALLS) continue;
      done.add(id);
      const opened = this.histories.pathTo(id, before, isOpened);
      const path = opened.length > 0 ? opened : this.histories.pathTo(id, before, () => false);
      for (const { call } of [...path.slice(0, 1), ...path.slice(1).slice(-MOST_OF_ONE)]) {
        past.add(call);
        pending.push(...this.idsOf(call).map((needed) => ({ id: needed, before: call })));
      }
    }
    return [...past].sort((a, b) => a.serial - b.serial);
  }

  private idsOf(call: RecordedCall): number[] {
    const isExported = this.operationOf(call)?.exported !== undefined;
    return [...(call.receiver === undefined || isExported ? [] : [call.receiver]), ...idsIn(call.args)];
  }

  private add(call: RecordedCall, builder: Builder, objects: Objects): boolean {
    const { catalogue } = this.stock;
    const op = this.operationOf(call);
    const target =
      op && (op.exported ?? objects.get(call.receiver ?? -1) ?? builder.objectOf(catalogue.receiversOf(op)));
    const args = target && this.written(call.args, builder, objects);
    if (!op || !args) return false;
    const isAwaited = call.ended === 'promise' || at(catalogue.subject.functions, call.fn).isAsync || undefined;
    const result = builder.add({ op, target, args, isAwaited, isObserved: true });
    if (call.result !== undefined && !objects.has(call.result)) objects.set(call.result, result);
    return true;
  }

  /** What cannot be written down becomes undefined, unless arguments must be as they were. */
  private written(args: readonly Value[], builder: Builder, objects: Objects): Value[] | undefined {
    let isWhole = true;
    const write = (value: Value): Value => {
      switch (value.is) {
        case 'recorded':
          return objects.get(value.id) ?? write(value.copy ?? { is: 'hidden' });
        case 'function':
          return this.functionFor(value);
        case 'long':
          return { is: 'array', items: value.items.slice(0, SMALL).map(write) };
        case 'instance':
          isWhole = false;
          return { is: 'object', entries: value.entries.map(([key, part]) => [key, write(part)]) };
        case 'hidden':
          isWhole = false;
          return primitive(undefined);
        default:
          return mapParts(value, write);
      }
    };
    const values = args
      .slice(0, args.findLastIndex((arg) => arg.is !== 'primitive' || arg.value !== undefined) + 1)
      .map(write);
    // A callback has lost statements, and perhaps its result.
    if (args.flatMap(valuesIn).some(({ is }) => is === 'function')) builder.admit(Guess.byUse);
    return isWhole || !this.stock.isStrict ? values : undefined;
  }

  private functionFor({ number, text }: Value & { is: 'function' }): Value {
    if (text !== undefined) return cached(this.callbacks, text, () => callbackFrom(text));
    return (number === undefined ? undefined : this.stock.catalogue.exportOf(number)?.exported) ?? IDLE;
  }

  private operationOf({ fn, does, receiver, member }: RecordedCall): Operation | undefined {
    const { catalogue } = this.stock;
    const exported = does === 'get' || does === 'set' ? undefined : catalogue.exportOf(fn);
    if (exported?.does === does) return exported;
    if (exported && does === 'new')
      return cached(this.constructing, exported, () => ({ ...exported, key: `new ${exported.key}`, does }));
    if (does === 'new' || receiver === undefined) return undefined;
    const arity = at(catalogue.subject.functions, fn).params.filter(({ isOptional }) => !isOptional).length;
    return catalogue.operationFor({ name: member, does, fn, arity });
  }

  private moduleOf(call: RecordedCall): number | undefined {
    const exported = call.does === 'call' ? this.operationOf(call)?.exported : undefined;
    return exported?.is === 'export' ? exported.entry : undefined;
  }

  private preserves({ call, role }: Event): boolean {
    const { self, params, isQuery } = at(this.stock.catalogue.subject.functions, call.fn);
    if (role !== 'receiver') return role !== 'made' && params[role]?.mutability === 'immutable';
    // A function that gives nothing and changes no argument is there to change its module.
    if (this.moduleOf(call) !== undefined)
      return call.ended !== 'nothing' || params.some(({ mutability }) => mutability === 'mutable');
    return self === 'immutable' && isQuery;
  }

  /** A test may pass a wrong argument to see it refused, by a throw of this call or of one around it. */
  private wasLegal(call: RecordedCall): boolean {
    return [call, ...this.histories.ancestorsOf(call)].every(({ ended }) => ended !== 'threw');
  }
}

function idsIn(args: readonly Value[]): number[] {
  const isSmall = (copy: Value | undefined): boolean =>
    copy !== undefined && copy.is !== 'function' && valuesIn(copy).length <= SMALL;
  return args.flatMap(valuesIn).flatMap((value) => (value.is === 'recorded' && !isSmall(value.copy) ? [value.id] : []));
}

/** One of each key, then a second of each, and so on. */
function inTurns<T>(items: readonly T[], keyOf: (item: T) => number): T[] {
  const counts = new Map<number, number>();
  const turns = items.map((item) => {
    const turn = counts.get(keyOf(item)) ?? 0;
    counts.set(keyOf(item), turn + 1);
    return { item, turn };
  });
  return turns.sort((a, b) => a.turn - b.turn).map(({ item }) => item);
}
