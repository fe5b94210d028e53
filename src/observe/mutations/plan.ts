/** What a run is to watch, as plain data. */
import {
  PROBES_PER_PARAMETER,
  type WatchedFile,
  type WatchedFunction,
  type WatchedParameter,
} from '../../runtime/mutations/layout.ts';

export interface PlannedParameter extends WatchedParameter {
  /** In the binding graph. */
  readonly root: number;
}

export interface PlannedFunction extends WatchedFunction {
  readonly pos: number;
  readonly parameters: readonly PlannedParameter[];
}

export interface PlannedFile extends WatchedFile {
  readonly path: string;
  /** As it was analysed. */
  readonly text: string;
  readonly functions: readonly PlannedFunction[];
}

/** A file's number is its index. */
export type Plan = readonly PlannedFile[];

/** A function with its parameters that are mutable or unclassified. */
export interface Wish extends Pick<PlannedFunction, 'pos' | 'isGenerator' | 'blocks'> {
  readonly parameters: readonly (Omit<PlannedParameter, 'probe'> & { readonly isMutable: boolean })[];
}

export function planFile({ path, text }: Pick<PlannedFile, 'path' | 'text'>, wishes: readonly Wish[]): PlannedFile {
  let probeCount = 0;
  const reserve = (count: number): number => (probeCount += count) - count;
  const functions = wishes.map(({ pos, isGenerator, ...wish }) => {
    const parameters = wish.parameters.map(({ root, index, isRest, isMutable }) => {
      return { root, index, isRest, probe: isMutable ? undefined : reserve(PROBES_PER_PARAMETER) };
    });
    const blocks = parameters.some(({ probe }) => probe !== undefined) ? wish.blocks : 0;
    return { pos, isGenerator, parameters, blocks, firstBlock: reserve(blocks) };
  });
  return { path, text, functions, probeCount };
}

/** What the runtime needs of it. */
export const watchedIn = (plan: Plan): WatchedFile[] =>
  plan.map(({ functions, probeCount }) => ({ functions, probeCount }));
