/** Shortens what exposes a failure: the sequence of requests, the path constraint of the last by Figure 3-3, and then the fields. */
import type { Request } from '../../../runtime/visit/request.ts';
import { type Conjunct, holds } from '../../../runtime/web/terms.ts';
import { valueIn, withEncoding, withValue } from '../solver/inputs.ts';
import { isOfSameVariable, negated } from '../solver/solve.ts';
import { type User, withLast } from '../user/user.ts';
import type { Values } from '../user/values.ts';
import { solvedFor } from './flips.ts';

type Requests = readonly Request[];
type Constraint = readonly Conjunct[];

export type Exposes = (requests: Requests) => Promise<boolean>;

export interface Minimised {
  readonly requests: Requests;
  readonly constraint: Constraint;
}

const MOST_CONJUNCTS = 80;

/** The conjuncts on the fields of the last request. Its method and path stay as they are, and so do the cookies that the app has set. */
export function onFields({ constraint, requests }: Minimised): Constraint {
  const own = new Set(requests.at(-1)?.fields.map(({ place, name }) => `${place} ${name}`));
  return constraint.filter(
    ({ variable: { step, place, name } }) =>
      step === requests.length - 1 && name !== '' && (place !== 'cookie' || own.has(`cookie ${name}`)),
  );
}

/** The first of the `constraints` is that of the `requests`, and the others are of further runs that have exposed the failure. */
export async function minimise(
  requests: Requests,
  constraints: readonly Constraint[],
  exposes: Exposes,
  user: User,
): Promise<Minimised> {
  const { values } = user;
  const fewer = await withoutNeedless(requests, (kept) => kept.length > 0 && exposes(kept));
  const last = fewer.at(-1);
  const exposesAs = (request: Request): Promise<boolean> => exposes(withLast(fewer, request));
  const [constraint, request] =
    last && last === requests.at(-1) ? await shortestConstraint(last, constraints, exposesAs, values) : [[], last];
  let smallest = request ? withLast(fewer, request) : fewer;
  for (let index = smallest.length - 1; index >= 0; index--) {
    const others = smallest;
    smallest = others.with(
      index,
      await simplest(others[index] as Request, (one) => exposes(others.with(index, one)), user),
    );
  }
  // A page may have been needed only for a field that is now gone.
  const shortest = await withoutNeedless(smallest, (kept) => kept.length > 0 && exposes(kept));
  const sent = shortest.at(-1);
  return {
    requests: shortest,
    constraint: withoutImplied(constraint.filter((one) => sent && holds(one, valueIn(sent, one.variable)))),
  };
}

/** Takes out halves, then quarters, and at last single items. */
async function withoutNeedless<T>(
  items: readonly T[],
  isEnough: (kept: readonly T[]) => Promise<boolean> | false,
): Promise<readonly T[]> {
  let kept = items;
  for (let size = Math.max(1, kept.length - 1); size >= 1; size = size > 1 ? Math.ceil(size / 2) : 0) {
    for (let start = 0; start < kept.length;) {
      const fewer = kept.toSpliced(start, size);
      if (await isEnough(fewer)) kept = fewer;
      else start += size;
    }
  }
  return kept;
}

/**
 * Figure 3-3. The paper leaves a conjunct out, and takes whatever the solver then gives. That may meet the conjunct all the same, so
 * here the input is made to break it wherever the others allow.
 */
async function shortestConstraint(
  request: Request,
  [own = [], ...others]: readonly Constraint[],
  exposes: (request: Request) => Promise<boolean>,
  values: Values,
): Promise<[Constraint, Request]> {
  const keyOf = ({ variable: { place, name }, operations, test, outcome }: Conjunct): string =>
    JSON.stringify([place, name, operations, test, outcome]);
  const distinct = [...new Map(own.map((conjunct) => [keyOf(conjunct), conjunct])).values()];
  const sets = others.map((other) => new Set(other.map(keyOf)));
  const common = distinct.filter((conjunct) => sets.every((set) => set.has(keyOf(conjunct))));
  // Runs that fail at one statement for different reasons have too little in common.
  for (const all of common.length < distinct.length ? [common, distinct] : [distinct]) {
    const needed: Conjunct[] = [];
    for (const conjunct of all.length > MOST_CONJUNCTS ? [] : all) {
      const rest = all.filter(
        (other) => other !== conjunct && (conjunct.site >= 0 || !isOfSameVariable(other, conjunct)),
      );
      const input = inputFor([...rest, negated(conjunct)], request, values);
      if (input && !(await exposes(input))) needed.push(conjunct);
    }
    const input = inputFor(needed, request, values);
    if (input && (await exposes(input))) return [needed, input];
  }
  return [distinct, request];
}

/** A field that no conjunct asks for is left out. One that is keeps its value if it can. */
function inputFor(constraint: Constraint, request: Request, values: Values): Request | undefined {
  let input: Request = {
    ...request,
    fields: request.fields.filter(({ place }) => place === 'header'),
  };
  for (const conjunct of constraint) {
    const { variable } = conjunct;
    const conjuncts = constraint.filter((other) => isOfSameVariable(other, conjunct));
    if (conjuncts[0] !== conjunct) continue;
    const found = solvedFor(request, conjuncts, [undefined, valueIn(request, variable)], values);
    if (!found) return undefined;
    if (found[0] !== undefined) input = withValue(input, variable, found[0]);
  }
  const originals = new Map(request.fields.map((field) => [`${field.place} ${field.name}`, field]));
  return {
    ...input,
    fields: input.fields.map((field) => ({ ...originals.get(`${field.place} ${field.name}`), ...field })),
  };
}

/** Of a field that is equal to something, nothing else need be said; and one that passes a test has been sent. */
function withoutImplied(constraint: Constraint): Constraint {
  const strengthOf = ({ test: [kind], outcome, operations }: Conjunct): number => {
    if (kind === 'present' || (kind === 'truthy' && outcome)) return kind === 'present' ? 0 : 1;
    const isWhole = operations.every(([name]) => name === 'number' || name === 'int' || name === 'float');
    return outcome && isWhole && (kind === '===' || kind === '==') ? 3 : 2;
  };
  const implies = (other: Conjunct, one: Conjunct): boolean =>
    other.outcome && isOfSameVariable(other, one) && strengthOf(other) > strengthOf(one);
  return constraint.filter((one) => !constraint.some((other) => implies(other, one)));
}

async function simplest(
  request: Request,
  exposes: (request: Request) => Promise<boolean>,
  { values, routes }: User,
): Promise<Request> {
  const fields = await withoutNeedless(request.fields, (kept) => exposes({ ...request, fields: kept }));
  let simple: Request = { ...request, fields };
  const tryOut = async (other: Request): Promise<boolean> => (await exposes(other)) && Boolean((simple = other));
  for (const [index] of simple.carries ? [] : routes.parametersOf(simple)) {
    const segments = simple.path.split('/');
    if (routes.hasNamedRoute(simple) || !/^[a-z]*$/.test(segments[index] ?? ''))
      await tryOut({ ...simple, path: segments.with(index, '1').join('/') });
  }
  if (simple.encoding === 'multipart') await tryOut(withEncoding(simple, 'form'));
  for (const [index, field] of simple.fields.entries()) {
    const [word, number] = values.markersOf(field.name);
    const text = JSON.stringify(field.value);
    const plainer = text.replaceAll(word, 'a').replaceAll(String(number), '1');
    if (plainer !== text)
      await tryOut({ ...simple, fields: simple.fields.with(index, { ...field, value: JSON.parse(plainer) }) });
  }
  return simple;
}
