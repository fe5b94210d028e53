/** Passing a call through one function of the project, by its summary and the frame rule (section 3.2). */
import { REFERENCE } from '../ir/kinds.ts';
import { parameterVar, THIS } from '../ir/program.ts';
import { mayCheckRoot } from './calls.ts';
import type { Context } from './context.ts';
import {
  type Claim,
  type Disjunct,
  inexact,
  mentions,
  noted,
  partsOf,
  placeOf,
  startingFrom,
  termsOf,
  waive,
} from './formula.ts';
import { type DirectEdge, leaveCallee, receiverOf, selectTarget, sharesCell } from './frames.ts';
import { changes, unsettles } from './havoc.ts';
import { forget, some, substituteAll } from './rewrite.ts';
import { simplify } from './simplify.ts';
import type { Term } from './terms.ts';

/** Undefined where the callee could not be summarised. */
export function enterCallee(cx: Context, below: Disjunct, edge: DirectEdge): Disjunct[] | undefined {
  const { instr, callee, operands } = edge;
  const place = placeOf(instr);
  const result = cx.terms.variable(instr.block.fn, instr.dst);
  const returnsOther = operands.receiver === undefined && (cx.facts.ofResult(callee).kinds & REFERENCE) !== 0;
  if (returnsOther && mentions(below, result)) return undefined;

  const isChanged = (term: Term): boolean => term === result || changes(cx, instr, term);
  const d = partsOf(below).reduce((next, term) => {
    const isOutOfSight = term.tag === 'cell' && isChanged(term) && !sharesCell(cx, edge, term.cell);
    return isOutOfSight ? forget(next, term, { place, limit: 'callback' }) : next;
  }, below);
  const isTouched = (claim: Claim): boolean =>
    termsOf(claim).some(({ parts }) => parts.some(isChanged)) || unsettles(cx, instr, claim);
  const takesRoot = d.root !== undefined && (d.root.term.parts.some(isChanged) || mayCheckRoot(cx, d, edge));
  const touched = d.predicates.filter(isTouched).map((predicate) => ({ ...predicate, since: 0 }));
  const frame = d.predicates.filter((predicate) => !isTouched(predicate));
  const inner = startingFrom(takesRoot ? d.root : undefined, touched);
  if (!takesRoot && touched.length === 0) return [d];

  const names = namesInCallee(cx, inner, edge);
  const exit = substituteAll(cx, inner, names, place);
  if (!exit) return [];
  const entries = cx.summaries.of(cx, callee, exit);
  const ghosts = new Map([...names].flatMap(([outer, name]) => (name.tag === 'ghost' ? [[name, outer] as const] : [])));
  const outer = takesRoot ? noted(d, { kind: d.root?.term === result ? 'returned' : 'called', edge }) : d;
  return entries?.flatMap((entry) => {
    const above = leaveCallee(cx, entry, edge, ghosts);
    const joined = above && simplify(joinFrame({ ...outer, predicates: frame }, above, takesRoot), cx.mode);
    return some(joined && selectTarget(cx, joined, edge));
  });
}

/** What the callee calls each variable and cell of a disjunct. */
function namesInCallee(cx: Context, d: Disjunct, edge: DirectEdge): Map<Term, Term> {
  const { terms } = cx;
  const { instr, callee, operands } = edge;
  const given = new Map<Term, Term>([[terms.variable(instr.block.fn, instr.dst), terms.result(callee)]]);
  operands.args.slice(0, callee.params.length).forEach((arg, index) => {
    given.set(terms.variable(instr.block.fn, arg), terms.variable(callee, parameterVar(index)));
  });
  const receiver = receiverOf(cx, edge);
  if (receiver) given.set(receiver, terms.variable(callee, THIS));
  const names = new Map<Term, Term>();
  let ghosts = 0;
  for (const term of partsOf(d)) {
    const keepsItsName =
      term.tag === 'cell' ? sharesCell(cx, edge, term.cell) : ['path', 'constant', 'global'].includes(term.tag);
    if (keepsItsName) continue;
    names.set(term, given.get(term) ?? terms.ghost(ghosts++, term.extent));
  }
  return names;
}

/** Conjoins what the callee made of its share with the share that it could not touch. */
function joinFrame(frame: Disjunct, above: Disjunct, tookRoot: boolean): Disjunct {
  const fresh = above.predicates.map((predicate) => ({ ...predicate, since: frame.clock }));
  const joined: Disjunct = {
    ...frame,
    root: tookRoot ? above.root : frame.root,
    cause: frame.cause ?? above.cause,
    predicates: [...frame.predicates, ...fresh],
    // What happens in a callee that the value does not pass through is left out of the witness.
    trail: tookRoot ? [above.trail, frame.trail] : frame.trail,
  };
  return above.isExact ? above.waived.reduce(waive, joined) : inexact(joined);
}
