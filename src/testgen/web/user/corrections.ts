/**
 * A validator is a library, so no probe sees its conditions, and free values would have to get all fields right at once. But its
 * refusal says what it wants. Those of Zod, Joi, Ajv and express-validator are read, where the app hands them on as JSON.
 */
import { attempt } from '../../../project/attempt.ts';
import type { Reply } from '../../../runtime/visit/exchange.ts';
import { isSafe, type Json, type Request, textOf } from '../../../runtime/visit/request.ts';
import { withEncoding, withValue } from '../solver/inputs.ts';
import type { Values } from './values.ts';

type Complaint = readonly [field: string, message: string];

export interface Correction {
  /** Of the fields that it changes. */
  readonly names: readonly string[];
  readonly request: Request;
}

const REFUSING = new Set([400, 422]);
const LARGEST = 50_000;
const OF_TYPE: Readonly<Record<string, Json>> = { number: 1, int: 1, integer: 1, boolean: true, array: [], object: {} };
const TYPE = /(?:expected|must be(?: an?| of type)?) (\w+)/i;
const CHOICES = /(?:one of|enum value\. Expected) \[?(.+?)(?:\]|, received|$)/;

export function correctionOf(request: Request, { status, body }: Reply, values: Values): Correction | undefined {
  if (!REFUSING.has(status) || body.length > LARGEST) return undefined;
  const complaints = complaintsIn(attempt(() => JSON.parse(body) as Json) ?? null, '');
  const wanted = new Map(
    complaints.flatMap(([name, message]) => {
      const value = valueFor(name, message, values);
      return value === undefined ? [] : [[name, value] as const];
    }),
  );
  if (wanted.size === 0) return undefined;
  const place = isSafe(request) ? 'query' : 'body';
  // A form has only texts.
  const needsJson = place === 'body' && [...wanted.values()].some((value) => typeof value !== 'string');
  let corrected = needsJson ? withEncoding(request, 'json') : request;
  for (const [name, value] of wanted)
    corrected = withValue(corrected, { place, name }, place === 'query' ? textOf(value) : value);
  return { names: [...wanted.keys()], request: corrected };
}

/** A message stands beside the path of its field, or in a list under the field's name. */
function complaintsIn(data: Json, key: string): Complaint[] {
  if (typeof data !== 'object' || data === null) return [];
  if (Array.isArray(data))
    return data.flatMap((item: Json) => (typeof item === 'string' ? [[key, item] as const] : complaintsIn(item, key)));
  const { path, instancePath, message, msg } = data as Record<string, Json | undefined>;
  const [where, text] = [path ?? instancePath, message ?? msg];
  if (where && typeof text === 'string') return [[nameOf(where), text]];
  return Object.entries(data).flatMap(([name, part]) => complaintsIn(part, name));
}

function nameOf(path: Json): string {
  const keys = Array.isArray(path) ? path.map(textOf) : (textOf(path).match(/[^./[\]]+/g) ?? []);
  return keys.map((key, index) => (index > 0 ? `[${key}]` : key)).join('');
}

function valueFor(name: string, message: string, values: Values): Json | undefined {
  if (!name) return undefined;
  const choices = CHOICES.exec(message)?.[1]?.match(/[^\s"'|,]+/g);
  for (const choice of choices ?? []) values.note(name, choice);
  if (choices) return choices[0];
  const type = TYPE.exec(message)?.[1]?.toLowerCase() ?? '';
  if (Object.hasOwn(OF_TYPE, type)) return OF_TYPE[type];
  const form = /\b(?:email|url|date)\b/i.exec(message)?.[0].toLowerCase();
  return form || type === 'string' || /required/i.test(message) ? values.usualFor(name, form) : undefined;
}
