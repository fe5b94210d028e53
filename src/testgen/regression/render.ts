/** A draft as a test. */
import { at } from '../../ir/collections.ts';
import { valuesIn } from '../../runtime/values/value.ts';
import { printStep } from '../sequences/print.ts';
import { stepsUsedBy, VALUE } from '../sequences/sequence.ts';
import { Statements } from '../sequences/statements.ts';
import type { Binding, Bindings } from '../writer/bindings.ts';
import type { Code } from '../writer/code.ts';
import { printValue, quoted } from '../writer/literals.ts';
import type { Assertion, Statement } from '../writer/test-case.ts';
import type { Check, Draft, Source } from './draft.ts';

export interface Rendered {
  readonly bindings: ReadonlySet<Binding>;
  readonly statements: readonly Statement[];
  /** What each assertion stands for. That of the error has none. */
  readonly checks: ReadonlyMap<Statement, Check>;
}

export const render = (draft: Draft, bindings: Bindings): Rendered => new Rendering(draft, bindings).rendered();

class Rendering {
  private readonly out: Statements;
  private readonly checks = new Map<Statement, Check>();
  /** The steps whose results something names. */
  private readonly named: ReadonlySet<number>;

  constructor(
    private readonly draft: Draft,
    bindings: Bindings,
  ) {
    const { sequence, checks } = draft;
    const expected = checks.flatMap((check) => valuesIn(check.expected));
    const recorded = checks.flatMap(({ of }) => ('callback' in of ? [of.callback] : []));
    const looks = checks.flatMap(({ of }) => ('look' in of ? [of.look] : []));
    this.out = new Statements(sequence, bindings, expected, new Set(recorded));
    this.named = new Set([
      ...[...sequence, ...looks].flatMap(stepsUsedBy),
      ...expected.flatMap((value) => (value.is === 'result' ? [value.step] : [])),
    ]);
  }

  rendered(): Rendered {
    const { draft, out } = this;
    draft.sequence.forEach((_, index) =>
      draft.error && index === draft.sequence.length - 1 ? this.addThrow(index) : this.addStep(index),
    );
    const sources = new Set(draft.checks.map(({ of }) => of));
    for (const source of sources)
      if ('callback' in source && source.late !== undefined) this.addWait(source.callback, source.late);
    for (const source of sources) if (!('step' in source)) this.addObservation(source);
    return { bindings: out.used, statements: out.list, checks: this.checks };
  }

  private addStep(index: number): void {
    const { out, draft } = this;
    const checks = draft.checks.filter(({ of }) => 'step' in of && of.step === index);
    const [only] = checks;
    const result = draft.results[index];
    // It gave an object that has a name already.
    const isAlias = result?.is === 'result' && this.named.has(result.step);
    if (isAlias) out.alias(index, result.step);
    const isNamed = this.named.has(index) && !isAlias;
    if (only && checks.length === 1 && only.path === '' && !isNamed && only.asserts !== 'instance')
      return this.addCheck(only, out.expressionOf(index));
    out.addStep(
      index,
      isNamed || checks.length > 0,
      result?.is === 'instance' && result.name !== 'Object' ? result.name : undefined,
    );
    for (const check of checks) this.addCheck(check, out.naming.result(index));
  }

  private addThrow(index: number): void {
    const { sequence, error: { name, message } = {} } = this.draft;
    const actual = this.out.expressionOf(index, false);
    const asserts = at(sequence, index).isAwaited ? 'rejects' : 'throws';
    this.out.list.push({ asserts, actual, name: name && quoted(name), message: message && quoted(message) });
  }

  private addWait(callback: number, count: number): void {
    this.out.list.push({ code: `await until(() => ${this.out.callsOf(callback)}.length >= ${count});` });
  }

  private addObservation(source: Exclude<Source, { step: number }>): void {
    const { out } = this;
    const checks = this.draft.checks.filter(({ of }) => of === source);
    const code = 'look' in source ? printStep(source.look, out.naming) : out.callsOf(source.callback);
    const isCostly =
      'look' in source && source.look.op !== VALUE && source.look.op.does === 'call' && checks.length > 1;
    const actual = isCostly ? out.addVariable('state', code) : code;
    for (const check of checks) this.addCheck(check, actual);
  }

  private addCheck(check: Check, code: Code): void {
    const [actual, expected] = [[code, check.path], printValue(check.expected, this.out.naming)];
    const assertion: Assertion =
      check.asserts === 'function'
        ? { asserts: 'same', actual: ['typeof ', actual], expected }
        : { asserts: check.asserts, actual, expected };
    this.checks.set(assertion, check);
    this.out.list.push(assertion);
  }
}
