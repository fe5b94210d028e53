/** An argument that one of Node's emitters does not always pass to its listeners. */
import type { Facts } from '../../../facts/facts.ts';
import { usesOf } from '../../../facts/structure.ts';
import type { Instr } from '../../../ir/instructions.ts';
import { NULL, UNDEFINED } from '../../../ir/kinds.ts';
import { baseOf, defOf, instrsOf, type Module } from '../../../ir/program.ts';
import { type ListenerArgument, optionalListenerArguments } from '../../../models/node/listeners.ts';
import type { Carrier } from './carriers.ts';
import type { Evidence, Lead } from './lead.ts';

const REGISTERING = /^(?:on|once|addListener|prepend(?:Once)?Listener)$/;

export function weighListener({ facts, cause }: Lead): Evidence | undefined {
  const argument = cause.term.tag === 'variable' ? absentArgumentOf(facts, cause.term) : undefined;
  const kinds = argument ? (argument.kinds === 'null' ? NULL : UNDEFINED) & cause.kinds : 0;
  if (!argument || kinds === 0) return undefined;
  return {
    reason: 'library-null',
    kinds,
    notes: [{ ...cause.place, note: `Node passes ${argument.kinds} here ${argument.when}` }],
  };
}

export function absentArgumentOf(facts: Facts, { fn, variable }: Carrier): ListenerArgument | undefined {
  if (defOf(fn, variable)) return undefined;
  const uses = fn.creations.flatMap(({ block, dst }) => usesOf(block.fn, dst));
  return uses
    .flatMap(({ instr }) => (instr?.op === 'call' && REGISTERING.test(instr.text) ? argumentsFor(facts, instr) : []))
    .find(({ index }) => index === baseOf(fn, variable) - 1);
}

function argumentsFor(facts: Facts, registration: Instr): ListenerArgument[] {
  const event = defOf(registration.block.fn, registration.args[2] ?? 0);
  if (event?.op !== 'const' || typeof event.value !== 'string') return [];
  const { values, isForeign } = facts.ofOperand(registration, 1);
  const moduleOf = (owner: string | undefined): string | undefined => owner?.split('.')[0];
  const mayEmit = ({ owner }: ListenerArgument): boolean =>
    values.some((emitter) => moduleOf(emitter.owner) === moduleOf(owner)) ||
    (isForeign && imports(facts, registration.block.fn.module, moduleOf(owner)));
  return optionalListenerArguments(event.value).filter(mayEmit);
}

/** An emitter of unknown origin is taken to be of the module that its file imports. */
function imports(facts: Facts, { functions }: Module, owner: string | undefined): boolean {
  return functions.slice(0, 1).some((top) =>
    [...instrsOf(top)].some((instr) => {
      const target = facts.imported(instr);
      return target?.kind === 'builtin' && target.owner === owner;
    }),
  );
}
