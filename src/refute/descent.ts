/** Passing a call through one function of the project, by its summary and the frame rule (section 3.2). */
import { parameterVar, THIS } from '../ir/program.ts';
import { mayCheckRoot } from './calls.ts';
import type { Context } from './context.ts';
import { BYPASSES, type Disjunct, doubted, placeOf, startingFrom, type Trail, waive } from './formula.ts';
import { type Claim, renewed, termsOf } from './predicates.ts';
import { type DirectEdge, leaveCallee, receiverOf, selectTarget, sharesCell } from './frames.ts';
import { changes, changesVisibly, unsettles } from './havoc.ts';
import { mayInsert } from './membership.ts';
import { forget, substituteAll, surviving } from './rewrite.ts';
import { simplify } from './simplify.ts';
import type { Term } from './terms.ts';

/** Undefined where the callee could not be summarised. */
export function enterCallee(cx: Context, below: Disjunct, edge: DirectEdge, depth: number): Disjunct[] | undefined {
  const { instr, callee } = edge;
  const place = placeOf(instr);
  const result = cx.terms.variable(instr.block.fn, instr.dst);
  if (cx.steps <= 0) return undefined;
  const isChanged = (term: Term): boolean => term === result || changes(cx, instr, term);
  const d = below.parts.reduce((next, term) => {
    const isOutOfSight = term.tag === 'cell' && isChanged(term) && !sharesCell(cx, edge, term.cell);
    return isOutOfSight ? forget(next, term, { place, limit: 'callback' }) : next;
  }, below);
  const isTouched = (claim: Claim): boolean =>
    termsOf(claim).some(({ parts }) => parts.some(isChanged)) ||
    unsettles(cx, instr, claim) ||
    mayInsert(cx, instr, claim);
  const takesRoot = d.root !== undefined && (d.root.term.parts.some(isChanged) || mayCheckRoot(cx, d, edge));
  const touched = renewed(d.predicates.filter(isTouched), 0);
  const frame = d.predicates.filter((predicate) => !isTouched(predicate));
  const inner = startingFrom(takesRoot ? d.root : undefined, cx.mode, touched);
  if (!takesRoot && touched.length === 0) return [d];

  const names = namesInCallee(cx, inner, edge);
  const exit = substituteAll(cx, inner, names, place);
  if (!exit) return [];
  const entries = cx.summaries.of(cx, callee, exit, depth);
  const ghosts = new Map<Term, Term>();
  for (const [outer, name] of names) if (name.tag === 'ghost') ghosts.set(name, outer);
  const mayReplace = (): boolean =>
    d.root !== undefined && d.root.term !== result && changesVisibly(cx, instr, d.root.term);
  const isBypassed = (entry: Disjunct): boolean =>
    cx.mode === 'hunt' && (entry.root ? mayReplace() : touched.some((claim) => mayInsert(cx, instr, claim)));
  return (
    entries &&
    surviving(entries, (entry) => {
      const above = leaveCallee(cx, isBypassed(entry) ? doubted(entry, BYPASSES) : entry, edge, ghosts);
      // What happens in a callee that the value does not pass through is left out of the witness.
      const isShown = takesRoot && above?.root?.term !== d.root?.term;
      const step = { kind: d.root?.term === result ? 'returned' : 'left', edge } as const;
      const trail: Trail = isShown ? [above?.trail, [step, d.trail]] : d.trail;
      const joined = above && simplify(joinFrame(d.given(frame), above, takesRoot, trail), cx.mode);
      return joined && selectTarget(cx, joined, edge);
    })
  );
}

/** What the callee calls each variable and cell of a disjunct. */
function namesInCallee(cx: Context, d: Disjunct, edge: DirectEdge): Map<Term, Term> {
  const { terms } = cx;
  const { instr, callee, operands } = edge;
  const given = new Map<Term, Term>([
    [
      terms.variable(instr.block.fn, instr.dst),
      operands.receiver === undefined ? terms.constructed(callee) : terms.result(callee),
    ],
  ]);
  operands.args.slice(0, callee.params.length).forEach((arg, index) => {
    given.set(terms.variable(instr.block.fn, arg), terms.variable(callee, parameterVar(index)));
  });
  const receiver = receiverOf(cx, edge);
  if (receiver && operands.receiver !== undefined) given.set(receiver, terms.variable(callee, THIS));
  const names = new Map<Term, Term>();
  let ghosts = 0;
  for (const term of d.parts) {
    const keepsItsName =
      term.tag === 'cell' ? sharesCell(cx, edge, term.cell) : ['path', 'constant', 'global'].includes(term.tag);
    if (keepsItsName) continue;
    names.set(term, given.get(term) ?? terms.ghost(ghosts++, term.extent));
  }
  return names;
}

/** Conjoins what the callee made of its share with the share that it could not touch. */
function joinFrame(frame: Disjunct, above: Disjunct, tookRoot: boolean, trail: Trail): Disjunct {
  const joined = frame
    .given([...frame.predicates, ...renewed(above.predicates, frame.clock)])
    .headed(tookRoot ? above.root : frame.root, frame.cause ?? above.cause, trail);
  return above.waived.reduce(waive, doubted(joined, above.doubts));
}
