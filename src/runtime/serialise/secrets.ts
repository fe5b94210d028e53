/**
 * Takes secrets out of a crash. They are found as values of the environment, by the name under which they lie (`hiding.ts`), and
 * within texts (`secret-texts.ts`). Then each is replaced by its mask wherever else it stands.
 */
import { isAbsolute, relative } from 'node:path';
import type { CrashState, Failure, Frame } from '../state/crash.ts';
import type { Contents, Kind, Node, Slot } from '../state/graph.ts';
import { changeMade, hasBytes, Hiding, inBytes, MADE_OF_TEXT } from './hiding.ts';
import { Masks } from './masks.ts';
import { looksDrawn, SecretNames } from './secret-names.ts';
import { SecretTexts } from './secret-texts.ts';

/** Variables of the environment that say where and how a program runs. */
const HARMLESS_VARIABLE =
  /^(?:_|NODE_ENV|(?:OLD)?PWD|INIT_CWD|HOME|USER(?:NAME)?|LOGNAME|SHELL|TERM\w*|COLORTERM|LANG\w*|LC_\w+|TZ|TE?MP\w*|NODE|npm_(?:package|lifecycle|command|execpath|node)\w*)$/;
/** A shorter value could be any text's by chance. */
const SHORTEST_VARIABLE = 8;
/** The code may name such a key, so it stays even where a secret is the same word. */
const WORD = /^[A-Za-z_$]{0,11}$/;

export class Secrets {
  private readonly names: SecretNames;
  private readonly masks = new Masks();
  private readonly texts: SecretTexts;
  private count = 0;

  /** `names` are the user's own. */
  constructor(names: readonly string[], environment: NodeJS.ProcessEnv) {
    this.names = new SecretNames(names);
    this.texts = new SecretTexts(this.names, this.masks);
    for (const [name, value = ''] of Object.entries(environment)) this.addVariable(name, value);
  }

  /** The nodes are changed in place. */
  redact(state: CrashState): CrashState {
    const { nodes } = state;
    const globals = { props: [...state.globals] };
    const hiding = new Hiding(this.names, this.texts, nodes);
    const hidden = state.frames.map((frame) => hiding.inFrame(frame));
    hiding.inContents('object', globals);
    for (const node of nodes) hiding.inNode(node);
    hiding.finish();

    const frames = hidden.map((frame) => this.maskFrame(frame, nodes));
    this.maskContents('object', globals);
    for (const node of nodes) this.maskNode(node);
    return { ...state, frames, globals: globals.props, redacted: hiding.count + this.count };
  }

  /** For a text that is no part of the state. */
  scrub(text: string): string {
    return this.masks.apply(this.texts.search(text));
  }

  scrubFailure(failure: Failure): Failure {
    return { ...failure, name: this.scrub(failure.name), message: this.scrub(failure.message) };
  }

  private addVariable(name: string, value: string): void {
    if (HARMLESS_VARIABLE.test(name) || hasWorkingFolder(value)) return;
    if (this.names.isSecret(name, value) || name.endsWith('_KEY') || looksDrawn(value)) this.texts.hide(name, value);
    // A URL loses its password in the first pass, and is then still to be known.
    else if (value.length >= SHORTEST_VARIABLE)
      for (const text of [value, this.texts.search(value)]) this.masks.addWhole(text);
  }

  private readonly mask = (slot: Slot): Slot => {
    const masked = typeof slot === 'string' ? this.masks.apply(slot) : slot;
    if (masked !== slot) this.count++;
    return masked;
  };

  private maskFrame(frame: Frame, nodes: readonly Node[]): Frame {
    const { receiver, args, variables, earlier, failure } = frame;
    for (const [id, contents] of earlier) this.maskContents(nodes[id]?.is, contents);
    return {
      ...frame,
      receiver: this.mask(receiver),
      args: args.map(this.mask),
      variables: variables.map(([id, name, slot]) => [id, name, this.mask(slot)]),
      failure: failure && this.scrubFailure(failure),
    };
  }

  private maskNode(node: Node): void {
    this.maskContents(node.is, node);
    node.privates &&= node.privates.map(([file, place, name, slot]) => [file, place, name, this.mask(slot)]);
    if (MADE_OF_TEXT.test(node.is)) changeMade(node, this.mask);
  }

  private maskContents(kind: Kind | undefined, contents: Contents): void {
    const isInCode = (key: Slot): boolean => kind === 'scope' || (typeof key === 'string' && WORD.test(key));
    contents.props &&= contents.props.map(([key, value, ...rest]) => [
      isInCode(key) ? key : this.mask(key),
      this.mask(value),
      ...rest,
    ]);
    if (kind === 'function' || kind === 'stand-in') return;
    contents.items &&= contents.items.map((slot) => (hasBytes(kind) ? inBytes(slot, this.mask) : this.mask(slot)));
  }
}

/** Each stack trace tells that folder anyway, and a program finds its files by it. */
function hasWorkingFolder(path: string): boolean {
  try {
    return isAbsolute(path) && !relative(path, process.cwd()).startsWith('..');
  } catch {
    // It has been removed.
    return false;
  }
}
