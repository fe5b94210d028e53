/** The test of one frame. It imports the function where that is enough, and otherwise has the helper restore it. */
import type { TestFrame } from '../../runtime/restore/state.ts';
import type { Crash, Frame } from '../../runtime/state/crash.ts';
import { idOf, nodeAt, type Prop, reachedFrom, type Slot, slotsOfProps, UNDEFINED } from '../../runtime/state/graph.ts';
import type { Value } from '../../runtime/values/value.ts';
import { type Code, flat, group } from '../writer/code.ts';
import { comment } from '../writer/file.ts';
import { type Naming, printValue } from '../writer/literals.ts';
import { Names } from '../writer/names.ts';
import { SmallValues } from './small.ts';
import type { SettledFrame } from './tasks.ts';

/** Milliseconds. A frame that began longer before its crash is not waited for to the end. */
const WAITS = { least: 10, spare: 300, unknown: 1000, most: 3000 };
const MOST_KEYS = 4;
const SHORT_NAME = /^[A-Za-z$_][\w$]{0,30}$/;
const NO_NAMES: Naming = { result: () => '', export: () => '', calls: () => undefined };

export class Draft {
  /** Without the values that stand in the test. */
  readonly state: TestFrame;
  private readonly literals: readonly (Value | undefined)[];

  constructor(
    private readonly crash: Crash,
    readonly frame: Frame,
    readonly settled: SettledFrame,
  ) {
    const small = new SmallValues(settled);
    this.literals = [settled.receiver, ...settled.args].map((slot) => small.literalOf(slot));
    this.state = this.stateBeside();
  }

  /** Whether an import and a call may do. */
  get mayBePlain(): boolean {
    const { exported, patched, globals, receiver, fn, newTarget } = this.settled;
    const isOwn =
      newTarget === undefined ||
      idOf(newTarget) === idOf(fn) ||
      this.frame.name === nodeAt(this.crash.nodes, newTarget)?.label;
    const isAlone =
      patched.length === 0 &&
      globals.length === 0 &&
      flat(this.printed(0)) === 'undefined' &&
      idOf(receiver) === undefined;
    return exported !== undefined && isOwn && isAlone && this.literals.every(Boolean);
  }

  /** `callee` is the code for the function. */
  plain(callee: string): Code[] {
    const args = this.settled.args.map((_, index) => this.printed(index + 1));
    return [[this.settled.newTarget ? 'new ' : 'await ', callee, group('(', withoutLastUndefined(args), ')'), ';']];
  }

  /** `restoring` is the code that gives the frame, and `taken` the names in it. */
  restored(restoring: string, taken: readonly string[]): Code[] {
    const names = new Names([...taken, 'frame']);
    const lines: Code[] = [`const frame = await ${restoring};`];
    const [receiver = '', ...args] = [this.settled.receiver, ...this.settled.args].map((slot, index): Code => {
      if (this.literals[index]) return this.printed(index);
      const name = names.take(index === 0 ? 'receiver' : this.frame.parameters[index - 1] || `argument${index}`);
      const getter = index === 0 ? 'receiver' : `argument(${index - 1})`;
      const sketch = this.sketchOf(slot);
      lines.push(`const ${name} = frame.${getter};${sketch && ` ${comment(sketch)}`}`);
      return name;
    });
    const call = this.settled.newTarget
      ? ['construct', group('(', args, ')')]
      : ['call', group('(', [receiver, ...args], ')')];
    return [...lines, ['await frame.', ...call, ';']];
  }

  private stateBeside(): TestFrame {
    const { exported: _, nodes, ...rest } = this.settled;
    const [receiver = UNDEFINED, ...args] = [rest.receiver, ...rest.args].map((slot, index) =>
      this.literals[index] ? UNDEFINED : slot,
    );
    const patched = rest.patched.map((id): Slot => [id]);
    const roots = [rest.fn, rest.newTarget ?? null, receiver, ...args, ...slotsOfProps(rest.globals), ...patched];
    const reached = reachedFrom(roots, (id) => nodes[id]);
    const kept = Object.fromEntries(Array.from(reached, (id) => [id, nodes[id]]));
    const { age, isBefore } = this.frame;
    const patience = age === undefined ? WAITS.unknown : Math.min(WAITS.most, age + WAITS.spare);
    return { ...rest, receiver, args, nodes: kept, patience, wait: isBefore ? patience : WAITS.least };
  }

  private printed(index: number): Code {
    const value = this.literals[index];
    return value ? printValue(value, NO_NAMES) : '';
  }

  /** As the paper's tests show each value's `toString`. */
  private sketchOf(slot: Slot): string {
    const { is, label, props = [], items = [] } = nodeAt(this.crash.nodes, slot) ?? {};
    if (is === undefined) return 'a long text';
    if (is === 'function' || is === 'bound') return `function ${label ?? ''}`.trim();
    if (is === 'stand-in') return `a stand-in for ${label ?? 'an object'}`;
    if (is === 'array') return `a list of ${items.length}`;
    const name = label?.replace(/[^\w$ ]/g, '') ?? '';
    return `${name} ${is === 'object' ? sketchOfKeys(props) : ''}`.trim();
  }
}

function sketchOfKeys(props: readonly Prop[]): string {
  const keys = props.flatMap(([key]) => (typeof key === 'string' && SHORT_NAME.test(key) ? [key] : []));
  const shown = keys.length > MOST_KEYS ? [...keys.slice(0, MOST_KEYS), '…'] : keys;
  return shown.length > 0 ? `{ ${shown.join(', ')} }` : '';
}

const withoutLastUndefined = (args: readonly Code[]): Code[] =>
  args.slice(0, args.findLastIndex((code) => code !== 'undefined') + 1);
