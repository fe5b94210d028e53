/** The values of a frame that can stand in a test as literals: small, plain, and referred to by nothing else. */
import type { TestFrame } from '../../runtime/restore/state.ts';
import {
  idOf,
  type Node,
  nodeAt,
  type Nodes,
  pairsOf,
  primitiveOf,
  type Slot,
  slotsOf,
  slotsOfProps,
} from '../../runtime/state/graph.ts';
import { type Entry, HIDDEN_VALUE, isData, primitive, type Value, valuesIn } from '../../runtime/values/value.ts';

const MOST_VALUES = 60;
const LONGEST_TEXT = 400;

export class SmallValues {
  private readonly references = new Map<number, number>();
  private readonly nodes: Nodes;
  private room = 0;

  constructor({ nodes, fn, receiver, args, globals }: Omit<TestFrame, 'patience' | 'wait'>) {
    this.nodes = nodes;
    const inner = Object.values(nodes).flatMap((node) => (node ? slotsOf(node) : []));
    for (const id of [fn, receiver, ...args, ...slotsOfProps(globals), ...inner].flatMap((slot) => idOf(slot) ?? []))
      this.references.set(id, (this.references.get(id) ?? 0) + 1);
  }

  literalOf(slot: Slot): Value | undefined {
    this.room = MOST_VALUES;
    const value = this.valueOf(slot);
    return isData(value) && valuesIn(value).length <= MOST_VALUES ? value : undefined;
  }

  private readonly valueOf = (slot: Slot): Value => {
    const node = nodeAt(this.nodes, slot);
    if (--this.room < 0 || (typeof slot === 'string' && slot.length > LONGEST_TEXT)) return HIDDEN_VALUE;
    if (!node) return primitive(primitiveOf(slot));
    const isOwn = this.references.get(idOf(slot) ?? -1) === 1 && !node.isClosed && !node.privates;
    return (isOwn && this.literal(node)) || HIDDEN_VALUE;
  };

  private literal(node: Node): Value | undefined {
    const { is, proto, props = [], items, made = [] } = node;
    if (
      is === 'object' &&
      (proto ?? null) === null &&
      props.every((prop) => prop.length === 2 && typeof prop[0] === 'string')
    )
      return {
        is,
        entries: props.map(([key, slot]): Entry => [String(key), this.valueOf(slot)]),
        isBare: proto === null,
      };
    const type = String(nodeAt(this.nodes, proto)?.made?.slice(1) ?? '');
    if (is === 'bytes' && type === 'Buffer,prototype' && String(items?.[0]).length < LONGEST_TEXT / 2)
      return { is, type: 'Buffer', items: [...Buffer.from(String(items?.[0]), 'base64')] };
    if (is === 'regexp' && proto === undefined && String(props) === 'lastIndex,0,hf')
      return regexpOf(String(made[0]), String(made[1]));
    if (proto !== undefined || props.length > 0 || !items) return undefined;
    if (is === 'array' || is === 'set') return { is, items: items.map(this.valueOf) };
    if (is === 'map') return { is, pairs: pairsOf(items.map(this.valueOf)) };
    return is === 'date' ? { is, time: Number(primitiveOf(items[0] ?? null)) } : undefined;
  }
}

/** The engine's own `source` is safe between slashes, which that of a file need not be. */
function regexpOf(text: string, letters: string): Value | undefined {
  try {
    const { source, flags } = new RegExp(text, letters);
    return { is: 'regexp', source, flags };
  } catch {
    return undefined;
  }
}
