/** Whether a live value can stand for a node of a crash, once it has been patched. */
import { attempt } from '../../../project/attempt.ts';
import { isObject, peek, textOf } from '../../../runtime/peek.ts';
import { checkedName } from '../../../runtime/restore/hooks.ts';
import type { Modules } from '../../../runtime/restore/modules.ts';
import { bytesOf } from '../../../runtime/restore/shells.ts';
import { extentOf, kindOf, propOf, regexpPartsOf } from '../../../runtime/state/contents.ts';
import { idOf, type Node, nodeAt, primitiveOf, type Prop } from '../../../runtime/state/graph.ts';
import { isClass } from '../../../runtime/state/outline.ts';
import { classNameOf } from '../../../runtime/values/encode.ts';
import { scopeOf } from './asking.ts';

const DATA = /^(?:object|array|map|set|weakmap|weakset|bytes|view)$/;
const MUTABLE = /^(?:URL|URLSearchParams|Headers)$/;

export class Likeness {
  constructor(
    private readonly nodes: readonly Node[],
    private readonly modules: Modules,
  ) {}

  isAlike(node: Node, value: unknown): boolean {
    const { is, made = [], label } = node;
    if (is === 'symbol')
      return typeof value === 'symbol' && !made[1] && value.description === primitiveOf(made[0] ?? []);
    if (!isObject(value)) return false;
    const kind = kindOf(value);
    switch (is) {
      case 'builtin':
      case 'boxed':
      case 'promise':
        return false;
      case 'unread':
      case 'stand-in':
        return made[0] === (typeof value === 'function');
      // Nothing can be patched through these two, so they are made anew where they may hold state.
      case 'proxy':
        return kind === is && !DATA.test(nodeAt(this.nodes, made[0])?.is ?? '');
      case 'bound':
        return kind === 'function' && peek(value, 'name') === label && !this.hasOwnArguments(node);
      case 'promisified':
        return kind === 'function';
      // A decoder or a formatter has options that its text lacks, and does not change.
      case 'remade':
        return kind === 'object' && isOfClass(value, label) && !MUTABLE.test(String(made[0]));
      case 'function':
        return kind === is && this.isSameFunction(node, value);
      case 'prototype':
        return kind === 'object' && peek(peek(value, 'constructor'), 'prototype') === value;
      case 'regexp':
        return kind === is && regexpPartsOf(value).every((part, index) => part === made[index]);
      case 'view':
      case 'bytes':
        return kind === 'bytes' && isOfClass(value, label) && this.hasSameExtent(node, value);
      default:
        return kind === is && isOfClass(value, label) && (Object.isExtensible(value) || fitsAsItIs(node, value));
    }
  }

  /** The innermost first. */
  scopesOf({ made }: Node): [number, Node][] {
    const id = idOf(made?.[2]) ?? -1;
    const scope = this.nodes[id];
    return scope ? [[id, scope], ...this.scopesOf(scope)] : [];
  }

  private isSameFunction(node: Node, fn: object): boolean {
    const [file, path] = node.made ?? [];
    const source = this.modules.sourceOf(file);
    const place = source?.placeAt(String(path));
    if (!place || !source?.isTextOf(place, textOf(fn))) return false;
    return isClass(place.node) || this.hasSameBlocks(node, fn);
  }

  /** A test has no way into the scope of a block. Where that may have changed, the function is made anew. */
  private hasSameBlocks(node: Node, fn: object): boolean {
    const variables = this.scopesOf(node)
      .flatMap(([, { made, props = [] }]) => (made?.[3] ? [] : props))
      .filter(([name]) => node.items?.includes(name));
    const evaluate = variables.length > 0 ? scopeOf(fn) : undefined;
    const isSame = ([name, slot]: Prop): boolean => {
      const held = nodeAt(this.nodes, slot);
      if (held) return !DATA.test(held.is);
      const value = attempt(() => evaluate?.(checkedName(name)));
      return Object.is(primitiveOf(slot), value);
    };
    return !evaluate || variables.every(isSame);
  }

  private hasOwnArguments({ made = [] }: Node): boolean {
    return made.length > 2 && nodeAt(this.nodes, made[0])?.is === 'function';
  }

  private hasSameExtent(node: Node, bytes: object): boolean {
    const [buffer, offset, length] = extentOf(bytes);
    if (node.is === 'bytes') return bytesOf(node).length === length;
    const whole = nodeAt(this.nodes, node.made?.[1]);
    return node.made?.[2] === offset && node.made[3] === length && whole !== undefined && this.isAlike(whole, buffer);
  }
}

function isOfClass(object: object, label: string | undefined): boolean {
  const name = classNameOf(object);
  return label === undefined ? /^(?:Object|Array|)$/.test(name) : name === label;
}

/** What is frozen cannot be made to fit. */
function fitsAsItIs({ props = [], isClosed }: Node, object: object): boolean {
  const fits = ([key, slot]: Prop): boolean => {
    if (typeof key !== 'string' || idOf(slot) !== undefined) return true;
    const value = attempt(() => propOf(object, key)[1]);
    return Object.is(primitiveOf(slot), value);
  };
  return isClosed === true && props.every(fits);
}
