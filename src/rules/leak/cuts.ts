/** A *cut* is an instruction that may take away an edge of a witness. A *vain* one looks like it, and takes nothing away. */
import type { Facts } from '../../facts/facts.ts';
import type { Edge } from '../../facts/graph.ts';
import { type Hold, isCell } from '../../facts/retention.ts';
import { type Named, operandOf } from '../../facts/spans.ts';
import { happensOnce, usesOf } from '../../facts/structure.ts';
import { ANY_KEY, type Value } from '../../facts/value.ts';
import { INDEX, type Instr } from '../../ir/instructions.ts';
import { FUNCTION, NUMBER, PRESENT, REFERENCE, STRING } from '../../ir/kinds.ts';
import { isWithin } from '../../ir/program.ts';
import { type Anchor, anchorAt, isAnonymous } from './anchors.ts';
import { type Catalogue, isConstant } from './catalogue.ts';
import { isCallback } from './functions.ts';
import { handleOf } from './handles.ts';
import type { HeapPaths } from './heap-paths.ts';
import type { Mortal, Mortals } from './mortals.ts';
import { areAlike, isParameter, isThis, type Reference, type References } from './references.ts';
import { Unlistening } from './unlistening.ts';
import type { Witness } from './witnesses.ts';

export interface Vain {
  readonly instr: Instr;
  readonly other: 'function' | 'event' | 'phase' | 'key';
  /** It undoes another registration, so it is no slip that it leaves this one. */
  isForAnother?(): boolean;
}

export interface Cuts {
  readonly real: readonly Instr[];
  readonly vain: readonly Vain[];
  /** Code that is not followed gets the means to cut it. */
  readonly isHandedOn: boolean;
}

const TAKING_OUT = ['delete', 'clear', 'splice', 'pop', 'shift', 'fill'];
/** Functions, of the platform and of utility libraries, that change the object which they are given. */
const TAKING_OUT_OF = ['pull', 'pullAt', 'remove', 'unset', 'deleteProperty', 'assign', 'defineProperty'];
const CLEARING = ['clearInterval', 'clearTimeout'];

export class CutFinder {
  private readonly unlistening: Unlistening;

  constructor(
    private readonly facts: Facts,
    private readonly catalogue: Catalogue,
    private readonly references: References,
    private readonly mortals: Mortals,
    private readonly paths: HeapPaths,
  ) {
    this.unlistening = new Unlistening(facts, catalogue, references);
  }

  of({ anchor, links, approach, mortal }: Witness): Cuts {
    const own = this.ofAnchor(anchor);
    const inner = links
      .flatMap(({ store }) => (store ? this.ofStore(store) : []))
      .filter((cut) => cut !== anchor.instr);
    const cuts: Cuts = { ...own, real: [...new Set([...own.real, ...inner])] };
    return approach.reduce((all, edge) => this.throughHandle(all, edge, mortal), cuts);
  }

  /** The cuts in a tear-down that a call on the way returns happen only if the caller uses it. */
  private throughHandle(cuts: Cuts, { instr, callee }: Edge, mortal: Mortal): Cuts {
    const tearDowns = callee === mortal.fn ? [] : (this.mortals.effects.get(callee)?.tearDowns ?? []);
    const others = cuts.real.filter(({ block }) => !tearDowns.some((tearDown) => isWithin(block.fn, tearDown)));
    if (others.length === cuts.real.length) return cuts;
    const { users, isLost } = handleOf(this.facts, this.catalogue, instr);
    return { real: [...others, ...users], vain: cuts.vain, isHandedOn: cuts.isHandedOn || isLost };
  }

  private ofAnchor(anchor: Anchor): Cuts {
    const { sort, instr } = anchor;
    if (sort === 'listener' && instr.op === 'call') return this.unlistening.cutsOf(instr);
    if (sort === 'interval') return this.ofInterval(instr);
    const all = this.ofStore(anchor);
    const vain = all.filter((cut) => this.missesKey(instr, cut));
    const other = instr.op === 'call' && this.facts.ofOperand(instr, 2).kinds === FUNCTION ? 'function' : 'key';
    return {
      real: all.filter((cut) => !vain.includes(cut)),
      vain: vain.map((cut) => ({ instr: cut, other })),
      isHandedOn: false,
    };
  }

  private ofInterval(start: Instr): Cuts {
    const { facts, catalogue } = this;
    const { users, homes, isLost } = handleOf(facts, catalogue, start);
    const mentions = CLEARING.flatMap((name) => catalogue.loadsOf(name));
    // A list of handles is of no use where nothing clears any.
    const real = mentions.length > 0 ? users : users.filter((user) => anchorAt(facts, user)?.sort !== 'element');
    const isOfAnyHandle = (mention: Instr): boolean =>
      usesOf(mention.block.fn, mention.dst).some(({ instr }) => {
        if (instr?.op !== 'call' || !CLEARING.includes(instr.text)) return true;
        return (
          instr.args.length > 2 &&
          this.references.of(operandOf(instr, 2), []).some((it) => isParameter(it) || it.keys.includes(INDEX))
        );
      });
    const vague =
      homes.length > 0
        ? mentions.filter((it) => it.block.fn.module === start.block.fn.module && isOfAnyHandle(it))
        : [];
    return { real: [...real, ...vague], vain: [], isHandedOn: isLost };
  }

  private ofStore({ instr, base, key }: Anchor): Instr[] {
    const isOther = (cut: Instr): boolean => cut !== instr && !happensOnce(cut) && !this.isPartOfMaking(cut);
    if (instr.op === 'write') return instr.cell.writes.filter(isOther);
    if (!base || key === undefined) return [];
    const direct = this.removals(key, (cut, index) => this.isOne(base, operandOf(cut, index)));
    // Whoever drops the container drops what it holds. Its own function only makes it when it is first needed.
    const dropping = this.objectsOf(base)
      .flatMap((object) => this.paths.holdersOf(object))
      .flatMap((hold) => this.replacing(hold))
      .filter((cut) => cut.block.fn !== instr.block.fn || cut.op === 'call' || cut.op === 'delete');
    return [...direct, ...dropping].filter(isOther);
  }

  private replacing({ from, key }: Hold): readonly Instr[] {
    if (isCell(from)) return from.writes.filter(({ block }) => block.fn !== from.owner);
    const isOnIt = (cut: Instr, index: number): boolean => this.facts.operandHas(cut, index, from);
    if (key !== INDEX && key !== ANY_KEY) return key === undefined ? [] : this.removals(key, isOnIt);
    return [...this.removals(INDEX, isOnIt), ...this.catalogue.storesOf(undefined).filter((cut) => isOnIt(cut, 0))];
  }

  private isPartOfMaking(cut: Instr): boolean {
    return cut.op === 'store' && (cut.mode !== 'assign' || this.facts.effects.isInitialWrite(cut));
  }

  private removals(key: string, isOnIt: (cut: Instr, operand: number) => boolean): Instr[] {
    const { catalogue } = this;
    const deletions = catalogue.deletions.filter((it) => it.key === undefined || it.key === key || key === INDEX);
    const blanking = catalogue.storesOf(undefined).filter((store) => isConstant(store, 1));
    const stores = catalogue.storesOf(key === INDEX ? 'length' : key);
    return [
      ...[...deletions, ...blanking, ...stores].filter((cut) => isOnIt(cut, 0)),
      ...(key === INDEX ? catalogue.callsOf(TAKING_OUT).filter((cut) => isOnIt(cut, 1)) : []),
      ...(key === INDEX
        ? catalogue.callsOf(['set']).filter((cut) => cut.args.length > 3 && isConstant(cut, 3) && isOnIt(cut, 1))
        : []),
      ...catalogue.callsOf(TAKING_OUT_OF).filter((cut) => cut.args.length > 2 && isOnIt(cut, 2)),
    ];
  }

  private objectsOf({ fn, variable }: Named): Value[] {
    return this.facts.ofVariable(fn, variable).values.filter(({ sort }) => sort === 'object' || sort === 'builtin');
  }

  private isOne(a: Named, b: Named): boolean {
    const others = this.facts.ofVariable(b.fn, b.variable);
    if (this.objectsOf(a).some((object) => others.has(object))) return true;
    if (!others.isForeign) return false;
    const second = this.references.throughFields(b, []);
    return this.references.throughFields(a, []).some((first) => second.some((other) => areAlike(first, other)));
  }

  /** As in `byName.set(name, this)` and `byName.delete(this)`, or `delete byName[name]` of a map. */
  private missesKey(added: Instr, cut: Instr): boolean {
    if (added.op !== 'call' || (added.text !== 'set' && added.text !== 'add')) return false;
    if (cut.op === 'delete') return this.isOne(operandOf(added, 1), operandOf(cut, 0));
    if (cut.op !== 'call' || cut.text !== 'delete' || cut.args.length < 3) return false;
    if (!this.isOne(operandOf(added, 1), operandOf(cut, 1))) return false;
    const [put, taken] = [operandOf(added, 2), operandOf(cut, 2)];
    return isAnonymous(put)
      ? !this.mayBeElement(taken)
      : this.differInKind(put, taken) || this.differInName(put, taken);
  }

  private mayBeElement(key: Named): boolean {
    return this.references.of(key, []).some((it) => it.keys.includes(INDEX) || (isParameter(it) && isCallback(it.fn)));
  }

  private differInKind(...keys: [Named, Named]): boolean {
    const [put, taken] = keys.map(({ fn, variable }) => this.facts.ofVariable(fn, variable));
    if (!put?.values.length || !taken?.values.length || put.isForeign || taken.isForeign) return false;
    const common = put.kinds & taken.kinds & PRESENT;
    if (common !== 0) return !(common & ~REFERENCE) && !put.overlaps(taken);
    return ![STRING, NUMBER].some((sort) => put.kinds & sort && taken.kinds & sort);
  }

  /** Two parameters of one constructor, or one of them and the object itself. */
  private differInName(...keys: [Named, Named]): boolean {
    const [[put, second] = [], [taken, other] = []] = keys.map((key) => this.references.throughFields(key, []));
    if (!put || !taken || second || other || put.def || taken.def || put.keys.length + taken.keys.length > 0)
      return false;
    const isOfConstructor = (head: Reference): boolean => isThis(head) || head.fn.kind === 'constructor';
    const isComparable = put.fn === taken.fn || isThis(put) || isThis(taken);
    return isOfConstructor(put) && isOfConstructor(taken) && isComparable && !areAlike(put, taken);
  }
}
