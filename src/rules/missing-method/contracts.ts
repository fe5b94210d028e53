/** `@respondsTo object name`, in the JSDoc of a function: each caller promises that the one responds to the other. */
import { append } from '../../ir/collections.ts';
import type { Var } from '../../ir/instructions.ts';
import { type Fn, type Mark, type Module, parameterVar, THIS } from '../../ir/program.ts';

export type Tag = Extract<Mark, { kind: 'responds-to' }>;

export interface Contract {
  readonly mark: Tag;
  readonly object: Var;
  readonly name: Var;
}

export type Contracts = ReadonlyMap<Fn, readonly Contract[]>;

export const tagsIn = (modules: readonly Module[]): Tag[] =>
  modules.flatMap(({ marks }) => [...marks.values()].filter((mark) => mark.kind === 'responds-to'));

export function contractsIn(modules: readonly Module[]): Contracts {
  const contracts = new Map<Fn, Contract[]>();
  for (const mark of tagsIn(modules)) {
    const contract = contractOf(mark);
    if (contract) append(contracts, mark.fn, contract);
  }
  return contracts;
}

/** Nothing for a tag that does not name two of its function's inputs. */
export function contractOf(mark: Tag): Contract | undefined {
  const [object, name] = mark.words.map((word) => inputNamed(mark.fn, word));
  return object === undefined || name === undefined || name === THIS || name === object
    ? undefined
    : { mark, object, name };
}

export function inputNamed({ kind, params }: Fn, word: string): Var | undefined {
  if (word === 'this') return kind === 'arrow' ? undefined : THIS;
  const index = params.findIndex(({ name }) => name === word);
  return index < 0 ? undefined : parameterVar(index);
}
