/** Signs that an object may get a method from code that is not read, such as a polyfill or a newer platform. */
import type { Facts } from '../../facts/facts.ts';
import { usesOf } from '../../facts/structure.ts';
import type { Value } from '../../facts/value.ts';
import type { Instr } from '../../ir/instructions.ts';
import { mentionsOf } from './typos.ts';

const BARE_IMPORT = /^import ?['"]/;
const STYLESHEET = /\.(?:s?css|sass|less)$/;

/** Whether the project tests for the member somewhere, on such an object. A flag may carry the answer to the call. */
export function isTestedFor(facts: Facts, object: Value, key: string): boolean {
  const ancestors = facts.lookups.ancestorsOf(object);
  const isAkin = (other: Value): boolean =>
    ancestors.includes(other) || (other.collection !== undefined && other.collection === object.collection);
  const isTested = ({ block: { fn }, dst }: Instr): boolean =>
    usesOf(fn, dst).some(({ instr, block }) => (instr ? instr.op === 'test' : block.end.op === 'branch'));
  return mentionsOf(facts, key).some(
    (read) => read.op === 'load' && isTested(read) && facts.ofOperand(read, 0).values.some(isAkin),
  );
}

/** Whether the object is of a built-in class, and a package is loaded for nothing but its effects. */
export function mayBePatched({ program }: Facts, object: Value): boolean {
  return (
    (object.sort === 'primitive' || object.collection !== undefined) &&
    [...program.imports].some(([instr, { kind }]) => kind === 'dependency' && isForEffect(instr))
  );
}

function isForEffect(load: Instr): boolean {
  if (load.op !== 'import' || STYLESHEET.test(load.specifier)) return false;
  const { fn } = load.block;
  if (load.style === 'require') return usesOf(fn, load.dst).length === 0;
  return load.style === 'run' && BARE_IMPORT.test(fn.module.text.slice(load.pos, load.pos + 'import "'.length));
}
