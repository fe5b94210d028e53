/**
 * The format of a baseline: JSON Lines, a header and then one report a line, sorted. No line has a position, a count or a comma
 * that depends on another, so that git merges the changes of two branches.
 */
import { parseJson } from '../../project/json.ts';
import { UsageError } from '../../project/usage-error.ts';
import { IDENTITY_DIGITS } from '../../rules/fingerprint.ts';

export interface Entry {
  /** Relative to the baseline's folder. */
  readonly file: string;
  readonly rule: string;
  readonly fingerprint: string;
  /** For the reader alone. */
  readonly code: string;
  /** Only a run reports it. */
  readonly run?: true;
}

const VERSION = 1;
const KIND = 'nullius baseline';
const FINGERPRINT = new RegExp(`^[0-9a-f]{${IDENTITY_DIGITS}}$`);
const CONFLICT = /^(?:<{7}|={7}|>{7}|\|{7})/;

export function formatBaseline(entries: readonly Entry[]): string {
  const lines = entries.map(({ file, rule, fingerprint, code, run }) =>
    JSON.stringify({ file, rule, fingerprint, code, run }),
  );
  return `${[JSON.stringify({ kind: KIND, version: VERSION }), ...lines.sort()].join('\n')}\n`;
}

/** A file that is about to be written anew may have the marks of a merge conflict. */
export function parseBaseline(name: string, text: string, allowsConflicts: boolean): Entry[] {
  const lines = text.split(/\r\n?|\n/).map((line, index) => ({ line, where: `${name}: line ${index + 1}` }));
  const conflict = allowsConflicts ? undefined : lines.find(({ line }) => CONFLICT.test(line));
  if (conflict)
    throw new UsageError(`${conflict.where} has a merge conflict; keep both sides, or run with --update-baseline`);
  const rows = lines
    .filter(({ line }) => line.trim() !== '' && !CONFLICT.test(line))
    .map(({ line, where }) => ({ json: parseJson(line), where }));
  const headers = rows.filter(({ json }) => json?.kind === KIND);
  if (rows.length > 0 && headers.length === 0) throw new UsageError(`${name} is not a baseline of nullius`);
  const strange = headers.find(({ json }) => json?.version !== VERSION);
  if (strange)
    throw new UsageError(
      `${name} has format version ${JSON.stringify(strange.json?.version)}, which needs a newer nullius`,
    );
  return rows
    .filter(({ json }) => json?.kind !== KIND)
    .map(({ json, where }) => {
      if (!isEntry(json)) throw new UsageError(`${where} is not an entry of a baseline`);
      return json;
    });
}

function isEntry(json: unknown): json is Entry {
  const { file, rule, fingerprint, code } = (json ?? {}) as Record<string, unknown>;
  return (
    [file, rule, code].every((text) => typeof text === 'string') &&
    typeof fingerprint === 'string' &&
    FINGERPRINT.test(fingerprint)
  );
}
