/** Matches the null errors of one file to its expressions, and once it is lowered, to its sites. */
import type { Span } from '../../ir/program.ts';
import type { Syntax } from '../../frontend/parse.ts';
import { unwrap } from '../../frontend/syntax.ts';
import type { Module, Site } from '../../ir/program.ts';
import { isDereference, isProbed, meantBy, rolesOf, sitesFor } from './candidates.ts';
import { CheckedFile } from './checked-file.ts';
import type { Claim } from './claims.ts';
import type { CompilerError } from './compiler-output.ts';
import { mayHideUncallable, mismatchOf } from './mismatch.ts';
import type { Obstacle } from './reasons.ts';
import type { Use } from './uses.ts';

export interface NullError extends CompilerError {
  readonly claim: Claim;
}

export interface Match {
  /** All that the error may be about. */
  readonly sites: readonly Site[];
  /** Why safe sites would not make the error false. There is always one where there is no site. */
  readonly obstacle?: Obstacle;
  readonly isDereference: boolean;
}

/** What each error of a file may mean. */
export type Meanings = ReadonlyMap<NullError, readonly Use[]> | 'stale';

/** What stands in the way of an error that no use fits. */
const UNMATCHED: Partial<Record<Claim, Obstacle>> = {
  assignment: 'mismatch',
  unassigned: 'unassigned',
  uninitialised: 'unassigned',
};

const NAMING_CODES = [18047, 18048, 18049];

export const blocked = (obstacle: Obstacle): Match => ({ sites: [], obstacle, isDereference: false });

export const unmatched = ({ claim }: NullError): Match => blocked(UNMATCHED[claim] ?? 'not-judged');

export const isAboutValue = (error: NullError): boolean => rolesOf(error, error.claim).length > 0;

/**
 * `errors` are all those of the file that are about a value: each tells something of the others. The absence of one
 * tells something only if the input `isWhole`.
 */
export function meaningsOf(errors: readonly NullError[], text: string, syntax: Syntax, isWhole: boolean): Meanings {
  const file = new CheckedFile(text, syntax);
  // Once lines have moved, an error that still fits some expression may do so by chance.
  if (errors.some((error) => file.contradicts(error, error.claim === 'named'))) return 'stale';
  const quotesNames = errors.some(({ code }) => NAMING_CODES.includes(code));
  const callees = new Set(errors.filter(({ claim }) => claim === 'callee').map(placeOf));
  return new Map(
    errors.map((error) => {
      const hints = { quotesNames, sparesCallee: isWhole && !callees.has(placeOf(error)) };
      return [error, meantBy(error, error.claim, file.usesAt(error), hints)];
    }),
  );
}

function placeOf({ line, column }: NullError): string {
  return `${line}:${column}`;
}

export function probesFor(meanings: Meanings): Span[] {
  const uses = meanings === 'stale' ? [] : [...meanings.values()].flat();
  return uses.filter(isProbed).map(({ node }) => unwrap(node));
}

export function matchOf(error: NullError, meanings: Meanings, module: Module): Match {
  if (meanings === 'stale') return blocked(meanings);
  const uses = meanings.get(error) ?? [];
  if (uses.length === 0) return unmatched(error);
  const sites = uses.map((use) => sitesFor(use, module.sites));
  return { sites: sites.flat(), obstacle: obstacleOf(error, uses, sites), isDereference: uses.some(isDereference) };
}

function obstacleOf(error: NullError, uses: readonly Use[], sites: readonly Site[][]): Obstacle | undefined {
  if (uses.some(({ role }) => role === 'indirect')) return 'indirect';
  // Lowering takes some expressions apart, and never has their value. That is not the same as dead code.
  if (sites.some((ofUse) => ofUse.length === 0)) return 'not-judged';
  return mismatchOf(error)?.isOnlyNull === false || mayHideUncallable(error) ? 'more-than-null' : undefined;
}
