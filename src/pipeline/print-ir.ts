import { printModule } from '../ir/print.ts';
import { lowerProject, type ProjectOptions } from './analyse.ts';

/** The IR of the files that the paths name, for debugging. Its form may change in any release. */
export function printIr(options: ProjectOptions): string {
  const { reported, locations, skipped } = lowerProject(options);
  const printed = reported.map((module) => `// ${locations.nameOf(module.path)}\n${printModule(module)}`);
  return [...printed, ...skipped.map(({ file, reason }) => `// ${file}: ${reason}\n`)].join('\n');
}
