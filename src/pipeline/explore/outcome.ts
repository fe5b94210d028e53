/** What an exploration has found, as plain data. */
import { Browser } from '../../runtime/visit/browser.ts';
import { withCarried } from '../../runtime/visit/carries.ts';
import type { Request } from '../../runtime/visit/request.ts';
import type { Flaw } from '../../testgen/web/oracle/markup.ts';
import { curlOf } from '../../testgen/web/output/curl.ts';
import type { Parts } from '../../testgen/web/search/driver.ts';
import { onFields } from '../../testgen/web/search/minimise.ts';
import { type Failure, HANG } from '../../testgen/web/search/replay.ts';
import { wordingOf } from '../../testgen/web/solver/wording.ts';
import type { ExploreResult, WebFailure, WebRequest } from '../explore-result.ts';

const [BEFORE, AFTER] = [30, 70];

export function linesPctOf(files: ExploreResult['files']): number {
  const total = (key: 'covered' | 'all'): number => files.reduce((sum, file) => sum + file[key], 0);
  return Math.round((1000 * total('covered')) / (total('all') || 1)) / 10;
}

export function flawOf({ fault, replay }: Failure, { oracle }: Parts): Flaw | undefined {
  if (fault.kind !== 'html' || !replay) return undefined;
  const flaws = oracle.flawsOf(replay);
  return (
    flaws.find(([{ key }]) => key === fault.key) ?? flaws.find(([{ message }]) => message === fault.message)
  )?.[1];
}

export function failureOf(failure: Failure, flaw: Flaw | undefined, { app }: Parts): WebFailure {
  const { fault, count, requests, constraint, original, replay } = failure;
  const responses = replay?.after.browser.responses ?? [];
  const fieldsIn = (all: readonly Request[]): number => all.reduce((sum, { fields }) => sum + fields.length, 0);
  const excerpt = flaw && replay?.reply.body.slice(Math.max(0, flaw.offset - BEFORE), flaw.offset + AFTER);
  return {
    kind: fault.kind,
    message: fault.message,
    ...fault.place,
    count,
    requests: requests.map((request, index) => requestOf(withCarried(request, responses.slice(0, index)))),
    conditions: [...new Set(constraint.map(wordingOf))],
    curl: curlOf(requests, {
      origin: app.origin,
      responses,
      seconds: replay?.reply.ending === 'silent' ? HANG / 1000 : undefined,
    }),
    replayed: replay !== undefined,
    sizes: {
      requests: { before: original.requests.length, after: requests.length },
      fields: { before: fieldsIn(original.requests), after: fieldsIn(requests) },
      conditions: { before: onFields(original).length, after: constraint.length },
    },
    ...(excerpt && { excerpt: excerpt.replace(/\s+/g, ' ').trim() }),
  };
}

function requestOf(request: Request): WebRequest {
  const { headers, ...rest } = new Browser().outgoing(request);
  return {
    ...rest,
    headers: Object.fromEntries(Object.entries(headers).filter(([name]) => name !== 'accept' && name !== 'user-agent')),
  };
}
