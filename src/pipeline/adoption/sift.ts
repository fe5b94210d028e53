/** The last step of a check: what comments and the baseline have suppressed is counted, and no longer listed. */
import { keyOf } from '../../rules/ignores.ts';
import type { CheckResult } from '../check-result.ts';
import { noticesOf } from '../summary.ts';
import { isReport } from '../units/part.ts';

export function sifted({ notices = [], ...result }: CheckResult, all: boolean, stale = 0): CheckResult {
  const hidden = result.findings.filter(({ suppressed }) => suppressed);
  const used = new Set(hidden.filter(({ verdict }) => verdict !== 'assumed').map(keyOf));
  const open = notices.filter(({ file, covers }) => !covers || !used.has(keyOf({ file, ...covers })));
  const countOf = (by: string): number =>
    hidden.filter((found) => isReport(found) && found.suppressed?.by === by).length;
  const suppressed = { comment: countOf('comment'), baseline: countOf('baseline'), stale };
  return {
    ...result,
    findings: result.findings.filter(
      (found) => all || (found.suppressed ? result.shard !== undefined : isReport(found)),
    ),
    ...noticesOf(open),
    ...(Object.values(suppressed).some((count) => count > 0) && { suppressed }),
  };
}
