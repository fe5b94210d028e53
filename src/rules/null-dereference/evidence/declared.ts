/** A value from outside whose declared type, or JSDoc, says that it may be null or undefined. */
import type { Facts } from '../../../facts/facts.ts';
import { OUTSIDE_NULLS, OWN_NULL, UNSET } from '../../../facts/nulls.ts';
import {
  CompilerUnavailable,
  type Declaration,
  type DeclaredTypes,
  type Question,
} from '../../../frontend/types/declarations.ts';
import { at, cached } from '../../../ir/collections.ts';
import type { Instr, Phi } from '../../../ir/instructions.ts';
import { describeKinds } from '../../../ir/kinds.ts';
import { baseOf, defOf } from '../../../ir/program.ts';
import { type Carrier, isArgument, operandsOf, ownCalleesOf, resultOf } from './carriers.ts';
import { type Background, countsArguments, type Evidence, isGuarded, type Lead } from './lead.ts';
import { looksAt } from './looks.ts';
import { nameOf } from './names.ts';

const idOf = ({ fn, variable }: Carrier): string => `${fn.id}:${baseOf(fn, variable)}`;

/**
 * Asks the compiler about all of the carriers at once. The first use of the result that needs an answer waits for them.
 * If the compiler gives none, `onFailure` hears why, once, and nothing is declared.
 */
export function askAbout(
  facts: Facts,
  types: DeclaredTypes,
  carriers: readonly Carrier[],
  onFailure: (message: string) => void,
): Background['declarationOf'] {
  const indexes = new Map<string, number>();
  const questions: Question[] = [];
  for (const carrier of carriers) {
    const question = questionAbout(facts, carrier);
    if (question) questions[cached(indexes, idOf(carrier), () => questions.length)] = question;
  }
  const wait = types.ask(questions);
  return (carrier) => {
    const index = indexes.get(idOf(carrier));
    if (index === undefined) return undefined;
    const answers = wait();
    if (answers instanceof CompilerUnavailable) {
      indexes.clear();
      onFailure(answers.message);
      return undefined;
    }
    const declaration = answers[index];
    const isAwaited = defOf(carrier.fn, carrier.variable)?.op === 'suspend';
    return declaration?.isAwaited && !isAwaited ? undefined : declaration;
  };
}

/** What makes a value, looking through an `await`. */
function makerOf({ fn, variable }: Carrier): Instr | Phi | undefined {
  const def = defOf(fn, variable);
  return def?.op === 'suspend' && def.kind === 'await' ? defOf(fn, at(def.args, 0)) : def;
}

function questionAbout(facts: Facts, carrier: Carrier): Question | undefined {
  const { fn, variable } = carrier;
  const { path } = fn.module;
  if ((facts.ofVariable(fn, variable).nulls & OUTSIDE_NULLS) === 0) return undefined;
  const param = isArgument(facts, carrier) ? fn.params[baseOf(fn, variable) - 1] : undefined;
  if (param) return { path, pos: param.pos, about: 'parameter' };
  const def = makerOf(carrier);
  if (def?.op === 'call' && facts.graph.runsOutside.has(def) && ownCalleesOf(facts, def).length === 0)
    return { path, pos: def.pos, about: 'result' };
  const isRead = def?.op === 'import' || (def?.op === 'load' && def.key && facts.ofOperand(def, 0).isForeign);
  return isRead ? { path, pos: def.pos, about: 'property' } : undefined;
}

export function weighDeclared(lead: Lead): Evidence | undefined {
  const { cause, makers } = lead;
  const carrier = cause.term.tag === 'variable' ? cause.term : makers.map(resultOf)[0];
  const declaration = carrier && cause.nulls & OUTSIDE_NULLS ? lead.declarationOf(carrier) : undefined;
  const kinds = (declaration?.kinds ?? 0) & cause.kinds;
  if (!carrier || !declaration || kinds === 0 || lead.bypasses || isGuarded(lead)) return undefined;
  const def = makerOf(carrier);
  if (!def && countsArguments(lead)) return undefined;
  if (def?.op === 'call' && !mayGiveIt(lead, def, declaration)) return undefined;
  if (def?.op === 'load' && !mayLackIt(lead, def)) return undefined;
  const { name, place } = declaration;
  const note = `the declared type of ${name === '' ? 'the result' : `\`${name}\``} admits ${describeKinds(kinds)}`;
  return {
    reason: 'declared-nullable',
    kinds,
    notes: [{ ...(place ?? cause.place), note }],
  };
}

/** The platform's functions are left to the tables, which know when their nulls matter. */
function mayGiveIt(lead: Lead, call: Instr, { by }: Declaration): boolean {
  if (by === 'platform' || looksAt(lead, call, operandsOf(call)).size > 0) return false;
  return by === 'dependency' || (!isAsserted(lead, call) && lead.census.bareUsersOf(call) <= 1);
}

/** Of the project's own objects the author may know more than their type says, so there it takes more. */
function mayLackIt(lead: Lead, load: Instr): boolean {
  const { facts, census } = lead;
  const { fn } = load.block;
  const objects = facts.ofOperand(load, 0);
  if (looksAt(lead, load, operandsOf(load, 0)).size > 0) return false;
  if (objects.isOutsideData) return true;
  const isField = fn.module.typed && nameOf(fn, at(load.args, 0)) === 'this';
  const isLeftNull = (facts.ofVariable(fn, load.dst).nulls & (OWN_NULL | (isField ? UNSET : 0))) !== 0;
  const isJustSet = census.writesOf(load).some(({ block, pos }) => block.fn === fn && pos < load.pos);
  return isLeftNull && !isJustSet && !isAsserted(lead, load) && census.bareUsersOf(load) === 1;
}

/** With `!` or `as`, the author vouches for an invariant. */
function isAsserted({ site }: Lead, { block, pos, op }: Instr): boolean {
  const assertion = op === 'call' ? /[^;\n]*\)(?:!(?!=)|\s+as\b)/y : /[#\w$]+(?:!(?!=)|\s+as\b)/y;
  assertion.lastIndex = pos;
  return site.module.text[site.end] === '!' || assertion.test(block.fn.module.text);
}
