/** `capture --analyse`: the static stages of `mutability`, once, for all runs that follow. */
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { staticMutability } from '../../facts/mutability/classify.ts';
import { type Module, parameterVar, THIS } from '../../ir/program.ts';
import { attempt } from '../../project/attempt.ts';
import { digestOf } from '../../project/digest.ts';
import { UsageError } from '../../project/usage-error.ts';
import { analyse, lowerProject, type ProjectOptions } from '../analyse.ts';
import { type Immutables, immutablesFile } from './immutables-file.ts';

/** Gives how many parameters and receivers need no copy. `cwd` is a real path. */
export function saveImmutables(options: ProjectOptions & { readonly cwd: string }): number {
  const lowered = lowerProject(options);
  const known = staticMutability(analyse(lowered, options).facts, { sound: true });
  const files = lowered.modules.map((module) => [digestOf(module.text), immutablesIn(module, known)] as const);
  const immutables: Immutables = Object.fromEntries(files);
  save(immutablesFile(options.cwd), JSON.stringify(immutables));
  return files.flatMap(([, byFunction]) => Object.values(byFunction).flat()).length;
}

/** By the position of a function: the indices of its immutable parameters, with -1 for its receiver. */
function immutablesIn({ functions }: Module, known: ReturnType<typeof staticMutability>): Record<number, number[]> {
  const byFunction: Record<number, number[]> = {};
  for (const fn of functions.filter(({ kind }) => kind !== 'module')) {
    const indices = [...(fn.usesThis ? [-1] : []), ...fn.params.keys()];
    const immutable = indices.filter((index) => known.of(fn, index < 0 ? THIS : parameterVar(index)) === 'immutable');
    if (immutable.length > 0) byFunction[fn.pos] = immutable;
  }
  return byFunction;
}

function save(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    attempt(() => writeFileSync(join(dirname(path), '.gitignore'), '*\n', { flag: 'wx' }));
    writeFileSync(`${path}.${process.pid}`, text);
    renameSync(`${path}.${process.pid}`, path);
  } catch (error) {
    throw new UsageError(`cannot write ${path} (${(error as NodeJS.ErrnoException).code})`);
  }
}
