/**
 * Follows inputs by their values. The paper's interpreter gives each value a shadow; here a table knows which terms have which
 * value, and an operand that is in it is symbolic. That holds wherever the value has been meanwhile: in a library, a session or a
 * database. The explorer chooses inputs that are unlike anything else, so that few operands are taken for an input by chance.
 */
import type { Input, Observed } from './protocol.ts';
import { applied, type Operation, passes, type Term, type Test, type Value, type Variable } from './terms.ts';

interface Known extends Term {
  readonly isSure: boolean;
}

const MOST_CONJUNCTS = 300;
const MOST_AT_SITE = 24;
const MOST_TERMS = 2000;
const MOST_OPERATIONS = 6;

const isRare = (value: unknown): boolean =>
  typeof value === 'string' ? value.length >= 3 : typeof value === 'number' && Math.abs(value) >= 100;

const nameOf = ({ step, place, name }: Variable): string => `${step} ${place} ${name}`;

export class Tracker {
  readonly conjuncts: Observed[] = [];
  private readonly terms = new Map<unknown, Known[]>();
  private readonly sent = new Set<string>();
  private readonly recorded = new Set<string>();
  private readonly counts = new Map<number, number>();

  constructor(
    inputs: readonly Input[],
    private readonly step: number,
  ) {
    // The latest first, since it is the one meant where two are alike.
    for (const input of inputs.toReversed()) this.addInput(input);
  }

  has(value: unknown): value is string | number {
    return this.terms.has(value);
  }

  test(value: unknown, site: number, test: Test): void {
    for (const term of this.terms.get(value) ?? [])
      this.record({ ...term, site, test, outcome: passes(test, value as Value) });
  }

  /** The app is about to apply the operation. Gives the result. */
  derive(value: unknown, operation: Operation): Value {
    const sources = this.terms.get(value);
    const result = sources && applied(operation, value as Value);
    for (const { variable, operations, isSure } of sources ?? [])
      if (operations.length < MOST_OPERATIONS)
        this.add(result, { variable, operations: [...operations, operation], isSure });
    return result;
  }

  /** What is there but was not sent is the app's own, or holds other fields. */
  read(place: Variable['place'], name: string, isThere: boolean): void {
    const variable = { step: this.step, place, name };
    const outcome = this.sent.has(nameOf(variable));
    if (outcome || !isThere)
      this.record({ variable, operations: [], site: -1, test: ['present'], outcome, isSure: true });
  }

  /** A framework may have split or converted it before any probe has seen it. */
  private addInput({ variable, value }: Input): void {
    this.sent.add(nameOf(variable));
    const isEarlier = variable.step < this.step;
    const add = (result: Value, ...operations: Operation[]): void => {
      if (!isEarlier || isRare(result)) this.add(result, { variable, operations, isSure: isRare(result) });
    };
    const addForms = (text: Value, ...operations: Operation[]): void => {
      add(text, ...operations);
      if (typeof text === 'string' && text.trim() !== '') add(Number(text), ...operations, ['number']);
    };
    addForms(value);
    if (variable.place !== 'path' || typeof value !== 'string') return;
    value.split('/').forEach((segment, index, all) => {
      addForms(applied(['decode'], segment), ['part', '/', index], ['decode']);
      const start = all.slice(0, index).join('/').length;
      if (index > 1) add(value.slice(start), ['call', 'slice', start]);
    });
  }

  private add(value: Value, term: Known): void {
    const isTracked = typeof value === 'string' ? value !== '' : typeof value === 'number' && Number.isFinite(value);
    if (!isTracked || this.terms.size >= MOST_TERMS) return;
    const others = this.terms.get(value) ?? [];
    const isSame = ({ variable }: Known): boolean => variable === term.variable;
    const isRival = ({ variable }: Known): boolean => variable.step === term.variable.step;
    const twin = others.findIndex(isSame);
    // An operation that has changed nothing may change another input, so the later term is the truer one.
    if (twin >= 0) others[twin] = { ...term, isSure: others[twin]?.isSure ?? false };
    else if (others.length === 0) this.terms.set(value, [term]);
    else if (others.some(isRival))
      this.terms.set(
        value,
        [...others, term].map((one) => ({ ...one, isSure: false })),
      );
  }

  private record(conjunct: Observed): void {
    const { site, variable, test } = conjunct;
    const count = this.counts.get(site) ?? 0;
    if (this.conjuncts.length >= MOST_CONJUNCTS || (site >= 0 && count >= MOST_AT_SITE)) return;
    const key = JSON.stringify([site, nameOf(variable), test]);
    if (this.recorded.has(key)) return;
    this.recorded.add(key);
    this.counts.set(site, count + 1);
    this.conjuncts.push(conjunct);
  }
}
