/** An *excuse* is a reason to think that an edge is meant to stay, or goes without the tear-down. A report has none. */
import { textOf } from '../../facts/events/registrations.ts';
import type { Facts } from '../../facts/facts.ts';
import { type Named, operandOf } from '../../facts/spans.ts';
import { alwaysHappens, happensOnce, originOf } from '../../facts/structure.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { type Fn, instrsOf, isWithin } from '../../ir/program.ts';
import { ENDING, LAST_EVENTS, RARE_EVENTS } from '../../models/lifetimes.ts';
import { LISTENING } from '../../models/scheduling.ts';
import type { Catalogue } from './catalogue.ts';
import { blocksFrom } from './conditions.ts';
import { isCallback, isRunByEvent } from './functions.ts';
import type { Mortal, Mortals } from './mortals.ts';
import { type Approach, areAlike, isParameter, isThis, type Reference, type References } from './references.ts';
import { optionOf } from './unlistening.ts';
import type { Witness } from './witnesses.ts';

export type Excuse =
  | 'removed-elsewhere'
  | 'handed-on'
  | 'owned-emitter'
  | 'one-shot'
  | 'singleton'
  | 'never-torn-down'
  | 'ends-process';

const MOST_CLIMBED = 200;
const EXIT = 'process.exit';

export class Excuses {
  constructor(
    private readonly facts: Facts,
    private readonly catalogue: Catalogue,
    private readonly references: References,
    private readonly mortals: Mortals,
  ) {}

  of(witness: Witness, cuts: readonly Instr[]): Excuse | undefined {
    if (this.isOneShot(witness)) return 'one-shot';
    if (witness.root.sort === 'handed-in' && this.endsWithEmitter(witness)) return 'owned-emitter';
    if (isSingleton(witness)) return 'singleton';
    if (!this.isEverTornDown(witness.mortal)) return 'never-torn-down';
    if (this.endsProcess(witness.mortal)) return 'ends-process';
    return cuts.some((cut) => this.happensUnasked(cut, witness)) ? 'removed-elsewhere' : undefined;
  }

  private isOneShot({ anchor: { instr } }: Witness): boolean {
    if (instr.op !== 'call' || RARE_EVENTS.has(textOf(instr, 2) ?? '')) return false;
    return /once/i.test(instr.text) || optionOf(instr, 'once') !== undefined;
  }

  private endsWithEmitter({ anchor: { instr, base }, mortal, approach }: Witness): boolean {
    if (instr.op !== 'call' || !base) return true;
    if (textOf(instr, 2) === 'abort' && instr.text === 'addEventListener') return false;
    const namesOf = (named: Named, calls: Approach): Reference[] => [
      ...this.references.of(named, calls),
      ...this.references.throughFields(named, calls),
    ];
    const targets = [...namesOf(base, approach), ...namesOf(base, [])];
    const isOnIt = (use: Instr, operand: number): boolean =>
      (use.block.fn === instr.block.fn || this.mortals.isOwn(mortal, use.block.fn)) &&
      namesOf(operandOf(use, operand), []).some((it) => targets.some((target) => isOrHolds(it, target)));
    const awaitsEnd = (call: Instr): boolean => LAST_EVENTS.has(textOf(call, 2) ?? '') && isOnIt(call, 1);
    const endings = [...ENDING].flatMap((name) => this.catalogue.loadsOf(name));
    return (
      mortal.sort === 'request' ||
      endings.some((load) => isOnIt(load, 0)) ||
      this.catalogue.callsOf(LISTENING).some(awaitsEnd)
    );
  }

  private isEverTornDown({ sort, object, tearDowns, lacks }: Mortal): boolean {
    const { graph } = this.facts;
    if (sort === 'request' || lacks !== undefined || tearDowns.length === 0 || object?.isEscaped) return true;
    return tearDowns.some((fn) => graph.entries.has(fn) || graph.edgesInto(fn).length > 0);
  }

  /** Its tear-down always exits, at once or in a callback, so nothing outlives it. */
  private endsProcess({ tearDowns }: Mortal): boolean {
    const isExit = (call: Instr): boolean => this.facts.ofOperand(call, 0).values.some(({ name }) => name === EXIT);
    const isPartOfTearDown = (instr: Instr): boolean => {
      const { fn } = instr.block;
      return (
        alwaysHappens(instr) && (tearDowns.includes(fn) || (isCallback(fn) && fn.creations.some(isPartOfTearDown)))
      );
    };
    return this.catalogue.callsOf(['exit']).some((call) => isExit(call) && isPartOfTearDown(call));
  }

  /** Whether a cut runs without a call of the tear-down or of another method from outside. */
  private happensUnasked(cut: Instr, witness: Witness): boolean {
    const { mortal } = witness;
    const { graph } = this.facts;
    const tearDowns = this.mortals.withOverridden(mortal);
    if (this.removesItself(cut, witness)) return true;
    const climbed = new Set([cut]);
    for (const instr of climbed) {
      const { fn } = instr.block;
      if (climbed.size > MOST_CLIMBED) return true;
      if (happensOnce(instr) || tearDowns.some((tearDown) => isWithin(fn, tearDown))) continue;
      if (this.isWithAnchor(instr, witness)) return true;
      const isOwn = this.mortals.isOwn(mortal, fn);
      if (!isOwn && instr !== cut && this.isForAnother(instr, witness)) continue;
      if (this.isRunByOthers(fn, mortal) || (!isOwn && (fn.usesThis || this.tearsDown(fn, mortal)))) return true;
      for (const edge of graph.edgesInto(fn)) climbed.add(edge.instr);
    }
    return false;
  }

  /** The cut stands in the very function that is kept, which takes itself out when it is called. */
  private removesItself({ block }: Instr, { anchor, approach, mortal }: Witness): boolean {
    const isIt = ({ def }: Reference): boolean => def?.op === 'closure' && def.fn === block.fn;
    return (
      !mortal.tearDowns.includes(block.fn) &&
      anchor.values.some((value) => this.references.of(value, approach).some(isIt))
    );
  }

  /** A store that its own function undoes is for the time of that call, and a collection that it prunes has a bound. */
  private isWithAnchor(instr: Instr, { anchor, approach }: Witness): boolean {
    return [anchor.instr, ...approach.map((edge) => edge.instr)].some((point) => {
      if (point.block.fn !== instr.block.fn || point === instr) return false;
      if (anchor.sort === 'element') return true;
      return point.block === instr.block ? point.index < instr.index : blocksFrom(point.block).has(instr.block);
    });
  }

  private isRunByOthers(fn: Fn, { methods, fn: home }: Mortal): boolean {
    const entry = this.facts.graph.entries.get(fn);
    if (entry?.isCalledIndirectly || isRunByEvent(this.facts, fn)) return true;
    return entry?.isCalled === true && fn !== home && !methods.has(fn);
  }

  /** The mortal has registered itself, and another class calls the shared helper with a token of its own. */
  private isForAnother(call: Instr, { mortal: { object }, end }: Witness): boolean {
    const { fn } = call.block;
    const isToken = (variable: Var): boolean => {
      const heads = this.references.of({ fn, variable }, []);
      const isForeignToIt = (head: Reference): boolean =>
        !(isParameter(head) && !isCallback(head.fn)) &&
        !(object && this.facts.ofVariable(head.fn, head.variable).has(object));
      return (
        this.facts.ofVariable(fn, variable).values.some(({ sort }) => sort === 'object') && heads.every(isForeignToIt)
      );
    };
    return !!end && isThis(end) && isInMethod(fn) && call.args.length > 2 && call.args.slice(2).every(isToken);
  }

  private tearsDown(fn: Fn, { tearDowns }: Mortal): boolean {
    return instrsOf(fn).some((instr) =>
      this.facts.graph.edgesFrom(instr).some(({ callee }) => tearDowns.includes(callee)),
    );
  }
}

/** Whoever closes a client closes its socket. The end of the mortal itself, or a `process.kill`, says nothing of the kind. */
function isOrHolds(whole: Reference, part: Reference): boolean {
  const isOwner = isParameter(whole) || (isThis(whole) && whole.keys.length > 0);
  return areAlike(whole, part) || (isOwner && areAlike(whole, { ...part, keys: part.keys.slice(0, -1) }));
}

const isInMethod = ({ usesThis, parent }: Fn): boolean => usesThis || (!!parent?.parent && isInMethod(parent));

/** `instance ??= new Client()` makes the client in order to keep it. */
function isSingleton({ anchor, links, end }: Witness): boolean {
  const isSlot = anchor.sort === 'variable' || anchor.sort === 'field';
  const made = end && originOf(end.fn, end.variable);
  return isSlot && links.length === 0 && (made?.op === 'call' || made?.op === 'suspend');
}
