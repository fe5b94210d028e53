/** Tells by running a function whether it changes an argument, with no help from the analysis or its runtime. */
import { join } from 'node:path';
import { writeFileSync } from 'node:fs';
import { inspect, types } from 'node:util';
import { answersOf } from '../../src/pipeline/mutability-answers.ts';
import type { ParameterMutability } from '../../src/pipeline/mutability-result.ts';
import { studyProject } from '../../src/pipeline/mutability-study.ts';

export function classify(cwd: string, name: string, text: string, sound: boolean): readonly ParameterMutability[] {
  writeFileSync(join(cwd, name), text);
  const { parameters, skipped } = answersOf(studyProject({ cwd, paths: [], sound }), new Map(), cwd);
  if (skipped.length > 0) throw new Error(`${skipped[0]?.reason} in\n${text}`);
  return parameters;
}

function cellsOf(object: object): unknown[] {
  const own = Reflect.ownKeys(object).flatMap((key) => [key, Object.getOwnPropertyDescriptor(object, key)?.value]);
  const entries = types.isMap(object) || types.isSet(object) ? [...object.entries()].flat() : [];
  const hidden = types.isDate(object) ? object.getTime() : types.isArrayBuffer(object) ? inspect(object) : 0;
  return [Object.isExtensible(object), hidden, ...own, ...entries];
}

/** Gives a test of whether any object that the value reaches now has been changed since. */
export function remember(value: object): () => boolean {
  const before = new Map([[value, cellsOf(value)]]);
  for (const cells of before.values()) {
    for (const cell of cells)
      if (typeof cell === 'object' && cell && !before.has(cell)) before.set(cell, cellsOf(cell));
  }
  const differs = ([object, cells]: [object, unknown[]]): boolean => {
    const now = cellsOf(object);
    return now.length !== cells.length || now.some((cell, index) => !Object.is(cell, cells[index]));
  };
  return () => [...before].some(differs);
}
