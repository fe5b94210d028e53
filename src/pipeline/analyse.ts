/** The stages that every question about a project needs: find the files, lower them, link them, compute the facts. */
import { realpathSync } from 'node:fs';
import { Facts } from '../facts/facts.ts';
import { link } from '../facts/link.ts';
import { lowerFile, type ProbeChoice } from '../frontend/lower.ts';
import type { Module } from '../ir/program.ts';
import { loadProject } from '../project/load.ts';
import type { Project } from '../project/project.ts';
import { UsageError } from '../project/usage-error.ts';
import type { Engine } from '../refute/context.ts';
import { createEngine } from '../refute/search.ts';
import type { CheckResult } from '../rules/finding.ts';
import { Locations } from '../rules/locations.ts';

export interface Progress {
  readonly stage: 'reading' | 'analysing' | 'checking';
  /** Files done and in all; both 0 while analysing. */
  readonly done: number;
  readonly total: number;
}

export interface ProjectOptions {
  /** The files and folders to report on. By default, the current folder. */
  readonly paths?: readonly string[];
  /** What paths are relative to. By default, the current folder of the process. */
  readonly cwd?: string;
  /** With `false`, nothing is known of the order of events. That serves to measure what it gives. */
  readonly jumping?: boolean;
  readonly onProgress?: (progress: Progress) => void;
}

export interface Lowered {
  readonly project: Project;
  readonly locations: Locations;
  readonly modules: readonly Module[];
  /** The modules to report on. */
  readonly reported: readonly Module[];
  readonly skipped: CheckResult['skipped'];
  /** What the skipped files seem to import. */
  readonly mentioned: readonly string[];
}

export function lowerProject(
  { paths = [], cwd = process.cwd(), onProgress }: ProjectOptions,
  chooseProbes?: ProbeChoice,
): Lowered {
  const root = realFolder(cwd);
  const project = loadProject({ cwd: root, paths });
  const locations = new Locations(root);
  const [modules, reported, mentioned]: [Module[], Module[], string[]] = [[], [], []];
  const skipped = project.unreadable.map(({ path, reason }) => ({ file: locations.nameOf(path), reason }));
  project.files.forEach((file, done) => {
    onProgress?.({ stage: 'reading', done, total: project.files.length });
    const lowered = lowerFile(file, chooseProbes);
    if ('functions' in lowered) {
      modules.push(lowered);
      if (file.reported) reported.push(lowered);
      return;
    }
    const { file: name, line, column } = locations.of(file, lowered.pos);
    skipped.push({ file: name, reason: `line ${line}, column ${column}: ${lowered.message}` });
    mentioned.push(...project.mentionedIn(file.text, file.path));
  });
  return { project, locations, modules, reported, skipped, mentioned };
}

function realFolder(cwd: string): string {
  try {
    return realpathSync(cwd);
  } catch {
    throw new UsageError(`the folder ${cwd} does not exist`);
  }
}

export function analyse(
  { project, modules, mentioned }: Lowered,
  { onProgress, jumping = true }: ProjectOptions,
): Engine {
  const onRound = (): void => onProgress?.({ stage: 'analysing', done: 0, total: 0 });
  return createEngine(new Facts(link(project, modules, mentioned), onRound), jumping);
}
