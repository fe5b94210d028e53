/** A sequence as the statements of a test. A result gets a variable only if something uses it. */
import { at } from '../../ir/collections.ts';
import type { Value } from '../../runtime/values/value.ts';
import type { Binding, Bindings } from '../writer/bindings.ts';
import { type Code, flat } from '../writer/code.ts';
import type { Naming } from '../writer/literals.ts';
import { Names, uncapitalised } from '../writer/names.ts';
import type { Statement } from '../writer/test-case.ts';
import { exportsNamedBy, printStep } from './print.ts';
import { type Sequence, type Step, valuesOf } from './sequence.ts';

export class Statements {
  readonly list: Statement[] = [];
  readonly used = new Set<Binding>();
  readonly naming: Naming;
  private readonly names: Names;
  private readonly variables = new Map<number, string>();
  private readonly callLists = new Map<number, string>();
  private callbacks = 0;

  /** `others` are further values that the test will name. `recorded` are the callbacks whose calls it keeps. */
  constructor(
    private readonly sequence: Sequence,
    private readonly bindings: Bindings,
    others: readonly Value[] = [],
    recorded: ReadonlySet<number> = new Set(),
  ) {
    const exported = [...sequence.flatMap(valuesOf), ...others].filter((value) => value.is === 'export');
    this.names = new Names(exported.map((value) => bindings.of(value).local));
    this.naming = {
      result: (step) => this.variables.get(step) ?? 'undefined',
      export: exportsNamedBy(bindings, this.used),
      calls: () => (recorded.has(this.callbacks++) ? this.declareCalls(this.callbacks - 1) : undefined),
    };
  }

  /** With its `await`. Each step is to be printed once, and in order. */
  expressionOf(index: number, mayAwait = true): Code {
    const step = at(this.sequence, index);
    return [step.isAwaited && mayAwait ? 'await ' : '', printStep(step, this.naming)];
  }

  /** `className` is that of its result, if that is known. */
  addStep(index: number, isUsed: boolean, className?: string): void {
    const code = this.expressionOf(index);
    if (!isUsed)
      return void this.list.push({
        code: /^(?:\{|function|async)/.test(flat(code)) ? ['void ', code, ';'] : [code, ';'],
      });
    const name = this.names.take(uncapitalised(className || this.wishFor(at(this.sequence, index))));
    this.variables.set(index, name);
    this.list.push({ code: [`const ${name} = `, code, ';'] });
  }

  alias(index: number, earlier: number): void {
    this.variables.set(index, this.naming.result(earlier));
  }

  addVariable(wish: string, code: Code): string {
    const name = this.names.take(wish);
    this.list.push({ code: [`const ${name} = `, code, ';'] });
    return name;
  }

  callsOf(callback: number): string {
    return this.callLists.get(callback) ?? '[]';
  }

  private declareCalls(callback: number): string {
    const name = this.addVariable('calls', '[]');
    this.callLists.set(callback, name);
    return name;
  }

  private wishFor({ name, op, target, isAwaited }: Step): string {
    const callee = op.member ?? (target?.is === 'export' ? (this.bindings.print(target).split('.').at(-1) ?? '') : '');
    const noun = /^(?:create|make|get|build|to|new)(?=[A-Z])(.+)/.exec(callee)?.[1];
    if (name !== undefined || op.does === 'new' || op.does === 'get') return name ?? callee;
    return isAwaited === false ? 'pending' : (noun ?? 'result');
  }
}
