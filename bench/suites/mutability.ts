/** How many parameters does `mutability` classify, and how often is `immutable` right? */
import { createHash } from 'node:crypto';
import { tell } from '../../src/cli/streams.ts';
import type { MutabilityResult, ParameterMutability } from '../../src/pipeline/mutability-result.ts';
import { inInstalledCopyOf } from '../copies.ts';
import labels from '../data/mutability.json' with { type: 'json' };
import { count, percent } from '../figures.ts';
import { labelOf, type TestedPackage, testedNamed } from '../lists.ts';
import { table, tenths, whole } from '../markdown.ts';
import { run } from '../process.ts';
import { binAt, CHECKOUT } from '../product.ts';

const HEADINGS = [
  'Package',
  'Parameters',
  'Static, `--sound`',
  'Static',
  'With generated calls',
  'And its tests',
  'Mutable',
  'Immutable',
];
const SAMPLE_SIZE = 100;

type Parameters = readonly ParameterMutability[];

interface Measured {
  readonly name: string;
  readonly sound: Parameters;
  readonly alone: Parameters;
  readonly generated: Parameters;
  readonly tested: Parameters;
}

/** With a seed, it lists a new sample to be labelled. */
export function mutability(filter: string, seed: string | undefined): string[] {
  const results = testedNamed(filter).map(measure);
  const pooled = (kind: Exclude<keyof Measured, 'name'>): Parameters => results.flatMap((result) => result[kind]);
  const all = {
    name: 'All',
    sound: pooled('sound'),
    alone: pooled('alone'),
    generated: pooled('generated'),
    tested: pooled('tested'),
  };
  const immutable = results.flatMap(({ name, tested }) =>
    tested.filter((one) => one.mutability === 'immutable').map((one) => nameOf(name, one)),
  );
  const closing = seed === undefined ? precisionOf(new Set(immutable)) : sampleOf(immutable, seed);
  return [...table(HEADINGS, [...results, all].map(rowOf)), '', ...closing];
}

function measure(subject: TestedPackage): Measured {
  tell(`running ${labelOf(subject)}`);
  return inInstalledCopyOf(subject, (cwd) => {
    const answers = (...more: string[]): Parameters => {
      const args = [binAt(CHECKOUT), 'mutability', ...subject.roots, '--format', 'json', ...more];
      return (JSON.parse(run(process.execPath, args, { cwd, worstStatus: 1 })) as MutabilityResult).parameters;
    };
    const tested = answers('--', 'sh', '-c', subject.test);
    return {
      name: labelOf(subject),
      sound: answers('--sound', '--steps=0'),
      alone: answers('--steps=0'),
      generated: answers(),
      tested,
    };
  });
}

function rowOf({ name, sound, alone, generated, tested }: Measured): string[] {
  const having = (parameters: Parameters, answer: string): number =>
    count(parameters, (one) => one.mutability === answer);
  const shares = [sound, alone, generated, tested].map(
    (all) => `${tenths(100 - percent(having(all, 'unknown'), all.length))}%`,
  );
  return [name, whole(tested.length), ...shares, whole(having(tested, 'mutable')), whole(having(tested, 'immutable'))];
}

const nameOf = (subject: string, { file, line, column, name }: ParameterMutability): string =>
  `${subject} ${file}:${line}:${column} ${name}`;

/** Those with the smallest digests, so that a few other answers change the sample only a little. */
function sampleOf(names: readonly string[], seed: string): string[] {
  const digests = names.map((name) => [createHash('sha256').update(`${seed} ${name}`).digest('hex'), name] as const);
  const drawn = digests.sort(([a], [b]) => (a < b ? -1 : 1)).slice(0, SAMPLE_SIZE);
  return drawn.map(([, name]) => name).sort();
}

function precisionOf(immutable: ReadonlySet<string>): string[] {
  const stillAmong = (names: readonly string[]): number => count(names, (name) => immutable.has(name));
  return labels.samples.map(
    (sample) =>
      `Sample ${sample.seed}: \`immutable\` is right for ${stillAmong(sample.immutable)} and wrong for ${stillAmong(sample.mutable)}.`,
  );
}
