/** The text of `mutability`: a line for each parameter, then the `readonly` ones that are changed. */
import type { MutabilityResult, ParameterMutability } from '../pipeline/mutability-result.ts';
import type { Location } from '../rules/finding.ts';
import { joinBlocks, type Page } from './page.ts';
import { visible } from './visible.ts';
import { counted, placeOf } from './words.ts';

const ROLES = { mutable: 'warning', immutable: 'safe', unknown: 'faint' } as const;
const WIDEST_LABEL = 44;

export function formatMutability(result: MutabilityResult, page: Page): string {
  const byFile = new Map<string, ParameterMutability[]>();
  for (const parameter of result.parameters) {
    if (!byFile.get(parameter.file)?.push(parameter)) byFile.set(parameter.file, [parameter]);
  }
  const broken = result.parameters.filter(({ readonly, mutability }) => readonly && mutability === 'mutable');
  return joinBlocks([
    ...Array.from(byFile, ([file, parameters]) => [page.paint('strong', visible(file)), ...rowsOf(parameters, page)]),
    ...broken.map((parameter) => findingOf(parameter, page)),
    result.skipped.map(({ file, reason }) => `${page.paint('warning', 'skipped')}  ${visible(`${file}: ${reason}`)}`),
    summaryOf(result),
  ]);
}

const labelOf = (parameter: ParameterMutability): string => visible(`${parameter.function}(${parameter.name})`);

function rowsOf(parameters: readonly ParameterMutability[], { paint }: Page): string[] {
  const width = Math.min(
    WIDEST_LABEL,
    parameters.reduce((most, one) => Math.max(most, labelOf(one).length), 0),
  );
  const digits = String(parameters.at(-1)?.line).length;
  return parameters.map((parameter) => {
    const { line, mutability } = parameter;
    const answer = paint(ROLES[mutability], mutability.padEnd('immutable'.length));
    return `  ${String(line).padStart(digits)}  ${labelOf(parameter).padEnd(width)}  ${answer}  ${reasonOf(parameter)}`;
  });
}

function findingOf(parameter: ParameterMutability, { paint }: Page): string[] {
  const [name, fn] = [visible(parameter.name), visible(parameter.function)];
  return [
    `${paint('likely', 'readonly')}  ${placeOf(parameter)}`,
    `\`${name}\` is declared readonly, but ${fn} changes it or what it holds: ${reasonOf(parameter)}.`,
  ];
}

function reasonOf(parameter: ParameterMutability): string {
  const { reason, at, through, stage, observed } = parameter;
  const place = (where: Location | undefined): string =>
    where === undefined ? 'an unknown place' : where.file === parameter.file ? `line ${where.line}` : placeOf(where);
  const via = through && place(through) !== place(at) ? `, by way of ${place(through)}` : '';
  const run = observed?.calls ? `${counted(observed.calls, 'call')} covering ${observed.blocksPct}% of its blocks` : '';
  const doubt = `${via}${run && `; unchanged in ${run}`}`;
  switch (reason) {
    case 'written':
      return `written at ${place(at)}`;
    case 'passed-on':
      return `${stage === 'propagation' ? 'written' : 'changed in the run as the parameter'} at ${place(at)}${via}`;
    case 'changed-in-run':
      return `changed in the run, probably at ${place(at)}${via}`;
    case 'passed-in-run':
      return 'passed to a mutable parameter in the run';
    case 'never-written':
      return 'no write reaches it';
    case 'unchanged-in-run':
      return `unchanged in ${run}`;
    case 'passed-to-unchanged':
      return 'only passed to parameters that the run left unchanged';
    case 'possible-write':
      return `may be written at ${place(at)}${doubt}`;
    case 'outside-code':
      return `reaches code that was not read at ${place(at)}${doubt}`;
    case 'dynamic-code':
      return `within reach of eval, with, a proxy or \`arguments\` at ${place(at)}${doubt}`;
    case 'too-large':
      return `the function at ${place(at)} is too tangled to follow${doubt}`;
  }
}

function summaryOf({ summary, parameters, run }: MutabilityResult): string[] {
  const { files, mutable, immutable, unknown, readonlyChanged } = summary;
  const counts = `${mutable} mutable, ${immutable} immutable, ${unknown} unknown`;
  return [
    `${counted(parameters.length, 'parameter')} in ${counted(files, 'file')}: ${counts}.`,
    ...(readonlyChanged > 0
      ? [`${counted(readonlyChanged, 'readonly parameter is', 'readonly parameters are')} changed.`]
      : []),
    ...(unknown > 0 && !run ? ['A run can settle more: nullius mutability -- npm test'] : []),
  ];
}
