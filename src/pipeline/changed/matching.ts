/**
 * Which findings the base did not have. A fingerprint alone would not tell: it has the names of the file and the
 * function in it, and it counts the places that look the same, so that a new one above takes over that of an old one.
 */
import { append } from '../../ir/collections.ts';
import type { Finding } from '../../rules/finding.ts';

export interface Version {
  readonly findings: readonly Finding[];
  /** Empty for a line that is not there. */
  readonly lineAt: (file: string, line: number) => string;
}

type Trait = 'file' | 'fingerprint' | 'line' | 'above' | 'below' | 'cause';

/** From the surest sign that two findings are one, to the weakest. Each finding is paired once. */
const LIKENESSES: readonly (readonly Trait[])[] = [
  ['fingerprint', 'line', 'above', 'below'],
  ['file', 'line', 'cause', 'above', 'below'],
  ['fingerprint', 'line', 'cause'],
  ['file', 'line', 'cause'],
  ['fingerprint'],
  ['line', 'cause', 'above', 'below'],
  ['line', 'cause'],
];

/** Code can have moved only between files that are both `changed`. */
export function newFindings(now: Version, base: Version, changed: ReadonlySet<string>): Finding[] {
  const [fresh, gone] = [new Set(now.findings), new Set(base.findings)];
  for (const traits of LIKENESSES) {
    const staysInFile = traits.includes('file') || traits.includes('fingerprint');
    const eligible = (findings: Set<Finding>): Finding[] =>
      [...findings].filter(({ file }) => staysInFile || changed.has(file));
    const candidates = new Map<string, Finding[]>();
    for (const finding of eligible(gone)) append(candidates, keyOf(finding, base, traits), finding);
    for (const finding of eligible(fresh)) {
      const twin = candidates.get(keyOf(finding, now, traits))?.shift();
      if (twin && gone.delete(twin)) fresh.delete(finding);
    }
  }
  return [...fresh];
}

function keyOf(finding: Finding, { lineAt }: Version, traits: readonly Trait[]): string {
  const { rule, verdict, access, expression, property, file, line, fingerprint, cause } = finding;
  const values: Record<Trait, string> = {
    file,
    fingerprint,
    line: squeezed(lineAt(file, line)),
    above: squeezed(lineAt(file, line - 1)),
    below: squeezed(lineAt(file, line + 1)),
    cause: cause ? squeezed(lineAt(cause.file, cause.line)) : '',
  };
  return JSON.stringify([rule, verdict, access, squeezed(expression), property, traits.map((trait) => values[trait])]);
}

const squeezed = (text: string): string => text.replace(/\s+/g, '');
