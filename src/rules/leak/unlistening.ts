/** The cuts of a listener: calls that take it off, what is done with its handle, and the abort of its signal. */
import { textOf } from '../../facts/events/registrations.ts';
import type { Facts } from '../../facts/facts.ts';
import { type Named, operandOf } from '../../facts/spans.ts';
import { originOf, usesOf } from '../../facts/structure.ts';
import type { Value } from '../../facts/value.ts';
import { at } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import { FUNCTION } from '../../ir/kinds.ts';
import { baseOf, defOf } from '../../ir/program.ts';
import { UNLISTENING } from '../../models/lifetimes.ts';
import { LISTENING } from '../../models/scheduling.ts';
import type { Call } from '../patterns/calls.ts';
import { isAnonymous, isListening } from './anchors.ts';
import type { Catalogue } from './catalogue.ts';
import type { Cuts, Vain } from './cuts.ts';
import { handleOf, isEmptied } from './handles.ts';
import { areAlike, isParameter, type Reference, type References } from './references.ts';

export class Unlistening {
  constructor(
    private readonly facts: Facts,
    private readonly catalogue: Catalogue,
    private readonly references: References,
  ) {}

  cutsOf(added: Call): Cuts {
    const { facts, catalogue } = this;
    const returnsNothing = facts.graph.builtinsAt(added).some(({ isGuess }) => !isGuess);
    const handle = returnsNothing ? undefined : handleOf(facts, catalogue, added);
    const [real, vain]: [Instr[], Vain[]] = [[...(handle?.users ?? []), ...this.othersGiven(added)], []];
    for (const removal of catalogue.callsOf(UNLISTENING).filter((call) => this.mayBeOnTarget(added, call))) {
      const other = this.differenceOf(added, removal);
      if (!other) real.push(removal);
      else if (other !== 'event' || this.sharesListener(added, removal))
        vain.push({ instr: removal, other, isForAnother: () => this.undoesAnother(removal) });
    }
    const signal = optionOf(added, 'signal');
    const isMade = ({ def }: Reference): boolean => def?.op === 'call' && def.kind === 'new';
    const isOwnSignal = signal && this.references.throughFields(signal, []).every(isMade);
    if (isOwnSignal) real.push(...catalogue.callsOf(['abort']));
    const hasUnseenOptions = added.text === 'addEventListener' && phaseOf(added) === undefined;
    return { real, vain, isHandedOn: (handle?.isLost ?? false) || (!!signal && !isOwnSignal) || hasUnseenOptions };
  }

  /** An emitter may call its removal anything, so every other call that gets the listener may be one. */
  private othersGiven(added: Call): Instr[] {
    const { fn } = added.block;
    const isOther = (call: Instr): boolean => call.op === 'call' && !isListening(call) && !UNLISTENING.has(call.text);
    const takersOf = ({ block, dst }: Pick<Instr, 'block' | 'dst'>): Instr[] =>
      usesOf(block.fn, dst).flatMap(({ instr }) =>
        instr && isOther(instr) && instr.args.slice(2).some((arg) => baseOf(block.fn, arg) === dst) ? instr : [],
      );
    const def = defOf(fn, at(added.args, Math.min(3, added.args.length - 1)));
    if (def?.op === 'read') return this.facts.order.readsOf(def.cell).flatMap(takersOf);
    if (def?.op === 'load' && def.key !== undefined) return this.catalogue.loadsOf(def.key).flatMap(takersOf);
    const cells = def ? usesOf(fn, def.dst).flatMap(({ instr }) => (instr?.op === 'write' ? instr.cell : [])) : [];
    return [...(def ? [def] : []), ...cells.flatMap((cell) => this.facts.order.readsOf(cell))].flatMap(takersOf);
  }

  /** A helper that is given both target and listener is known by the listener alone. */
  private mayBeOnTarget(added: Call, removal: Call): boolean {
    const mine = this.references.throughFields(operandOf(added, 1), []);
    const theirs = this.references.throughFields(operandOf(removal, 1), []);
    if (mine.some((first) => theirs.some((other) => areAlike(first, other)))) return true;
    if ([...mine, ...theirs].every(({ def }) => def?.op === 'ambient')) return false;
    const isOwn = (object: Value): boolean => object.sort === 'object' && this.facts.operandHas(removal, 1, object);
    return this.facts.ofOperand(added, 1).values.some(isOwn) || this.sharesListener(added, removal);
  }

  private sharesListener(added: Call, removal: Call): boolean {
    const removed = this.listenersOf(removal);
    return this.listenersOf(added).some((listener) => listener.sort === 'object' && removed.includes(listener));
  }

  private listenersOf(call: Instr): Value[] {
    // An emitter may also take the listener's receiver, and remove by that.
    const given = call.args
      .slice(2, call.op === 'call' && call.text.endsWith('EventListener') ? 4 : 5)
      .flatMap((_, index) => this.facts.ofOperand(call, index + 2).values);
    return given.filter(({ kinds, sort }) => kinds & FUNCTION || sort === 'object');
  }

  private undoesAnother(removal: Call): boolean {
    return this.catalogue
      .callsOf(LISTENING)
      .some((added) => this.mayBeOnTarget(added, removal) && !this.differenceOf(added, removal));
  }

  private takesAnother(added: Call, removal: Call): boolean {
    const [listeners, removed] = [this.listenersOf(added), this.listenersOf(removal)];
    const isKnown = (all: readonly Value[]): boolean => all.length > 0 && all.every(({ sort }) => sort === 'object');
    const given = added.args.length > 3 && removal.args.length > 3 ? operandOf(removal, 3) : undefined;
    const read = given && defOf(given.fn, given.variable);
    if (read && read.op !== 'phi' && isEmptied(read)) return true;
    if (this.sharesListener(added, removal)) return false;
    if (isKnown(listeners) && isKnown(removed)) return true;
    // What comes from outside is not a function that nothing names, nor one that another file keeps to itself.
    const isElsewhere =
      removal.block.fn.module !== added.block.fn.module && !!given && !this.references.of(given, []).some(isParameter);
    return !!given && (isAnonymous(operandOf(added, 3)) || (isKnown(listeners) && isElsewhere));
  }

  private differenceOf(added: Call, removal: Call): Vain['other'] | undefined {
    if (removal.spread) return undefined;
    const [event, other] = [textOf(added, 2), textOf(removal, 2)];
    // Some emitters take lists, wildcards and namespaces.
    const isPlainName = (name: string | undefined): boolean => name !== undefined && !/[\s.*]/.test(name);
    if (isPlainName(event) && isPlainName(other) && event !== other) return 'event';
    if (this.takesAnother(added, removal)) return 'function';
    const phases = removal.text === 'removeEventListener' ? [phaseOf(added), phaseOf(removal)] : [];
    return phases.includes(true) && phases.includes(false) ? 'phase' : undefined;
  }
}

/** A property of the literal that is the third argument. */
export function optionOf({ block, args }: Instr, key: string): Named | undefined {
  const literal = args[4] === undefined ? undefined : originOf(block.fn, args[4]);
  const parts = literal?.op === 'object' ? usesOf(literal.block.fn, literal.dst) : [];
  const store = parts.find(({ instr }) => instr?.op === 'store' && instr.key === key)?.instr;
  return store && operandOf(store, 1);
}

/** Whether a listener captures, where the source shows it. */
function phaseOf(call: Instr): boolean | undefined {
  if (call.args.length < 5) return false;
  const given = originOf(call.block.fn, at(call.args, 4));
  if (given?.op === 'const') return Boolean(given.value);
  const isWhole =
    given?.op === 'object' && usesOf(given.block.fn, given.dst).every(({ instr }) => instr?.op !== 'spread');
  if (!isWhole) return undefined;
  const option = optionOf(call, 'capture');
  const value = option && originOf(option.fn, option.variable);
  return !option ? false : value?.op === 'const' ? Boolean(value.value) : undefined;
}
