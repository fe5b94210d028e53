/** A *cut* is an instruction that may take away an edge of a witness. A *vain* one looks like it, and takes nothing away. */
import type { Facts } from '../../facts/facts.ts';
import { type Hold, isCell } from '../../facts/retention.ts';
import { type Named, operandOf } from '../../facts/spans.ts';
import { happensOnce } from '../../facts/structure.ts';
import { ANY_KEY, type Value } from '../../facts/value.ts';
import { INDEX, type Instr } from '../../ir/instructions.ts';
import { NUMBER, PRESENT, REFERENCE, STRING } from '../../ir/kinds.ts';
import type { Anchor } from './anchors.ts';
import { type Catalogue, isConstant } from './catalogue.ts';
import { handleOf } from './handles.ts';
import type { HeapPaths } from './heap-paths.ts';
import { areAlike, type References } from './references.ts';
import { Unlistening } from './unlistening.ts';
import type { Witness } from './witnesses.ts';

export interface Vain {
  readonly instr: Instr;
  readonly other: 'function' | 'event' | 'phase' | 'key';
}

export interface Cuts {
  readonly real: readonly Instr[];
  readonly vain: readonly Vain[];
  /** Code that is not followed gets the means to cut it. */
  readonly isHandedOn: boolean;
}

const TAKING_OUT = ['delete', 'clear', 'splice', 'pop', 'shift', 'fill'];
/** The helpers of utility libraries that change the list which they are given. */
const TAKING_OUT_OF = ['pull', 'pullAt', 'remove', 'unset'];

export class CutFinder {
  constructor(
    private readonly facts: Facts,
    private readonly catalogue: Catalogue,
    private readonly references: References,
    private readonly paths: HeapPaths,
  ) {}

  of({ anchor, links }: Witness): Cuts {
    const own = this.ofAnchor(anchor);
    const inner = links
      .flatMap(({ store }) => (store ? this.ofStore(store) : []))
      .filter((cut) => cut !== anchor.instr);
    return { ...own, real: [...new Set([...own.real, ...inner])] };
  }

  private ofAnchor(anchor: Anchor): Cuts {
    if (anchor.sort === 'listener' && anchor.instr.op === 'call')
      return new Unlistening(this.facts, this.catalogue, this.references).cutsOf(anchor.instr);
    if (anchor.sort === 'interval') {
      const { users, isLost } = handleOf(this.facts, this.catalogue, anchor.instr);
      return { real: users, vain: [], isHandedOn: isLost };
    }
    const all = this.ofStore(anchor);
    const vain = all.filter((cut) => this.missesKey(anchor.instr, cut));
    return {
      real: all.filter((cut) => !vain.includes(cut)),
      vain: vain.map((instr) => ({ instr, other: 'key' })),
      isHandedOn: false,
    };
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

  /** As in `byName.set(name, this)` and `byName.delete(this)`. */
  private missesKey(added: Instr, cut: Instr): boolean {
    if (added.op !== 'call' || cut.op !== 'call' || cut.text !== 'delete' || cut.args.length < 3) return false;
    if (!this.isOne(operandOf(added, 1), operandOf(cut, 1))) return false;
    const [put, taken] = [this.facts.ofOperand(added, 2), this.facts.ofOperand(cut, 2)];
    const common = put.kinds & taken.kinds & PRESENT;
    if (put.isForeign || taken.isForeign || put.values.length === 0 || taken.values.length === 0) return false;
    return common === 0
      ? ![STRING, NUMBER].some((sort) => put.kinds & sort && taken.kinds & sort)
      : !(common & ~REFERENCE) && !put.overlaps(taken);
  }
}
