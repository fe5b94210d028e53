/** Negates each prefix of a path constraint and solves it, as in lines 19 to 23 of the paper's Figure 3-6. */
import type { Request } from '../../../runtime/visit/request.ts';
import { masked } from '../../../runtime/web/masks.ts';
import type { Conjunct, Value } from '../../../runtime/web/terms.ts';
import { asSent, valueIn, withValue } from '../solver/inputs.ts';
import { alternativesTo, isOfSameVariable, solve } from '../solver/solve.ts';
import type { Values } from '../user/values.ts';
import type { Step } from './driver.ts';

export interface Flip {
  readonly goal: string;
  readonly site: number;
  /** Which request of the sequence it changes. */
  readonly step: number;
  /** Solving waits until the flip's turn has come. */
  readonly solved: () => Request | undefined;
}

/** `route` names the handler, since a read of a field has no site. */
export function flipsOf(
  { constraint, after: { history }, before: { browser } }: Step,
  route: string,
  values: Values,
): Flip[] {
  const { cookies } = browser;
  const flips = constraint.flatMap((conjunct, index) =>
    alternativesTo(conjunct).map((wanted): Flip => {
      const { site, variable, test, outcome } = wanted;
      const where = site >= 0 ? site : `${variable.place === 'cookie' ? '' : route} ${variable.place} ${variable.name}`;
      const solved = (): Request | undefined => {
        const request = history[variable.step];
        const prefix = constraint.slice(0, index).filter((other) => isOfSameVariable(other, wanted));
        const now = request && valueIn(request, variable, cookies);
        // A prefix may have conjuncts that only seemed to be about this input, so the last alone is worth a try.
        const found =
          request &&
          (solvedFor(request, [...prefix, wanted], [now], values) ?? solvedFor(request, [wanted], [now], values));
        if (!found || found[0] === now) return undefined;
        const { fields, ...changed } = withValue(request, variable, found[0]);
        return {
          ...changed,
          fields: fields.filter(({ place, name, value }) => place !== 'cookie' || value !== null || cookies.has(name)),
        };
      };
      // To differ from one value is much like differing from another.
      const claim = outcome ? masked(JSON.stringify(test)) : `not ${test[0]}`;
      return { goal: `${where} ${claim}`, site, step: variable.step, solved };
    }),
  );
  return [...flips, ...allMissing(constraint, history, route, values)];
}

/** The conjuncts are of one variable. */
export function solvedFor(
  request: Request,
  conjuncts: readonly Conjunct[],
  preferred: readonly Value[],
  values: Values,
): [Value] | null {
  const variable = conjuncts[0]?.variable;
  if (!variable) return null;
  const usual = preferred.at(-1) === undefined && variable.name ? [values.usualFor(variable.name)] : [];
  return solve({
    conjuncts,
    preferred: [...preferred, ...usual],
    spare: values.markersOf(variable.name),
    asSent: (value) => asSent(request, variable, value),
  });
}

/** A validator reads all fields before it refuses any, and one flip at a time would bring nothing new until the last. */
function allMissing(
  constraint: readonly Conjunct[],
  history: readonly Request[],
  route: string,
  values: Values,
): Flip[] {
  const last = history.at(-1);
  const read = constraint.filter(({ site, outcome }) => site < 0 && !outcome).map(({ variable }) => variable);
  const missing = read.filter((variable) => variable.place !== 'cookie' && last && asSent(last, variable, ''));
  if (missing.length < 2 || !last) return [];
  const ofBody = missing.filter(({ place }) => place === 'body');
  return [missing, ...(ofBody.length > 1 && ofBody.length < missing.length ? [ofBody] : [])].map((all) => ({
    goal: `${route} all ${all.map(({ name }) => name).join()}`,
    site: -1,
    step: history.length - 1,
    solved: () => all.reduce((request, variable) => withValue(request, variable, values.usualFor(variable.name)), last),
  }));
}
