/** A value from outside whose declared type, or JSDoc, says that it may be null or undefined. */
import type { Facts } from '../../../facts/facts.ts';
import { OUTSIDE_NULLS, OWN_NULL } from '../../../facts/nulls.ts';
import { type Declaration, declaredNulls, type Question } from '../../../frontend/types/declarations.ts';
import type { Instr } from '../../../ir/instructions.ts';
import { isGuarded } from './belief.ts';
import { describeKinds } from '../../../ir/kinds.ts';
import { baseOf, defOf } from '../../../ir/program.ts';
import { BYPASSES, UNSURE_CALL } from '../../../refute/formula.ts';
import type { Carrier } from './carriers.ts';
import { why } from './debug.ts';
import { looksAt, isArgument, operandsOf } from './decided.ts';
import { type Background, type Evidence, type Lead, makersOf } from './lead.ts';

const idOf = ({ fn, variable }: Carrier): string => `${fn.id}:${baseOf(fn, variable)}`;

/** Asks the compiler about all of the carriers at once. */
export function askAbout(facts: Facts, carriers: readonly Carrier[]): Background['declarationOf'] {
  const questions = new Map(
    carriers.flatMap((carrier) => {
      const question = questionAbout(facts, carrier);
      return question ? [[idOf(carrier), question] as const] : [];
    }),
  );
  const answers = declaredNulls([...questions.values()]);
  const byId = new Map([...questions.keys()].map((id, index) => [id, answers[index]]));
  return (carrier) => byId.get(idOf(carrier));
}

function questionAbout(facts: Facts, carrier: Carrier): Question | undefined {
  const { fn, variable } = carrier;
  const { module } = fn;
  const def = defOf(fn, variable);
  if ((facts.ofVariable(fn, variable).nulls & OUTSIDE_NULLS) === 0) return undefined;
  const param = isArgument(facts, carrier) ? fn.params[baseOf(fn, variable) - 1] : undefined;
  if (param) return { module, pos: param.pos, about: 'parameter' };
  if (def?.op === 'call' && facts.graph.runsOutside.has(def) && !facts.graph.edgesFrom(def).some(({ operands }) => operands)) return { module, pos: def.pos, about: 'result' };
  const isRead = def?.op === 'import' || (def?.op === 'load' && def.key !== undefined && facts.ofOperand(def, 0).isForeign);
  return isRead ? { module, pos: def.pos, about: 'property' } : undefined;
}

export function weighDeclared(lead: Lead): Evidence | undefined {
  const { facts, cause, doubts } = lead;
  const [maker] = makersOf(lead);
  const { term } = cause;
  const carrier = term.tag === 'variable' ? term : maker && { fn: maker.block.fn, variable: maker.dst };
  const declaration = carrier && lead.declarationOf(carrier);
  const kinds = (declaration?.kinds ?? 0) & cause.kinds;
  if (!carrier || !declaration || kinds === 0 || declaration.isAwaited || (cause.nulls & OUTSIDE_NULLS) === 0) return undefined;
  const made = defOf(carrier.fn, carrier.variable);
  const def = made?.op === 'call' || made?.op === 'load' ? made : undefined;
  // What the platform's functions return is left to the tables, which know when it matters.
  if (def?.op === 'call' && declaration.by === 'platform') return undefined;
  const operands = def ? operandsOf(def, def.op === 'call' ? 1 : 0) : [];
  const related = def ? looksAt(lead, def, operands).size : 0;
  const isOwn = operands.slice(0, 1).some(({ fn, variable }) => !facts.ofVariable(fn, variable).isOutsideData);
  const bare = def && isOwn ? lead.census.of(def).bare : 0;
  const text = `declared ${def?.op} ${declaration.by} d=${doubts} related=${related} own=${isOwn} bare=${bare}`;
  if (related || (def && isOwn && (isAsserted(def) || bare !== 1 || (def.op === 'load' && !isLeftNull(lead, def)))) || isGuarded(lead) || doubts & (BYPASSES | UNSURE_CALL)) return why(lead, text);
  return why(lead, text, { reason: 'declared-nullable', kinds, notes: [noteOf(declaration, lead)] });
}

/** Whether the project's own objects may have null there too, and do not all get a default. */
function isLeftNull({ facts }: Lead, load: Instr): boolean {
  const isOwn = facts.ofOperand(load, 0).values.some(({ sort }) => sort === 'object');
  return !isOwn || (facts.ofVariable(load.block.fn, load.dst).nulls & OWN_NULL) !== 0;
}

/** With `!` or `as`, the author vouches for an invariant; which may well hold of the project's own objects. */
function isAsserted({ block, pos, op }: Instr): boolean {
  const pattern = op === 'call' ? /[^;\n]*\)(?:!|\s+as\b)/y : /[#\w$]+(?:!(?!=)|\s+as\b)/y;
  pattern.lastIndex = pos;
  return pattern.test(block.fn.module.text);
}

function noteOf({ name, kinds, place }: Declaration, { cause }: Lead): NonNullable<Evidence['notes']>[number] {
  const note = `the declared type of ${name === '' ? 'the result' : `\`${name}\``} admits ${describeKinds(kinds)}`;
  return place ? { module: place, pos: place.pos, note } : { ...cause.place, note };
}
