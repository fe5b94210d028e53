/** What an exploration has found, as plain data. */
import { Browser } from '../../runtime/visit/browser.ts';
import { withCarried } from '../../runtime/visit/carries.ts';
import type { Request } from '../../runtime/visit/request.ts';
import { hintFor } from '../../testgen/web/app/refusals.ts';
import type { Fault } from '../../testgen/web/oracle/fault.ts';
import type { Flaw } from '../../testgen/web/oracle/markup.ts';
import { curlOf } from '../../testgen/web/output/curl.ts';
import type { Driver, Parts } from '../../testgen/web/search/driver.ts';
import { onFields } from '../../testgen/web/search/minimise.ts';
import { type Failure, HANG } from '../../testgen/web/search/replay.ts';
import { wordingOf } from '../../testgen/web/solver/wording.ts';
import type { ExploreResult, WebFailure, WebRequest } from '../explore-result.ts';

const [BEFORE, AFTER] = [30, 70];
const MOST_REFUSALS = 5;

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

export function remarksOn(
  { parts: { app, sources, stage }, localPorts }: Driver,
  unrepeated: readonly Fault[],
  hasReset: boolean,
): string[] {
  const refusals = [...app.refusals.values()];
  const stores = [...localPorts].filter((port) => port !== app.port && !hasReset);
  const isBlind = sources.covered.size === 0 && stage.counts.starts > 0;
  const lost = unrepeated.filter(({ kind }) => kind !== 'hang');
  const places = lost.map(({ place, message }) => (place ? `${place.file}:${place.line}` : message));
  return [
    ...(isBlind
      ? [
          'the app ran none of the sources, so there were no path constraints; if it runs a build of them, build in the command',
        ]
      : []),
    ...refusals
      .slice(0, MOST_REFUSALS)
      .map((refusal) => `${hintFor(refusal)}; what failed for that reason is not reported`),
    ...(refusals.length > MOST_REFUSALS ? [`and ${refusals.length - MOST_REFUSALS} more refusals`] : []),
    ...(stores.length > 0
      ? [
          `the app used port ${stores.join(', ')} of this machine; what the requests changed there stays, unless --reset puts it back`,
        ]
      : []),
    ...(lost.length > 0 ? [`left out, since a fresh process did not fail there again: ${places.join(', ')}`] : []),
  ];
}
