import type { Facts } from '../../facts/facts.ts';
import { at } from '../../ir/collections.ts';
import { INDEX, type Instr } from '../../ir/instructions.ts';
import type { Fn } from '../../ir/program.ts';
import { type Call, isOnOutsideList, placeOfCall } from './calls.ts';
import { instrsIn, type Pattern, type Warning } from './pattern.ts';
import { mayBeGivenObject } from './results.ts';

const OF_LISTS = ['includes', 'indexOf', 'lastIndexOf'];
const SEARCHES = new Set([...OF_LISTS, 'add', 'has', 'delete', 'get', 'set', 'Set', 'Map']);
/** A weak collection is about identity by design. */
const BY_IDENTITY = /^(?:(?:Array|Set|Map)\.prototype\.\w+|Set|Map|a method named (?:includes|indexOf|lastIndexOf))$/;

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
  const isBuiltin = facts.graph.builtinsAt(call).some(({ callee }) => BY_IDENTITY.test(callee.name));
  if (!isBuiltin && !(OF_LISTS.includes(call.text) && isOnOutsideList(facts, call))) return [];
  const given = call.kind !== 'new' ? 'value' : call.text === 'Map' ? 'entries' : 'elements';
  const classes = [...classesAt(facts, call, given), ...(given === 'value' ? classesFromOutside(facts, call) : [])];
  if (classes.length === 0) return [];
  const [only, other] = new Set(classes.map(({ name }) => name));
  const name = only && !other ? `\`${only}\`` : 'the object';
  const investigate: Warning['investigate'] = (spots) =>
    spots.direct(call, { sees: 'equatable', given }, 'an object with `equals` was passed here');
  const message = `\`${call.text}\` compares by identity, and ignores the \`equals\` of ${name}`;
  return [{ ...placeOfCall(call), message, investigate }];
}

function classesAt(facts: Facts, call: Call, given: 'value' | 'elements' | 'entries'): Fn[] {
  const argument = facts.ofOperand(call, 2);
  const compared = given === 'value' ? argument : argument.property(INDEX);
  const { values } = given === 'entries' ? compared.property('0') : compared;
  return values.flatMap((value) =>
    value.constructedBy && facts.classes.hasOwnMember(value, 'equals') ? [value.constructedBy] : [],
  );
}

/** Outside code can make an instance of a public class, and pass it to a public function. */
function classesFromOutside(facts: Facts, { block: { fn }, args }: Call): Fn[] {
  if (!mayBeGivenObject(facts, fn, at(args, 2))) return [];
  return facts.classes.methodsNamed('equals').flatMap(({ owner }) => (owner.isPublic ? [owner.constructor] : []));
}
