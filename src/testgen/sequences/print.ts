/** Sequences as source text. */
import type { Script } from '../executor/protocol.ts';
import { type Binding, type Bindings, preludeOf } from '../writer/bindings.ts';
import { type Code, flat, group } from '../writer/code.ts';
import { access, type Naming, printValue } from '../writer/literals.ts';
import { helpersFor } from '../writer/test-case.ts';
import type { Sequence, Step } from './sequence.ts';

/** Without its `await`. */
export function printStep({ op, target, args }: Step, naming: Naming): Code {
  const callee = [target ? printValue(target, naming) : '', op.member === undefined ? '' : access(op.member)];
  const given = args.map((arg) => printValue(arg, naming));
  switch (op.does) {
    case 'call':
      return [callee, group('(', given, ')')];
    case 'new':
      return ['new ', callee, group('(', given, ')')];
    case 'get':
      return callee;
    case 'set':
      return [callee, ' = ', given[0] ?? 'undefined'];
    case 'value':
      return given[0] ?? 'undefined';
    case 'spread':
      return ['[...', callee, ']'];
    case 'sleep':
      return ['sleep', group('(', given, ')')];
  }
}

/** Notes the bindings that it is asked for. */
export function exportsNamedBy(bindings: Bindings, used: Set<Binding>): Naming['export'] {
  return (value) => (used.add(bindings.of(value)), bindings.print(value));
}

export function scriptWith(used: ReadonlySet<Binding>, body: string): Script {
  return {
    code: preludeOf(used) + [...helpersFor(body), body].join('\n'),
    entries: [...new Set([...used].map(({ entry }) => entry))],
  };
}

/** A script that tells of each step. `looks` are evaluated at its end, and may throw. */
export function scriptOf(sequence: Sequence, bindings: Bindings, looks: readonly Step[] = []): Script {
  const used = new Set<Binding>();
  let callbacks = 0;
  const naming: Naming = {
    result: (step) => `$${step}`,
    export: exportsNamedBy(bindings, used),
    calls: () => `$.calls(${callbacks++})`,
  };
  const lines = sequence.map((step, index) => {
    const code = `${step.isAwaited ? 'await ' : ''}${flat(printStep(step, step.guess ? { ...naming, wrapper: '$.guessed' } : naming))}`;
    return step.op.does === 'sleep' ? `${code}; $.step();` : `const $${index} = ${code}; $.step($${index});`;
  });
  const looking = looks.map((look) => `$.look(() => ${flat(printStep(look, naming))});`);
  return scriptWith(used, [...lines, ...looking].join('\n'));
}
