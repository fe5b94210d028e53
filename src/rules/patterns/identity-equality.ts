import type { Facts } from '../../facts/facts.ts';
import type { Value } from '../../facts/value.ts';
import { INDEX, type Instr } from '../../ir/instructions.ts';
import { type Call, placeOfCall } from './calls.ts';
import { instrsIn, type Pattern, type Warning } from './pattern.ts';

const SEARCHES = new Set(['includes', 'indexOf', 'lastIndexOf', 'add', 'has', 'delete', 'get', 'set', 'Set']);
/** A weak collection is about identity by design. */
const BY_IDENTITY = /^(?:(?:Array|Set|Map)\.prototype\.\w+|Set|a method named (?:includes|indexOf|lastIndexOf))$/;

export const identityEquality: Pattern = {
  rule: 'identity-equality',
  clue: 'an instance gets here',
  hint: 'Search with `equals`, or use a key that equal objects share.',
  find(facts, modules) {
    if (facts.classes.methodsNamed('equals').length === 0) return [];
    return instrsIn(modules, isSearch).flatMap((call) => warnOf(facts, call));
  },
};

const isSearch = (instr: Instr): instr is Call =>
  instr.op === 'call' && SEARCHES.has(instr.text) && instr.args.length > (instr.spread ? 3 : 2);

function warnOf(facts: Facts, call: Call): Warning[] {
  if (!facts.graph.builtinsAt(call).some(({ callee }) => BY_IDENTITY.test(callee.name))) return [];
  const isList = call.kind === 'new';
  const given = facts.ofOperand(call, 2);
  const hasEquals = (value: Value): boolean =>
    value.constructedBy !== undefined && facts.classes.hasOwnMember(value, 'equals');
  const instance = (isList ? given.property(INDEX) : given).values.find(hasEquals);
  if (!instance) return [];
  const name = instance.constructedBy?.name ? `\`${instance.constructedBy.name}\`` : 'the class';
  const investigate: Warning['investigate'] = (spots) =>
    spots.direct(call, { sees: 'equatable', isList }, 'an object with `equals` was passed here');
  const message = `\`${call.text}\` compares by identity, and ignores the \`equals\` of ${name}`;
  return [{ ...placeOfCall(call), message, investigate }];
}
