/** The mature packages under the compiler's strictest null checks: how many of its errors are proved false? */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tell } from '../../src/cli/streams.ts';
import type { TriagedError } from '../../src/pipeline/triage/result.ts';
import { inCopyOf } from '../copies.ts';
import { percent, triageFigures } from '../figures.ts';
import { labelOf, packagesNamed, type Subject } from '../lists.ts';
import { table, tenths, whole } from '../markdown.ts';
import { run } from '../process.ts';
import { CHECKOUT, triageIn } from '../product.ts';

const COUNTS = ['Null errors', 'On dereferences', 'False', 'Real', 'Undecided'];
const HEADINGS = ['Package', ...COUNTS, '% false', '"Possibly" errors', '% of these false'];

/** Not `tsconfig.json`, which nullius would read as the package's own. */
const CONFIGURATION = 'compiler.json';

const COMPILER_OPTIONS = {
  strict: true,
  noUncheckedIndexedAccess: true,
  allowJs: true,
  checkJs: true,
  noEmit: true,
  skipLibCheck: true,
  target: 'esnext',
  module: 'preserve',
  types: ['node'],
  typeRoots: [join(CHECKOUT, 'node_modules/@types')],
};

export function triage(filter: string, pretty: boolean): string[] {
  const results = packagesNamed(filter).map((subject) => ({ subject, errors: errorsOf(subject, pretty) }));
  const all = results.flatMap(({ errors }) => errors);
  return table(HEADINGS, [...results.map(({ subject, errors }) => rowOf(labelOf(subject), errors)), rowOf('All', all)]);
}

function errorsOf(subject: Subject, pretty: boolean): TriagedError[] {
  tell(`compiling and triaging ${labelOf(subject)}`);
  return inCopyOf(subject, (cwd) => {
    writeFileSync(
      join(cwd, CONFIGURATION),
      JSON.stringify({ compilerOptions: COMPILER_OPTIONS, include: subject.roots }),
    );
    const compiler = [
      join(CHECKOUT, 'node_modules/typescript/bin/tsc'),
      '-p',
      CONFIGURATION,
      '--pretty',
      String(pretty),
    ];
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
