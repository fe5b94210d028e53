/** A ref of React that starts out empty is still so in the first render. One that React fills is empty again in a clean-up. */
import { importedName } from '../../../facts/events/imported.ts';
import { at } from '../../../ir/collections.ts';
import { defOf, exitsOf, type Fn } from '../../../ir/program.ts';
import { placeOf } from '../../../refute/formula.ts';
import { guardsWithin } from './guards.ts';
import type { Evidence, Lead } from './lead.ts';

export function weighRef(lead: Lead): Evidence | undefined {
  const { facts, census, cause, instr } = lead;
  const [read] = lead.makers;
  const [ref, other] = read?.op === 'load' && read.key === 'current' ? facts.ofOperand(read, 0).values : [];
  const made = ref?.isRef && !other ? ref.origin : undefined;
  if (!read || !made || read.block.fn !== instr.block.fn || guardsWithin(instr.block).length > 0) return undefined;
  const isEmpty = made.args.length === 2 || defOf(made.block.fn, at(made.args, 2))?.op === 'const';
  if (!isEmpty || lead.bypasses || 'source' in cause) return undefined;
  const stores = census.writesOf(read);
  if (made.block.fn === read.block.fn && stores.every(({ block }) => block.fn !== made.block.fn)) {
    const notes = [{ ...placeOf(made), note: 'the ref is empty until the first render has ended' }];
    return { reason: 'runs-too-early', kinds: cause.kinds, notes };
  }
  if (!ref?.isEscaped || stores.length > 0 || !isCleanUp(lead, read.block.fn)) return undefined;
  const notes = [
    { ...placeOf(made), note: 'React empties the ref when its element goes' },
    { module: read.block.fn.module, pos: read.block.fn.pos, note: 'the clean-up of the effect runs after that' },
  ];
  return { reason: 'interleaving', kinds: cause.kinds, notes };
}

/** The clean-up of a layout effect comes earlier. */
function isCleanUp({ facts }: Lead, fn: Fn): boolean {
  const effect = fn.parent;
  const call = effect && facts.order.registrationOf(effect)?.call;
  if (!effect || !call || importedName(call.block.fn, at(call.args, 0)) !== 'react:useEffect') return false;
  return exitsOf(effect).some(({ end }) => end.op === 'return' && defOf(effect, end.value) === fn.creations[0]);
}
