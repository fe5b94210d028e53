/**
 * Takes secrets out of a crash. They are found by the name under which they lie, by their form, and as values of the environment;
 * and then replaced wherever they stand, by as many asterisks.
 */
import type { CrashState } from '../state/crash.ts';
import { type Contents, idOf, type Node, pairsOf, type Prop, type Slot } from '../state/graph.ts';

const { Buffer: Bytes } = process.getBuiltinModule('node:buffer');

/** Of a name in lower case, with `_` between its words. */
const SECRET_NAME =
  /pass_?(?:word|wd|phrase|code)|secret|credential|authori[sz]ation|cookie|(?:api|access|private|signing|encryption|license|master)_?key|(?:card|account)_?number|credit_?card|connection_?string|(?:^|_)(?:pwd|pass|cvv|cvc|ssn|pin|otp|dsn|jwt|bearer)$/;
/** Parsers have tokens too. Under these names, a text must also look like a secret. */
const DOUBTFUL_NAME = /(?:^|_)(?:tokens?|auth|sid|signature|salt|csrf|xsrf)$|token$|session_?id$/;
const LOOKS_SECRET = /^(?:(?=.*[^A-Za-z\s])\S{6,}|\S{10,}|\w+ \S{10,})$/;
/** The second group of each is a secret. */
const FORMS = [
  /(\w:\/\/[^\s/:@]*:)([^\s/@]+)(?=@)/g,
  /(\b(?:Bearer|Basic) )([\w.+/=~-]{8,})/g,
  /()(\beyJ[\w-]{8,}\.[\w-]+\.[\w-]*)/g,
  /(PRIVATE KEY-----)([^-]+)/g,
];
/** As in a query, in JSON or in a header. */
const NAMED_TEXT = /(?<![\w-])([\w-]{3,40})(?:=([^\s&;"']+)|"\s*:\s*"((?:[^"\\]|\\.)+)|: ([^\r\n]+)(?=\r\n))/g;
/** Variables of the environment that say where and how a program runs. */
const HARMLESS_VARIABLE =
  /^(?:_|NODE_ENV|(?:OLD)?PWD|INIT_CWD|HOME|USER(?:NAME)?|LOGNAME|SHELL|TERM\w*|COLORTERM|LANG\w*|LC_\w+|TZ|TE?MP\w*|NODE|npm_(?:package|lifecycle|command|execpath|node)\w*)$/;
/** A shorter secret is replaced only where it has a secret's name, and a key only if it is longer still. */
const SHORTEST = { text: 6, variable: 8, key: 12 };

export const isRedacted = (text: string): boolean => /^\*+\d*$/.test(text);

export class Secrets {
  /** By secret: what stands for it. Those of two secrets differ. */
  private readonly masks = new Map<string, string>();
  /** Replaced only where a text is no more than that. */
  private readonly variables = new Set<string>();
  private readonly own: readonly string[];
  private pattern: RegExp | undefined;
  count = 0;

  /** `names` are the user's own. Each may be a part of a name. */
  constructor(names: readonly string[], environment: NodeJS.ProcessEnv) {
    this.own = names.map((name) => wordsOf(name).replaceAll('_', ''));
    for (const [name, value = ''] of Object.entries(environment)) {
      if (HARMLESS_VARIABLE.test(name)) continue;
      if (this.isSecret(name, value) || name.endsWith('_KEY')) this.maskOf(value);
      else if (value.length >= SHORTEST.variable) this.variables.add(value);
      this.learnFrom(value);
    }
  }

  redact(state: CrashState): CrashState {
    const nodes = state.nodes as Node[];
    const hiding = new Hiding(this, nodes);
    const frames = state.frames.map((frame) => ({
      ...frame,
      args: frame.args.map((slot, at) => hiding.under(frame.parameters[at] ?? '', slot)),
      earlier: frame.earlier.map(([id, contents]) => [id, hiding.inContents(nodes[id]?.is, contents)] as const),
      variables: frame.variables.map(([id, name, slot]) => [id, name, hiding.under(name, slot)] as const),
    }));
    const globals = hiding.inContents('object', { props: [...state.globals] }).props ?? [];
    for (const node of nodes) hiding.inNode(node);
    const earlier = frames.flatMap((frame) => frame.earlier);
    hiding.finish(earlier);
    for (const node of nodes) this.scrubNode(node);
    for (const [id, contents] of earlier) this.scrubContents(nodes[id]?.is, contents);
    const scrubbed = frames.map((frame) => ({
      ...frame,
      receiver: this.scrubSlot(frame.receiver),
      args: frame.args.map(this.scrubSlot),
      variables: frame.variables.map(([id, name, slot]) => [id, name, this.scrubSlot(slot)] as const),
      ...(frame.failure && { failure: { ...frame.failure, message: this.scrub(frame.failure.message) } }),
    }));
    return { ...state, frames: scrubbed, globals: globals.map(this.scrubProp), redacted: this.count };
  }

  isSecretName(name: string): boolean {
    const words = wordsOf(name);
    return SECRET_NAME.test(words) || this.own.some((own) => words.replaceAll('_', '').includes(own));
  }

  isSecret(name: string, text: string): boolean {
    // As in a table of the names of headers.
    if (text.length === name.length && text.toLowerCase() === name.toLowerCase()) return false;
    return this.isSecretName(name) || (DOUBTFUL_NAME.test(wordsOf(name)) && LOOKS_SECRET.test(text));
  }

  maskOf(secret: string): string {
    if (secret === '' || isRedacted(secret)) return secret;
    if (!this.masks.has(secret)) {
      const number = String(this.masks.size).slice(0, secret.length - 1);
      this.masks.set(secret, number.padStart(secret.length, '*'));
      this.pattern = undefined;
    }
    return this.masks.get(secret) ?? '';
  }

  /** Notes the secrets that a text shows by their form, and gives it without them. */
  learnFrom(text: string): string {
    if (text.length < SHORTEST.text) return text;
    const plain = FORMS.reduce(
      (left, form) => left.replace(form, (_, before: string, secret: string) => before + this.maskOf(secret)),
      text,
    );
    return plain.replace(NAMED_TEXT, (whole, name: string, ...groups: unknown[]) => {
      const value = groups.slice(0, 3).find((group) => group !== undefined) as string;
      return this.isSecret(name, value) ? whole.slice(0, -value.length) + this.maskOf(value) : whole;
    });
  }

  scrub(text: string): string {
    const long = (): string[] => [...this.masks.keys()].filter(({ length }) => length >= SHORTEST.text);
    const source = this.pattern
      ? ''
      : long()
          .sort((a, b) => b.length - a.length)
          .map(escaped)
          .join('|');
    const pattern = (this.pattern ??= new RegExp(source || '(?!)', 'g'));
    const known = this.variables.has(text) ? this.maskOf(text) : text.replace(pattern, (secret) => this.maskOf(secret));
    const scrubbed = this.learnFrom(known);
    if (scrubbed !== text) this.count++;
    return scrubbed;
  }

  private readonly scrubSlot = (slot: Slot): Slot => (typeof slot === 'string' ? this.scrub(slot) : slot);

  private readonly scrubProp = ([key, value, ...rest]: Prop): Prop => [
    typeof key === 'string' && key.length >= SHORTEST.key ? this.scrub(key) : key,
    this.scrubSlot(value),
    ...rest,
  ];

  private scrubNode(node: Node): void {
    this.scrubContents(node.is, node);
    node.privates &&= node.privates.map(([file, place, name, slot]) => [file, place, name, this.scrubSlot(slot)]);
    if (/^(?:bound|boxed|regexp|url|symbol)$/.test(node.is))
      node.made &&= node.made.map((slot, index) => (node.is === 'url' && index === 0 ? slot : this.scrubSlot(slot)));
  }

  private scrubContents(kind: Node['is'] | undefined, contents: Contents): void {
    contents.props &&= contents.props.map(this.scrubProp);
    if (kind === 'bytes') contents.items &&= contents.items.map((slot) => inBytes(slot, (text) => this.scrub(text)));
    else if (kind !== 'function') contents.items &&= contents.items.map(this.scrubSlot);
  }
}

/** The first pass, which goes by names. */
class Hiding {
  /** The nodes that lie under a secret's name, with all that they hold. */
  private readonly hidden = new Set<number>();

  constructor(
    private readonly secrets: Secrets,
    private readonly nodes: readonly Node[],
  ) {}

  under(name: Slot, slot: Slot): Slot {
    const { secrets } = this;
    const key = typeof name === 'string' ? name : String(this.nodes[idOf(name) ?? -1]?.made?.[0] ?? '');
    if (typeof slot === 'string')
      return secrets.isSecret(key, slot) ? this.hide(slot) : this.counted(slot, secrets.learnFrom(slot));
    return secrets.isSecretName(key) ? this.hide(slot) : slot;
  }

  inNode(node: Node): void {
    this.inContents(node.is, node);
    node.privates &&= node.privates.map(([file, place, name, slot]) => [file, place, name, this.under(name, slot)]);
  }

  /** In a list, as in that of raw headers, a name may stand before its value. */
  inContents(kind: Node['is'] | undefined, contents: Contents): Contents {
    const { items = [] } = contents;
    const isName = (slot: Slot | undefined): boolean => typeof slot === 'string' && /^[\w-]{3,40}$/.test(slot);
    contents.props &&= contents.props.map(([key, value, ...rest]) => [key, this.under(key, value), ...rest]);
    if (kind === 'map') contents.items = pairsOf(items).flatMap(([key, value]) => [key, this.under(key, value)]);
    if (kind === 'bytes') contents.items &&= items.map((slot) => inBytes(slot, (text) => this.secrets.learnFrom(text)));
    if (kind === 'array')
      contents.items &&= items.map((slot, index) =>
        this.under(index % 2 && isName(items[index - 1]) ? (items[index - 1] ?? '') : '', slot),
      );
    return contents;
  }

  finish(earlier: readonly (readonly [number, Contents])[]): void {
    for (const id of this.hidden) {
      const node = this.nodes[id];
      if (node?.is === 'view') this.hide(node.made?.[1] ?? null);
      // An instance of a class may lead on to all of the program.
      const isData = node && /^(?:object|array|map|set|bytes)$/.test(node.is);
      if (!isData) continue;
      const hide = (slot: Slot): Slot =>
        node.label && node.is === 'object' && typeof slot !== 'string' ? slot : this.hide(slot);
      for (const contents of [node, ...earlier.flatMap(([other, held]) => (other === id ? [held] : []))]) {
        contents.props &&= contents.props.map(([key, value, ...rest]) => [
          key,
          key === 'length' ? value : hide(value),
          ...rest,
        ]);
        contents.items &&= contents.items.map((slot, index) =>
          node.is === 'bytes'
            ? inBytes(slot, (text) => this.hide(text) as string)
            : node.is === 'map' && index % 2 === 0
              ? slot
              : hide(slot),
        );
      }
    }
  }

  private hide(slot: Slot): Slot {
    const id = idOf(slot);
    if (id !== undefined) this.hidden.add(id);
    return this.counted(
      slot,
      typeof slot === 'string' ? this.secrets.maskOf(slot) : typeof slot === 'number' ? 0 : slot,
    );
  }

  private counted(before: Slot, after: Slot): Slot {
    if (after !== before) this.secrets.count++;
    return after;
  }
}

const wordsOf = (name: string): string =>
  name
    .slice(0, 100)
    .replace(/(?<=[a-z\d])(?=[A-Z])|[^A-Za-z\d]+/g, '_')
    .toLowerCase();

const escaped = (text: string): string =>
  text.replace(/[^\w]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);

const inBytes = (slot: Slot, change: (text: string) => string): Slot =>
  Bytes.from(change(Bytes.from(String(slot), 'base64').toString('latin1')), 'latin1').toString('base64');
