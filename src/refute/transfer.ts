/** The transfer functions of the paper's Figure 3: from a disjunct below an instruction to the disjuncts above it. */
import { originOf } from '../facts/structure.ts';
import { at } from '../ir/collections.ts';
import type { Instr, InstrOf, Var } from '../ir/instructions.ts';
import { ANY, BIGINT, FALSE, NUMBER, PRESENT, REFERENCE, TRUE } from '../ir/kinds.ts';
import { defOf, type Fn } from '../ir/program.ts';
import { shifted, stepOf } from './bounds.ts';
import { splitIndexing, splitTaking } from './elements.ts';
import { passCall } from './calls.ts';
import type { Context } from './context.ts';
import { type Disjunct, inexact, mentions, noted, placeOf, resolved } from './formula.ts';
import type { Claim, Relation } from './predicates.ts';
import { havocOrNot, isPlain } from './havoc.ts';
import { mayBeOneOf } from './relevance.ts';
import { assign, dropWhere, forget, some, substitute, surviving } from './rewrite.ts';
import { allowedKinds, assume, simplify } from './simplify.ts';
import { keyTermOf, passAllocation, passSpread, passStore } from './stores.ts';
import type { Term } from './terms.ts';

const EFFECTS = new Set<Instr['op']>(['call', 'write', 'declare', 'store', 'spread', 'delete', 'inherit']);

/** Whether an instruction leaves disjuncts as they are, as most do. This is much cheaper than finding it out by `transfer`. */
export function leavesAlone(cx: Context, disjuncts: readonly Disjunct[], instr: Instr): boolean {
  if (EFFECTS.has(instr.op)) return false;
  const { fn } = instr.block;
  const result = cx.terms.known(fn, instr.dst);
  for (const d of disjuncts) {
    if (result && mentions(d, result)) return false;
    if (instr.site && mayBeOneOf(cx, d, fn, at(instr.args, 0))) return false;
  }
  return !cx.facts.effects.runsCode(instr);
}

export function transfer(cx: Context, below: Disjunct, instr: Instr): Disjunct[] {
  const result = cx.terms.variable(instr.block.fn, instr.dst);
  if (below.root?.term !== result) return passAny(cx, below, instr, result);
  const pass = (next: Disjunct): Disjunct[] => passAny(cx, next, instr, result);
  const d = cx.mode === 'hunt' ? noted(below, { kind: 'made', instr }) : below;
  const cases =
    instr.op === 'load'
      ? splitIndexing(cx, d, instr, result)
      : instr.op === 'call'
        ? splitTaking(cx, d, instr, result)
        : undefined;
  return cases ? [...some(cases.stored).flatMap(pass), ...cases.absent(pass)] : pass(d);
}

function passAny(cx: Context, d: Disjunct, instr: Instr, result: Term): Disjunct[] {
  if (instr.op === 'call') return passCall(cx, d, instr);
  const defined = mentions(d, result) ? passDefinition(cx, d, instr, result) : d;
  if (!defined) return [];
  const changed = passEffect(cx, defined, instr);
  return instr.site ? surviving(changed, (next) => passDereference(cx, next, instr)) : changed;
}

/** Had the object been null, the instruction would have thrown. */
function passDereference(cx: Context, d: Disjunct, instr: Instr): Disjunct | undefined {
  const { fn } = instr.block;
  const object = at(instr.args, 0);
  if (!mayBeOneOf(cx, d, fn, object)) return d;
  return assume(d, cx.mode, { tag: 'is', term: cx.terms.variable(fn, object), kinds: PRESENT });
}

function passDefinition(cx: Context, d: Disjunct, instr: Instr, result: Term): Disjunct | undefined {
  const place = placeOf(instr);
  switch (instr.op) {
    case 'const': {
      const next = substitute(cx, d, result, cx.terms.constant(instr.value), place);
      const how =
        instr.implicit === 'hole'
          ? ({ limit: 'collection' } as const)
          : ({ source: { kind: 'constant', instr } } as const);
      return next && d.root?.term === result ? resolved(next, place, how, d.root.nulls) : next;
    }
    case 'read':
      return substitute(
        cx,
        d,
        result,
        d.root?.term === result ? cx.terms.cell(instr.cell) : valueOf(cx, instr.block.fn, instr.dst, true),
        place,
      );
    case 'load':
      return passLoad(cx, d, instr, result);
    case 'test':
      return passTruth(cx, d, result, instr, (holds) => [
        {
          tag: 'is',
          term: cx.terms.variable(instr.block.fn, at(instr.args, 0)),
          kinds: holds ? instr.kinds : ANY & ~instr.kinds,
        },
      ]);
    case 'operate':
      return passOperator(cx, d, instr, result);
    case 'object':
    case 'closure':
      return passAllocation(cx, d, result, place, instr.op === 'object');
    case 'ambient':
      if (instr.name === 'globalThis') return substitute(cx, d, result, cx.terms.global, place);
      return forget(d, result, { place, limit: 'object-state' });
    case 'opaque':
      return forget(d, result, {
        place,
        limit: 'outside-data',
        freeAs: isFreeChoice(cx, d, instr, result) ? '' : undefined,
      });
    default: {
      const limit =
        instr.op === 'import'
          ? 'dependency'
          : instr.op === 'suspend'
            ? 'suspension'
            : instr.op === 'loadSuper'
              ? 'accessor'
              : 'collection';
      return forget(d, result, { place, limit, freeAs: result.extent.isOutsideData ? '' : undefined });
    }
  }
}

/** A loop may be entered; that it is not takes a collection which outside code can leave empty. */
function isFreeChoice(cx: Context, d: Disjunct, instr: InstrOf<'opaque'>, result: Term): boolean {
  if (instr.value !== 'choice') return ['outside', 'caught', 'object', 'string', 'prop', 'props'].includes(instr.value);
  if (instr.args.length === 0) return false;
  return (allowedKinds(d, result) & FALSE) === 0 || cx.facts.ofOperand(instr, 0).isOutsideData;
}

/** A variable as an operand: its constant, where it has one. With `throughCell`, a read of a cell gives the cell. */
function valueOf(cx: Context, fn: Fn, variable: Var, throughCell = false): Term {
  const def = defOf(fn, variable);
  const origin = originOf(fn, variable, (cell) => cx.facts.isFixed(cell));
  if (origin?.op === 'const' && origin.value !== null && origin.value !== undefined)
    return cx.terms.constant(origin.value);
  return throughCell && def?.op === 'read' ? cx.terms.cell(def.cell) : cx.terms.variable(fn, variable);
}

function passLoad(cx: Context, d: Disjunct, load: InstrOf<'load'>, result: Term): Disjunct | undefined {
  const place = placeOf(load);
  const key = keyTermOf(cx, load);
  // An object that serves as a key may convert to another string each time.
  const isStable = typeof key === 'string' || key.extent.values.every(({ sort }) => sort !== 'object');
  if (!isStable || !isPlain(cx, load)) return forget(d, result, { place, limit: isStable ? 'accessor' : 'collection' });
  const path = cx.terms.path(cx.terms.variable(load.block.fn, at(load.args, 0)), key);
  return path ? substitute(cx, d, result, path, place) : forget(d, result, { place, limit: 'recursive-structure' });
}

/** Turns what is said of a boolean into what it says of its operands. */
function passTruth(
  cx: Context,
  d: Disjunct,
  result: Term,
  instr: Instr,
  meaning: (holds: boolean) => Claim[],
): Disjunct | undefined {
  const allowed = allowedKinds(d, result);
  const rest = dropWhere(d, (claim) => claim.tag === 'is' && claim.term === result, '');
  const next = forget(rest, result, { place: placeOf(instr), limit: 'collection' });
  return allowed === TRUE || allowed === FALSE ? assume(next, cx.mode, ...meaning(allowed === TRUE)) : next;
}

const RELATIONS: Readonly<Record<string, readonly [Relation, isSwapped: boolean]>> = {
  '===': ['===', false],
  '==': ['==', false],
  '<': ['<', false],
  '<=': ['<=', false],
  '>': ['<', true],
  '>=': ['<=', true],
  instanceof: ['instanceof', false],
  in: ['in', false],
};

function passOperator(cx: Context, d: Disjunct, instr: InstrOf<'operate'>, result: Term): Disjunct | undefined {
  const operands = instr.args.map((arg) => valueOf(cx, instr.block.fn, arg));
  const [relation, isSwapped] = RELATIONS[instr.operator] ?? [];
  const converts = relation === '==' || relation === '<' || relation === '<=';
  const isTracked = !(converts && operands.some(({ extent }) => extent.values.some(({ sort }) => sort === 'object')));
  const [term, other] = isSwapped ? operands.toReversed() : operands;
  if (!relation || !term || !other || cx.facts.isCustomTest(instr)) {
    const isCounted = (side: Term): boolean =>
      side.tag === 'variable' && !defOf(side.fn, side.variable) && stepOf(instr) !== undefined;
    const isFree = operands.some((side) => side.extent.isOutsideData || (side.extent.isForeign && isCounted(side)));
    const next = passStep(cx, d, instr, result);
    return (
      next &&
      forget(next, result, {
        place: placeOf(instr),
        limit: 'collection',
        freeAs: isFree ? instr.operator : undefined,
      })
    );
  }
  const passed = passTruth(cx, d, result, instr, (holds) => [
    ...(isTracked ? [{ tag: 'relation', relation, term, other, holds } as const] : []),
    ...impliedBy(relation, holds, term, other),
  ]);
  return passed && !isTracked ? inexact(passed) : passed;
}

function passStep(cx: Context, d: Disjunct, instr: InstrOf<'operate'>, result: Term): Disjunct | undefined {
  const step = stepOf(instr);
  const operand = step && cx.terms.variable(instr.block.fn, step.operand);
  // `+` joins strings.
  if (!step || !operand || (instr.operator === '+' && operand.extent.kinds & ~(NUMBER | BIGINT))) return d;
  return simplify(d.given(shifted(d.predicates, result, operand, step.by)), cx.mode);
}

function impliedBy(relation: Relation, holds: boolean, term: Term, other: Term): Claim[] {
  if (relation === 'in') return [{ tag: 'is', term: other, kinds: REFERENCE }];
  if (holds && relation === 'instanceof') return [{ tag: 'is', term, kinds: REFERENCE }];
  return holds && relation === '==' && other.tag === 'constant' ? [{ tag: 'is', term, kinds: PRESENT }] : [];
}

function passEffect(cx: Context, d: Disjunct, instr: Instr): Disjunct[] {
  const { fn } = instr.block;
  switch (instr.op) {
    case 'write': {
      const cell = cx.terms.cell(instr.cell);
      if (!mentions(d, cell)) return [d];
      // A parameter that a closure captures is written too, which is no step that the source shows.
      const marked = d.root?.term === cell && defOf(fn, at(instr.args, 0)) ? noted(d, { kind: 'stored', instr }) : d;
      return some(assign(cx, marked, cell, fn, at(instr.args, 0), placeOf(instr)));
    }
    case 'declare':
      return some(passDeclaration(cx, d, instr));
    case 'store':
      return passStore(cx, d, instr);
    case 'spread':
      return [passSpread(cx, d, instr)];
    case 'delete':
    case 'inherit':
      return havocOrNot(cx, d, instr, 'object-state');
    default:
      if (!cx.facts.effects.runsCode(instr) || d.parts.length === 0) return [d];
      return havocOrNot(
        cx,
        d,
        instr,
        instr.op === 'suspend' ? 'suspension' : instr.op === 'load' ? 'accessor' : 'unknown-call',
      );
  }
}

function passDeclaration(cx: Context, d: Disjunct, instr: InstrOf<'declare'>): Disjunct | undefined {
  const [cell, place] = [cx.terms.cell(instr.cell), placeOf(instr)];
  if (!mentions(d, cell)) return d;
  // What was said of a fixed cell was said of the value that it is going to have.
  if (instr.cell.temporal || cx.facts.isFixed(instr.cell)) return forget(d, cell, { place, limit: 'object-state' });
  const next = substitute(cx, d, cell, cx.terms.constant(undefined), place);
  if (!next || d.root?.term !== cell) return next;
  return resolved(next, place, { source: { kind: 'unassigned-variable', name: instr.cell.name } }, d.root.nulls);
}
