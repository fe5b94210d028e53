/** The steps of a path, in words. */
import type { Edge } from '../../facts/graph.ts';
import type { Branch, Instr } from '../../ir/instructions.ts';
import { describeKinds, NULLISH, TRUTHY } from '../../ir/kinds.ts';
import { displayKey } from '../../ir/print.ts';
import { defOf, type Fn } from '../../ir/program.ts';
import { type Cause, placeOf, type Source, type Step, stepsOf } from '../../refute/formula.ts';
import type { Path } from '../../refute/explore.ts';
import { excerpt, type Text } from '../locations.ts';
import { CONTRACTS, contractReason, limitReason, LIMITS, sourceReason } from './reasons.ts';

export interface Note {
  readonly module: Text;
  readonly pos: number;
  readonly note: string;
}

/** Of the tests on a path, a reader needs those near its two ends. */
const TESTS_BEFORE_SOURCE = 2;
const TESTS_AFTER_SOURCE = 3;

type Shown = Exclude<Step, { kind: 'received' }>;

const isShown = (step: Step): step is Shown => !['made', 'received', 'entered'].includes(step.kind);

/** `forCause` takes the place of what the search says of the cause. */
export function describePath(
  { trail }: Path,
  verdict: 'likely' | 'unproven' | 'assumed',
  forCause?: readonly Note[],
): Note[] {
  const steps = stepsOf(trail).filter(isShown);
  const origin = steps.findIndex(({ kind }) => kind === 'cause');
  const tests = (part: Step[]): Step[] =>
    part.filter((step) => step.kind === 'branch' && step.branch.origin !== 'default');
  const shown = new Set([
    ...tests(steps.slice(0, origin)).slice(-TESTS_BEFORE_SOURCE),
    ...tests(steps.slice(origin)).slice(-TESTS_AFTER_SOURCE),
  ]);
  return steps
    .filter((step) => step.kind !== 'branch' || shown.has(step))
    .flatMap((step) => (step.kind === 'cause' && forCause) || describeStep(step, verdict));
}

function describeStep(step: Shown, verdict: 'likely' | 'unproven' | 'assumed'): Note {
  switch (step.kind) {
    case 'cause':
      return { ...step.cause.place, note: describeCause(step.cause, verdict) };
    case 'branch':
      return { module: step.fn.module, pos: step.branch.start, note: describeTest(step.fn, step.branch, step.isTaken) };
    case 'made':
    case 'stored':
      return { ...placeOf(step.instr), note: `it is stored in ${targetOf(step.instr)}` };
    case 'throws':
      return {
        ...placeOf(step.instr),
        note: step.instr.op === 'call' && step.instr.text ? `\`${step.instr.text}\` throws` : 'this throws',
      };
    default:
      return { ...placeOf(step.edge.instr), note: describeCall(step.kind, step.edge) };
  }
}

export const titleOf = ({ name, kind }: Fn): string =>
  name === '' ? 'the function' : kind === 'constructor' ? `the constructor of \`${name}\`` : `\`${name}\``;

function describeCall(kind: 'returned' | 'passed' | 'called' | 'left' | 'entered', { callee }: Edge): string {
  if (kind === 'left') return `${titleOf(callee)} returns`;
  if (kind === 'called') return `${titleOf(callee)} is called`;
  return kind === 'returned' ? `${titleOf(callee)} returns it here` : `it is passed to ${titleOf(callee)}`;
}

function targetOf(instr: Instr): string {
  if (instr.op === 'write') return `\`${instr.cell.name.replace('%', '')}\``;
  return instr.op === 'store' && instr.key !== undefined ? `\`${displayKey(instr.key)}\`` : 'a computed property';
}

function describeTest(fn: Fn, { origin, value, kinds, start, end }: Branch, isTaken: boolean): string {
  const text = `\`${excerpt(fn.module, start, end)}\``;
  if (origin === 'case' || origin === 'switch-end')
    return isTaken ? `case ${text} is taken` : `case ${text} is not taken`;
  if (origin === 'internal')
    return isTaken ? `the loop over ${text} has a turn` : `the loop over ${text} has no more turns`;
  if (origin === 'chain' || origin === 'operand') {
    const isNullishTest = kinds === NULLISH;
    return `${text} is ${isNullishTest ? `${isTaken ? '' : 'not '}${describeKinds(NULLISH)}` : isTaken === (kinds === TRUTHY) ? 'truthy' : 'falsy'}`;
  }
  const isComparison = kinds !== TRUTHY || ['test', 'operate'].includes(defOf(fn, value)?.op ?? '');
  return `${text} is ${isComparison ? String(isTaken) : isTaken ? 'truthy' : 'falsy'}`;
}

function describeCause(cause: Cause, verdict: 'likely' | 'unproven' | 'assumed'): string {
  if ('source' in cause) return describeSource(cause.source, describeKinds(cause.kinds));
  return verdict === 'assumed'
    ? `assumed: ${CONTRACTS[contractReason(cause)]}`
    : `the search gave up here: ${LIMITS[limitReason(cause)]}`;
}

function describeSource(source: Source, value: string): string {
  switch (source.kind) {
    case 'constant': {
      const reason = sourceReason(source);
      if (reason === 'missing-return') return `${titleOf(source.instr.block.fn)} ends here without a value`;
      if (reason === 'optional-chain') return 'this optional chain stops short, and gives undefined';
      return reason === 'null-literal'
        ? `the value is ${value} here`
        : `\`${source.instr.name}\` is declared without a value`;
    }
    case 'unassigned-variable':
      return `\`${source.name}\` is declared without a value`;
    case 'unassigned-field':
      return `the new object has no \`${displayKey(source.key)}\` yet`;
    case 'omitted-argument':
      return `this call of ${titleOf(source.fn)} leaves out \`${source.fn.params[source.index]?.name}\``;
    case 'optional-argument':
      return `\`${source.fn.params[source.index]?.name}\` is declared as optional`;
  }
}
