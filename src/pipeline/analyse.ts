/** The stages that every question about a project needs: find the files, lower them, link them, compute the facts. */
import { Facts } from '../facts/facts.ts';
import { link } from '../facts/link.ts';
import { lowerFile, type ProbeChoice } from '../frontend/lower.ts';
import type { Module } from '../ir/program.ts';
import { loadProject } from '../project/load.ts';
import type { Project } from '../project/project.ts';
import { realFolder } from '../project/real-folder.ts';
import type { Engine } from '../refute/context.ts';
import { createEngine } from '../refute/search.ts';
import type { CheckResult } from '../rules/finding.ts';
import { Locations } from '../rules/locations.ts';

export interface Progress {
  readonly stage: 'reading' | 'analysing' | 'checking' | 'running' | 'generating' | 'exploring';
  /** Files done and in all; both 0 but while reading and checking. */
  readonly done: number;
  readonly total: number;
  /** While exploring. It takes some work, and is asked only when the line is drawn. */
  readonly describe?: () => string;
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

export function lowerProject(options: ProjectOptions, chooseProbes?: ProbeChoice): Lowered {
  const cwd = realFolder(options.cwd);
  return lowerLoaded(loadProject({ cwd, paths: options.paths ?? [] }), { ...options, cwd }, chooseProbes);
}

/** `cwd` is a real path. */
export function lowerLoaded(
  project: Project,
  { cwd, onProgress }: ProjectOptions & { readonly cwd: string },
  chooseProbes?: ProbeChoice,
): Lowered {
  const locations = new Locations(cwd);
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

export function analyse(
  { project, modules, mentioned }: Lowered,
  { onProgress, jumping = true }: ProjectOptions,
): Engine {
  const onRound = (): void => onProgress?.({ stage: 'analysing', done: 0, total: 0 });
  return createEngine(new Facts(link(project, modules, mentioned), onRound), jumping);
}
