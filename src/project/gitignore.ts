import { dirname, join } from 'node:path';
import type { Ignore } from 'ignore';
import type { Disk } from './disk.ts';
import { ignore } from './libraries.ts';
import { memoize } from './memoize.ts';
import { slashed } from './paths.ts';
import type { Surroundings } from './surroundings.ts';

interface Rules {
  readonly folder: string;
  readonly patterns: Ignore;
}

export class Gitignore {
  constructor(
    private readonly disk: Disk,
    private readonly surroundings: Surroundings,
  ) {}

  /** Judges the last name of the path only, so that an ignored folder can still be checked when it is named. */
  ignores(path: string, isFolder: boolean): boolean {
    for (const rules of this.rulesIn(dirname(path))) {
      const { ignored, unignored } = rules.patterns.test(nameIn(rules, path, isFolder));
      if (ignored || unignored) return ignored;
    }
    return false;
  }

  /** Innermost first. */
  private readonly rulesIn = memoize((folder: string): readonly Rules[] => {
    const text = this.disk.text(join(folder, '.gitignore'));
    const own = text === '' ? [] : [{ folder, patterns: noPatterns().add(text) }];
    const parent = this.surroundings.parentOf(folder);
    if (parent === undefined || this.ignores(folder, true)) return own;
    return [...own, ...this.rulesIn(parent).map((rules) => admitting(rules, folder))];
  });
}

// Where an inner file takes back a folder, the outer one must stop ignoring all that lies in it.
function admitting(rules: Rules, folder: string): Rules {
  const name = nameIn(rules, folder, true);
  if (!rules.patterns.ignores(name)) return rules;
  const exception = `!/${name.replaceAll(/[\\*?[\]]/g, '\\$&')}`;
  return { folder: rules.folder, patterns: noPatterns().add(rules.patterns).add(exception) };
}

function nameIn(rules: Rules, path: string, isFolder: boolean): string {
  return slashed(rules.folder, path) + (isFolder ? '/' : '');
}

function noPatterns(): Ignore {
  return ignore()({ ignorecase: false, allowRelativePaths: true });
}
