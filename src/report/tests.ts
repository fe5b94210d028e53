/** What `generate` and `confirm` say of the tests that they have written. */
import type { ConfirmResult, GenerateResult, TestsResult } from '../pipeline/tests-result.ts';
import { detailOf, headingOf } from './detail.ts';
import { joinBlocks, type Page } from './page.ts';
import { visible } from './visible.ts';
import { counted, placeOf } from './words.ts';

export function formatGenerated(result: GenerateResult, { paint }: Page): string {
  const { files, tests, blocks } = result;
  if (tests === 0)
    return joinBlocks([[paint('strong', 'No test was written: no call did the same each time, within the limits.')]]);
  const share =
    blocks.all === 0
      ? ''
      : `, reaching ${Math.floor((100 * blocks.reached) / blocks.all)}% of ${counted(blocks.all, 'block')}`;
  return joinBlocks([
    files.map(visible),
    [
      paint('faint', repeatOf(result)),
      paint('strong', `Wrote ${counted(tests, 'test')} for ${RUNNERS[result.runner]}${share}.`),
    ],
  ]);
}

export function formatConfirmed(result: ConfirmResult, page: Page): string {
  const { paint } = page;
  const { findings, aimed, tests } = result;
  const all = aimed.likely + aimed.unproven;
  if (all === 0) return joinBlocks([[paint('strong', 'Nothing to confirm: no finding is likely or unproven.')]]);
  const confirmed = findings.flatMap(({ test, ...finding }) =>
    test === undefined
      ? []
      : [
          [
            headingOf(finding, paint),
            ...detailOf(finding, page),
            `  The failing test: ${paint('strong', visible(test))}`,
          ],
        ],
  );
  const left = findings
    .filter(({ test }) => test === undefined)
    .map((finding) => `${paint('likely', 'likely')}  ${placeOf(finding)}  not triggered`);
  const outcome = `Confirmed ${tests} of ${counted(all, 'finding')} (${aimed.likely} likely, ${aimed.unproven} unproven).`;
  return joinBlocks([
    ...confirmed,
    left,
    [paint('faint', repeatOf(result)), paint(tests > 0 ? 'confirmed' : 'strong', outcome)],
  ]);
}

export const RUNNERS = { node: 'node:test', vitest: 'Vitest', jest: 'Jest' };

const repeatOf = ({ seed, steps }: TestsResult): string => `\`--seed ${seed} --steps ${steps}\` gives the same again.`;
