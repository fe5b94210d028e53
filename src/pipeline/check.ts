import { loadProject } from '../project/load.ts';
import { realFolder } from '../project/real-folder.ts';
import type { CheckResult } from '../rules/finding.ts';
import type { ProjectOptions } from './analyse.ts';
import { checkUnit } from './check-unit.ts';

export interface CheckOptions extends ProjectOptions {
  /** List every dereference with its verdict, and not only the reports. */
  readonly all?: boolean;
}

/**
 * Checks a project for dereferences of null and undefined. It never runs the project's code.
 * Rejects with an error named `UsageError` if a path is missing or there is nothing to check.
 */
export async function check(options: CheckOptions = {}): Promise<CheckResult> {
  const cwd = realFolder(options.cwd);
  return checkUnit(loadProject({ cwd, paths: options.paths ?? [] }), { ...options, cwd });
}
