/** Unlike linters, Prettier and its like cannot be told by a comment to pass over a file. */
import { appendFileSync, lstatSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { attempt } from '../project/attempt.ts';
import { kindOf } from '../project/file-system.ts';
import { ancestors, isInside, slashed } from '../project/paths.ts';
import type { Mirror } from './mirror.ts';

export const IGNORE_LIST = '.prettierignore';
const FORMATTERS = ['prettier', 'oxfmt'];

/** Only the list in the working folder counts, so each package gets one. Gives the lists, by their original paths. */
export function hideFromFormatter(mirror: Mirror, files: readonly string[]): string[] {
  const folders = new Set(files.flatMap((path) => ancestors(dirname(path))));
  const packages = [...folders].filter((folder) => kindOf(mirror.placeOf(join(folder, 'package.json'))));
  return packages.filter(hasFormatter).map((folder) => {
    const list = join(folder, IGNORE_LIST);
    const lines = files.filter((path) => isInside(path, folder)).map((path) => patternOf(slashed(folder, path)));
    const place = mirror.placeOf(list);
    if (!attempt(() => lstatSync(place).isSymbolicLink()))
      attempt(() => appendFileSync(place, `\n${lines.join('\n')}\n`));
    return list;
  });
}

const hasFormatter = (folder: string): boolean =>
  ancestors(folder).some((above) => FORMATTERS.some((name) => kindOf(join(above, 'node_modules', name))));

const patternOf = (path: string): string => `/${path.replace(/[*?[\]\\]/g, '\\$&')}`;
