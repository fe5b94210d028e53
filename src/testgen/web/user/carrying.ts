/** Finds where the app has handed out the random-looking values of a request, so that a later run can take fresh ones from there. */
import { valuesAfter } from '../../../runtime/visit/carries.ts';
import type { Carry, Field, Request } from '../../../runtime/visit/request.ts';
import { looksRandom } from '../../../runtime/web/masks.ts';

const CONTEXT = 32;
const BEARER_TOKEN = /"(?:access_?[tT]oken|token|jwt)"\s*:\s*"([\w~+/=.-]{8,})"/;
const CREDENTIALS: readonly (readonly [pattern: RegExp, header: string, scheme: string])[] = [
  [BEARER_TOKEN, 'authorization', 'Bearer '],
  [/<meta name="_?csrf[\w-]*" content="([\w~+/=.-]{8,})"/i, 'x-csrf-token', ''],
  [/^set-cookie: XSRF-TOKEN=([\w~+/=.-]{8,});/im, 'x-xsrf-token', ''],
];

/** The carries that the request already has stay, as far as it still has their values. */
export function withCarries(request: Request, responses: readonly string[]): Request {
  const values = request.fields.flatMap(({ value }) =>
    typeof value === 'string' ? [value.replace(/^Bearer /, '')] : [],
  );
  const segments = request.path.split(/[/.]/);
  const carries = [...new Set([...segments, ...values])]
    .filter(looksRandom)
    .flatMap(
      (text) =>
        request.carries?.find((carry) => carry.text === text) ??
        carryOf(text, segments.includes(text), responses) ??
        [],
    );
  return { ...request, carries: carries.length > 0 ? carries : undefined };
}

function carryOf(text: string, isSegment: boolean, responses: readonly string[]): Carry | undefined {
  for (const response of responses.toReversed()) {
    const offset = response.indexOf(text);
    if (offset < 0) continue;
    const line = /[ -~]*$/.exec(response.slice(Math.max(0, offset - CONTEXT), offset))?.[0] ?? '';
    // What stands before must be the same in each run.
    const changing = [...line.matchAll(/[\w-]+/g)].findLast(([word]) => looksRandom(word) || /^\d+$/.test(word));
    const before = line.slice(changing ? changing.index + changing[0].length : 0);
    const nth = valuesAfter(before, isSegment, response).findIndex(
      ([value, start]) => start === offset && value === text,
    );
    if (before && nth >= 0) return { text, before, nth, isSegment };
  }
  return undefined;
}

export const hasBearerToken = (response: string): boolean => BEARER_TOKEN.test(response);

/** The headers that a page's scripts would add, from what the app has handed out. */
export function credentialsIn(responses: readonly string[]): Field[] {
  return CREDENTIALS.flatMap(([pattern, name, scheme]): Field[] => {
    const value = pattern.exec(responses.findLast((response) => pattern.test(response)) ?? '')?.[1];
    return value === undefined ? [] : [{ place: 'header', name, value: scheme + value }];
  });
}
