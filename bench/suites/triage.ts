/** The mature packages under the compiler's strictest null checks: how many of its errors are proved false? */
import { tell } from '../../src/cli/streams.ts';
import type { TriagedError } from '../../src/pipeline/triage/result.ts';
import { inCopyOf } from '../copies.ts';
import { percent, triageFigures } from '../figures.ts';
import { labelOf, packagesNamed, type Subject } from '../lists.ts';
import { table, tenths, whole } from '../markdown.ts';
import { run } from '../process.ts';
import { triageIn } from '../product.ts';
import { compilerIn } from '../rivals.ts';

const COUNTS = ['Null errors', 'On dereferences', 'False', 'Real', 'Undecided'];
const HEADINGS = ['Package', ...COUNTS, '% false', '"Possibly" errors', '% of these false'];

export function triage(filter: string, pretty: boolean): string[] {
  const results = packagesNamed(filter).map((subject) => ({ subject, errors: errorsOf(subject, pretty) }));
  const all = results.flatMap(({ errors }) => errors);
  return table(HEADINGS, [...results.map(({ subject, errors }) => rowOf(labelOf(subject), errors)), rowOf('All', all)]);
}

function errorsOf(subject: Subject, pretty: boolean): TriagedError[] {
  tell(`compiling and triaging ${labelOf(subject)}`);
  return inCopyOf(subject, (cwd) => {
    const compiler = [...compilerIn(cwd, subject, { noUncheckedIndexedAccess: true }), '--pretty', String(pretty)];
    return triageIn(cwd, run(process.execPath, compiler, { cwd, worstStatus: 2 })).errors;
  });
}

function rowOf(name: string, errors: readonly TriagedError[]): string[] {
  const figures = triageFigures(errors);
  return [
    name,
    ...[figures.errors, figures.dereferences, figures.false, figures.real, figures.undecided].map(whole),
    tenths(percent(figures.false, figures.errors)),
    whole(figures.possibly),
    tenths(percent(figures.possiblyFalse, figures.possibly)),
  ];
}
