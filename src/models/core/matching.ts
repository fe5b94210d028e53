/** The rows of the methods that take a regular expression, for one whose text is known. */
import { cached } from '../../ir/collections.ts';
import type { Flow, FunctionModel } from '../model.ts';
import type { Pattern } from '../patterns.ts';
import { COUNT, type Match } from '../refinements.ts';
import { arrayOf, iteratorOf, pure } from '../rows.ts';

export const NOTHING_MATCHES = 'when nothing matches';

const METHODS = ['exec', 'match', 'matchAll', 'split', 'replace', 'replaceAll'] as const;
export type MatchingMethod = (typeof METHODS)[number];

export const isMatchingMethod = (name: string): name is MatchingMethod => METHODS.some((method) => method === name);

const rows = new Map<string, FunctionModel>();

/** Patterns that are alike in all that matters share a row. `isLimited` is whether `split` may be given a limit. */
export function matchingRow(method: MatchingMethod, pattern: Pattern, isLimited: boolean): FunctionModel {
  const key = JSON.stringify([method, { ...pattern, text: undefined }, isLimited]);
  return cached(rows, key, () => rowOf(method, pattern, isLimited));
}

function rowOf(method: MatchingMethod, pattern: Pattern, isLimited: boolean): FunctionModel {
  const groups = pattern.groups.map(({ isCertain }) => groupOf(isCertain));
  switch (method) {
    case 'exec':
      return finding(pattern, matchOf(pattern));
    case 'match':
      return finding(pattern, pattern.isGlobal ? { first: ['string'], others: ['string'] } : matchOf(pattern));
    case 'matchAll':
      return pure(iteratorOf(matchOf(pattern)));
    case 'split': {
      const others = groupOf(pattern.groups.every(({ isCertain }) => isCertain));
      return pure(isLimited || pattern.shortest === 0 ? arrayOf(...others) : { first: ['string'], others });
    }
    default: {
      const names: Flow[][] = pattern.groups.some(({ name }) => name) ? [[{ instance: 'RegExp.groups' }]] : [];
      return {
        returns: ['string'],
        calls: [{ callee: 1, with: [['string'], ...groups, [COUNT], ['string'], ...names] }],
      };
    }
  }
}

const groupOf = (isCertain: boolean): Flow[] => (isCertain ? ['string'] : ['string', 'undefined']);

function finding({ matchesAnything, isStateful }: Pattern, found: Flow): FunctionModel {
  return matchesAnything && !isStateful ? pure(found) : { returns: [found, 'null'], when: NOTHING_MATCHES };
}

function matchOf({ groups }: Pattern): Match {
  return {
    tuple: [['string'], ...groups.map(({ isCertain }) => groupOf(isCertain))],
    named: new Map(groups.flatMap(({ name, isCertain }) => (name ? [[name, groupOf(isCertain)] as const] : []))),
  };
}
