import { NONE } from '../ir/collections.ts';
import { ANY, type Kinds } from '../ir/kinds.ts';
import { BitSet } from './bit-set.ts';
import { kindsOfNulls, type Nulls } from './nulls.ts';
import type { Value } from './value.ts';

/** Below this size, a list is searched fast enough, and a bit set would double its memory. */
const SMALL = 96;

export type Watcher = (value: Value) => void;

/** The values that a variable, cell or property may hold. It only grows, and only by the solver. */
export class Node {
  nulls: Nulls = 0;
  /** In the order of their arrival. Most sets have one value, and share its list. */
  values: readonly Value[] = NONE;
  /** The union of the kinds of `values`. */
  valueKinds: Kinds = 0;
  isForeign = false;
  literals = 0;
  /** How much of its room the objects that it has been offered take, and what each takes. */
  load = 0;
  weight = 1;
  /** How much has been passed on already. */
  sent = 0;
  /** A `final` set never changes again, and so needs to keep no edges and no watchers. */
  state: 'resting' | 'queued' | 'final' = 'resting';
  /** The latest edges out of it and into it, in the solver's table. */
  lastOut = -1;
  lastIn = -1;
  watchers: readonly Watcher[] = NONE;
  /** While it is small, the union of the values' bits: a value whose bit is not there is no member. */
  private members: number | BitSet = 0;

  static final(value: Value | undefined, nulls: Nulls): Node {
    const node = new Node();
    if (value) node.insert(value);
    node.nulls = nulls;
    node.sent = node.values.length;
    node.state = 'final';
    return node;
  }

  get kinds(): Kinds {
    return (this.valueKinds & ANY) | kindsOfNulls(this.nulls);
  }

  has(value: Value): boolean {
    const { members } = this;
    if (typeof members !== 'number') return members.has(value.id);
    return (members & value.bit) !== 0 && this.values.includes(value);
  }

  insert(value: Value): void {
    const { values, members } = this;
    if (values.length > 1) (values as Value[]).push(value);
    else this.values = values.length === 0 ? value.alone : [values[0] as Value, value];
    this.isForeign ||= value.sort === 'foreign';
    this.valueKinds |= value.kinds;
    if (typeof members !== 'number') members.add(value.id);
    else this.members = values.length > SMALL ? new BitSet(values.map(({ id }) => id)) : members | value.bit;
  }
}

function weighing(weight: number): Node {
  const node = new Node();
  node.weight = weight;
  return node;
}

/** A set that tells any number of objects apart, for keeping books rather than for a value of the program. */
export const ledger = (): Node => weighing(0);

/** A set with a quarter of the room, since each of its objects multiplies the work for every key. */
export const narrowNode = (): Node => weighing(4);
