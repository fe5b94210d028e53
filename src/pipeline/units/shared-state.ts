/**
 * Whether a package of a unit writes into the state of another, as by `config.user = null` or `registry.clear()`, while
 * some other unit has that state and not the writer. A proof there would take the state to change only as its own
 * package changes it.
 */
import type { Extent } from '../../facts/extent.ts';
import type { Facts } from '../../facts/facts.ts';
import { ANY_KEY, type Value } from '../../facts/value.ts';
import { append } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import { type Fn, instrsOf } from '../../ir/program.ts';
import type { Parcel } from './parcel.ts';

type OwnerOf = (fn: Fn | undefined) => number;

export function writesSharedState(facts: Facts, { files, owners, seenWithout }: Parcel): boolean {
  const shared = new Set(seenWithout.flat());
  if (shared.size === 0) return false;
  const byPath = new Map(files.map(({ path }, index) => [path, owners[index]]));
  const ownerOf: OwnerOf = (fn) => byPath.get(fn?.module.path ?? '') ?? -1;
  const written = facts.program.functions.flatMap((fn) => {
    const others = seenWithout[ownerOf(fn)] ?? [];
    const isOthers = (object: Value): boolean => others.includes(ownerOf(makerOf(object)));
    return others.length === 0 ? [] : [...instrsOf(fn)].flatMap((instr) => writtenBy(facts, instr, isOthers));
  });
  if (written.length === 0) return false;
  const state = stateOf(facts, (fn) => shared.has(ownerOf(fn)));
  return written.some((object) => object.isPrototype || state.has(object));
}

function makerOf({ sort, origin, constructedBy, fn, namespaceOf }: Value): Fn | undefined {
  return sort === 'object' ? (constructedBy ?? origin?.block.fn ?? fn ?? namespaceOf?.functions[0]) : undefined;
}

function writtenBy(facts: Facts, instr: Instr, isWanted: (object: Value) => boolean): Value[] {
  if (instr.op === 'store' || instr.op === 'delete') return facts.ofOperand(instr, 0).values.filter(isWanted);
  if (!callsBuiltin(facts, instr)) return [];
  return operandsOf(facts, instr).flatMap((operand) => {
    const wanted = operand.values.filter(isWanted);
    return wanted.length > 0 && facts.effects.writesItself(instr, operand, ANY_KEY) ? wanted : [];
  });
}

/** What the top levels and the captured variables of the shared packages hold, and all that is reached from there. */
function stateOf(facts: Facts, isShared: (fn: Fn) => boolean): Set<Value> {
  const state = new Set<Value>();
  const leadsTo = new Map<Value, Extent[]>();
  for (const fn of facts.program.functions) {
    for (const instr of instrsOf(fn)) {
      const roots = isShared(fn) && (fn.kind === 'module' || instr.op === 'write') ? operandsOf(facts, instr) : [];
      for (const root of roots) for (const object of objectsIn(root)) state.add(object);
      const [holders, held] = holdingAt(facts, instr);
      for (const holder of holders.flatMap(objectsIn)) for (const extent of held) append(leadsTo, holder, extent);
    }
  }
  for (const holder of state) for (const object of (leadsTo.get(holder) ?? []).flatMap(objectsIn)) state.add(object);
  return state;
}

/** What an instruction shows to lie inside what. */
function holdingAt(facts: Facts, instr: Instr): [holders: Extent[], held: Extent[]] {
  const result = (): Extent => facts.ofVariable(instr.block.fn, instr.dst);
  if (['load', 'iterate', 'next'].includes(instr.op)) return [[facts.ofOperand(instr, 0)], [result()]];
  if (['store', 'spread', 'inherit'].includes(instr.op))
    return [[facts.ofOperand(instr, 0)], [facts.ofOperand(instr, 1)]];
  if (!callsBuiltin(facts, instr)) return [[], []];
  const operands = operandsOf(facts, instr);
  return [operands, [...operands, result()]];
}

const callsBuiltin = (facts: Facts, instr: Instr): boolean =>
  instr.op === 'call' && facts.graph.builtinsAt(instr).length > 0;

const operandsOf = (facts: Facts, instr: Instr): Extent[] =>
  instr.args.map((_, index) => facts.ofOperand(instr, index));

const objectsIn = ({ values }: Extent): Value[] => values.filter(({ sort }) => sort === 'object');
