/** The first pass over a crash, which finds its secrets by the names under which they lie. It changes the nodes in place. */
import type { Frame } from '../state/crash.ts';
import { type Contents, idOf, type Kind, type Node, nodeAt, primitiveOf, type Slot } from '../state/graph.ts';
import { looksDrawn, type SecretNames } from './secret-names.ts';
import type { SecretTexts } from './secret-texts.ts';

const { Buffer: Bytes } = process.getBuiltinModule('node:buffer');

type Change = (slot: Slot) => Slot;

/** Their `made` may have a text of the program's. */
export const MADE_OF_TEXT = /^(?:bound|boxed|regexp|remade|symbol)$/;
const DATA = /^(?:object|array|map|set|bytes|view|boxed|remade|promise|proxy)$/;
const LISTED_NAME = /^[\w-]{3,40}$/;

export const hasBytes = (kind: Kind | undefined): boolean => kind === 'bytes' || kind === 'view';

/** Bytes are read as a text with a character for each. */
export function inBytes(slot: Slot, change: Change): Slot {
  const text = Bytes.from(String(slot), 'base64').toString('latin1');
  return Bytes.from(String(change(text)), 'latin1').toString('base64');
}

/** The name of a class stays. */
export function changeMade(node: Node, change: Change): void {
  node.made &&= node.made.map((slot, index) => (node.is === 'remade' && index === 0 ? slot : change(slot)));
}

export class Hiding {
  count = 0;
  /** The nodes that lie under a secret's name, or a doubtful one, each with that name. */
  private readonly hidden = new Map<number, string>();
  private readonly doubted = new Map<number, string>();
  /** By node: what it held when frames began. */
  private readonly earlier = new Map<number, Contents[]>();

  constructor(
    private readonly names: SecretNames,
    private readonly texts: SecretTexts,
    private readonly nodes: readonly Node[],
  ) {}

  inFrame(frame: Frame): Frame {
    for (const [id, contents] of frame.earlier) {
      this.inContents(this.nodes[id]?.is, contents);
      this.earlier.set(id, [...(this.earlier.get(id) ?? []), contents]);
    }
    this.under('', frame.failure?.message ?? '');
    // A setter has the name, and its parameter has none that tells.
    const setter = frame.args.length === 1 && /(?:^|\.)set[ A-Z_]/.test(frame.name) ? frame.name.split('.').at(-1) : '';
    const args = frame.args.map((slot, index) =>
      this.underAny([frame.parameters[index] ?? '', setter ?? '', listedName(frame.args[index - 1])], slot),
    );
    const variables = frame.variables.map(([id, name, slot]) => [id, name, this.under(name, slot)] as const);
    return { ...frame, receiver: this.under('', frame.receiver), args, variables };
  }

  inNode(node: Node): void {
    this.inContents(node.is, node);
    node.privates &&= node.privates.map(([file, place, name, slot]) => [file, place, name, this.under(name, slot)]);
    if (MADE_OF_TEXT.test(node.is)) changeMade(node, (slot) => this.under('', slot));
  }

  inContents(kind: Kind | undefined, contents: Contents): void {
    const { props, items } = contents;
    // As in `{ name: 'Cookie', value }`.
    const title = listedName(props?.find(([key]) => key === 'name' || key === 'key')?.[1]);
    contents.props &&= contents.props.map(([key, value, ...rest]) => {
      this.under('', key);
      return [key, this.underAny([this.nameOf(key), key === 'value' ? title : ''], value), ...rest];
    });
    if (!items || kind === 'function' || kind === 'stand-in') return;
    contents.items = hasBytes(kind)
      ? items.map((slot) => inBytes(slot, (text) => this.under('', text)))
      : items.map((slot, index) => this.under(this.nameOfItem(kind, items, index), slot));
  }

  /** Hides what the objects under secret names hold. */
  finish(): void {
    for (const [id, name] of this.doubted) {
      const kind = this.nodes[id]?.is;
      if (hasBytes(kind)) this.hidden.set(id, name);
      else if (kind === 'array' || kind === 'set') this.changeValues(id, (slot) => this.under(name, slot));
      else if (kind === 'object' || kind === 'map') {
        // As in `tokens: { github }`. The token of a parser has texts too.
        this.changeValues(id, (slot) => (isDrawn(slot) ? this.hide(name, slot) : slot));
        this.noteKeys(id, name);
      }
    }
    for (const [id, name] of this.hidden) {
      const node = this.nodes[id];
      if (!node || !DATA.test(node.is)) continue;
      this.noteKeys(id, name);
      // An instance of a class may lead on to all of the program.
      const isInstance = node.is === 'object' && node.label !== undefined;
      const isOwn = (slot: Slot): boolean => typeof slot === 'string' || hasBytes(nodeAt(this.nodes, slot)?.is);
      const hide: Change = (slot) => (isInstance && !isOwn(slot) ? slot : this.hide(name, slot, false));
      this.changeValues(id, hide);
      node.privates &&= node.privates.map(([file, place, field, slot]) => [file, place, field, hide(slot)]);
      if (node.is === 'view' || node.is === 'proxy') hide(node.made?.[node.is === 'view' ? 1 : 0] ?? null);
      else if (MADE_OF_TEXT.test(node.is)) changeMade(node, hide);
    }
  }

  /** A table may have the secrets as its keys. The second pass replaces them. */
  private noteKeys(id: number, name: string): void {
    const node = this.nodes[id] as Node;
    for (const { props = [], items = [] } of [node, ...(this.earlier.get(id) ?? [])]) {
      const keys = [...props.map(([key]) => key), ...(node.is === 'map' ? items.filter((_, at) => at % 2 === 0) : [])];
      for (const key of keys) if (isDrawn(key)) this.texts.hide(name, key);
    }
  }

  /** Keys stay as they are. */
  private changeValues(id: number, change: Change): void {
    const node = this.nodes[id] as Node;
    const changeItem = (slot: Slot, index: number): Slot => {
      if (hasBytes(node.is)) return inBytes(slot, change);
      return node.is === 'map' && index % 2 === 0 ? slot : change(slot);
    };
    for (const contents of [node, ...(this.earlier.get(id) ?? [])]) {
      contents.props &&= contents.props.map(([key, value, ...rest]) => [
        key,
        key === 'length' ? value : change(value),
        ...rest,
      ]);
      contents.items &&= contents.items.map(changeItem);
    }
  }

  private nameOf(key: Slot): string {
    const node = nodeAt(this.nodes, key);
    const name = node?.is === 'symbol' ? node.made?.[0] : key;
    return typeof name === 'string' ? name : '';
  }

  /** In a list, as in that of raw headers or of a command's words, a name may stand before its value. */
  private nameOfItem(kind: Kind | undefined, items: readonly Slot[], index: number): string {
    const before = items[index - 1] ?? null;
    if (kind === 'map') return index % 2 === 1 ? this.nameOf(before) : '';
    const name = kind === 'array' ? listedName(before) : '';
    return index % 2 === 1 || name.startsWith('--') ? name : '';
  }

  private underAny(names: readonly string[], slot: Slot): Slot {
    const secrecies = names.map((name) => this.names.secrecyOf(name));
    const index = secrecies.includes('secret') ? secrecies.indexOf('secret') : secrecies.indexOf('doubtful');
    return this.under(names[index] ?? '', slot);
  }

  private under(name: string, slot: Slot): Slot {
    if (typeof slot === 'string')
      return this.names.isSecret(name, slot) ? this.hide(name, slot) : this.counted(slot, this.texts.search(slot));
    const [secrecy, id] = [this.names.secrecyOf(name), idOf(slot)];
    if (secrecy === 'doubtful' && id !== undefined) this.doubted.set(id, name);
    return secrecy === 'secret' ? this.hide(name, slot) : slot;
  }

  /** A number that only lies somewhere below the name is not looked for in texts. */
  private hide(name: string, slot: Slot, isNamed = true): Slot {
    const [id, value] = [idOf(slot), primitiveOf(slot)];
    if (id !== undefined && !this.hidden.has(id)) this.hidden.set(id, name);
    if (typeof value === 'string') return this.counted(slot, this.texts.hide(name, value));
    if (typeof value === 'bigint') return this.counted(slot, [`${this.texts.hideDigits(String(value))}n`]);
    if (typeof slot !== 'number' || slot === 0) return slot;
    const digits = Number.isSafeInteger(slot) && isNamed ? this.texts.hideDigits(String(slot)) : '1';
    return this.counted(slot, Number(digits));
  }

  private counted(before: Slot, after: Slot): Slot {
    if (after !== before) this.count++;
    return after;
  }
}

const isDrawn = (slot: Slot): slot is string => typeof slot === 'string' && looksDrawn(slot);

const listedName = (slot: Slot | undefined): string => (typeof slot === 'string' && LISTED_NAME.test(slot) ? slot : '');
