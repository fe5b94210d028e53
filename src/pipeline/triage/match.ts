/** Matches the null errors of one file to its sites. */
import { parse } from '../../frontend/parse.ts';
import type { Module, Site } from '../../ir/program.ts';
import type { SourceFile } from '../../project/project.ts';
import { meantBy, ROLES, sitesFor } from './candidates.ts';
import { CheckedFile } from './checked-file.ts';
import type { Claim } from './claims.ts';
import type { CompilerError } from './compiler-output.ts';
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

/** What stands in the way of an error that no use fits. */
const UNMATCHED: Partial<Record<Claim, Obstacle>> = {
  assignment: 'assignment',
  operand: 'operand',
  unassigned: 'unassigned',
  uninitialised: 'unassigned',
};

const NAMING_CODES = [18047, 18048, 18049];

export const blocked = (obstacle: Obstacle): Match => ({ sites: [], obstacle, isDereference: false });

export const unmatched = ({ claim }: NullError): Match => blocked(UNMATCHED[claim] ?? 'not-judged');

export const mayBeDereference = ({ claim }: NullError): boolean => claim in ROLES;

/**
 * `errors` are all those of the file that may be dereferences: each tells something of the others. The absence of one
 * tells something only if the input `isWhole`.
 */
export function matcherFor(
  source: SourceFile,
  module: Module,
  errors: readonly NullError[],
  isWhole: boolean,
): (error: NullError) => Match {
  const syntax = parse(source);
  if (!('program' in syntax)) return () => blocked('not-read');
  const file = new CheckedFile(source.text, syntax);
  // Once lines have moved, an error that still fits some expression may do so by chance.
  if (errors.some((error) => file.contradicts(error, error.claim === 'named'))) return () => blocked('stale');
  const quotesNames = errors.some(({ code }) => NAMING_CODES.includes(code));
  const callees = new Set(errors.filter(({ claim }) => claim === 'callee').map(placeOf));
  return (error) => {
    const hints = { quotesNames, sparesCallee: isWhole && !callees.has(placeOf(error)) };
    const uses = meantBy(error, error.claim, file.usesAt(error), hints);
    return uses.length === 0 ? unmatched(error) : matchUses(uses, module);
  };
}

function placeOf({ line, column }: NullError): string {
  return `${line}:${column}`;
}

function matchUses(uses: readonly Use[], module: Module): Match {
  const dereferences = uses.filter(({ role }) => role !== 'operand').map((use) => sitesFor(use, module.sites));
  if (dereferences.length === 0) return blocked('operand');
  const match = { sites: dereferences.flat(), isDereference: true };
  if (dereferences.some((sites) => sites.length === 0)) return { ...match, obstacle: 'not-judged' };
  return dereferences.length < uses.length ? { ...match, obstacle: 'ambiguous' } : match;
}
