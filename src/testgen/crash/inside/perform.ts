/** The executor's side of `reproduce`. */
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { Builder } from '../../../runtime/restore/builder.ts';
import { isEarly, RestoredFrame } from '../../../runtime/restore/frame.ts';
import { messageOf, moduleAt, Modules, type Project } from '../../../runtime/restore/modules.ts';
import type { Crash } from '../../../runtime/state/crash.ts';
import { failureOf } from '../../../runtime/state/failure.ts';
import type { Watch } from '../../executor/protocol.ts';
import type { Answers, Result, Task, Trial } from '../tasks.ts';
import { settle } from './settle.ts';

/** Milliseconds for what a module does right after it has loaded. */
const AFTERMATH = 5;

export async function perform(task: Task, watch: Watch): Promise<Answers[Task['kind']]> {
  if (task.kind === 'settle') return loadAndSettle(task.project, task.crash, watch);
  const results: Result[] = [];
  for (const trial of task.tests)
    if (!trial.isRepeat || results.at(-1)?.ending === 'threw') results.push(await run(task.project, trial, watch));
  return results;
}

async function loadAndSettle(project: Project, crash: Crash, watch: Watch): Promise<Answers['settle']> {
  const modules = new Modules(project, crash.nodes);
  const builder = new Builder(crash.nodes, modules);
  for (const prop of crash.globals) if (isEarly(prop, crash.nodes)) builder.define(globalThis, prop);
  const unloadable = new Map<number, string>();
  for (const file of modules.order) {
    const [waiting, start] = [countWaiting(), performance.now()];
    await modules.load(file);
    // Most files have come with an earlier one.
    if (performance.now() - start > 0.2) await sleep(AFTERMATH);
    const cause =
      watch.take() ?? modules.problems.get(file) ?? (countWaiting() > waiting ? 'it starts a timer' : undefined);
    if (cause === undefined) continue;
    unloadable.set(file, cause);
    modules.forget();
  }
  return unloadable.size > 0 ? { unloadable } : settle(crash, project.files, modules);
}

const countWaiting = (): number =>
  process.getActiveResourcesInfo().filter((kind) => /^(?:Timeout|FSEventWrap|StatWatcher)$/.test(kind)).length;

async function run(project: Project, { code, frame, imports }: Trial, watch: Watch): Promise<Result> {
  let restored: RestoredFrame | undefined;
  let result: Result = { ending: 'returned' };
  try {
    const exports = imports === undefined ? undefined : await load(project, imports);
    const restore = async (): Promise<RestoredFrame> => (restored = await new RestoredFrame(project, frame).restore());
    await (compileFunction(`'use strict'; return async ($) => {${code}\n}`)() as (stage: object) => unknown)({
      entry: () => exports,
      restore,
    });
  } catch (error) {
    const { isDirect = true, isRestored = false } = restored?.thrown ?? {};
    const failure = failureOf(error, project.root, (spot) => spot);
    const isOurs = imports === undefined && !restored?.thrown;
    result = isOurs
      ? { ending: 'unrestored', cause: messageOf(error) }
      : { ending: 'threw', failure, isDirect, isRestored };
  }
  // What it has begun may try something yet.
  await sleep(AFTERMATH);
  const cause = watch.take(true);
  return cause === undefined ? result : { ending: 'refused', cause };
}

function load({ root, files }: Project, file: number): unknown {
  const path = resolve(root, files[file]?.path ?? '');
  return files[file]?.format === 'module'
    ? moduleAt(path).import(pathToFileURL(path).href)
    : moduleAt(path).require(path);
}
