import { resolve } from 'node:path';
import { Contents } from './contents.ts';
import { Disk } from './disk.ts';
import { Exclusions } from './exclusions.ts';
import { Gitignore } from './gitignore.ts';
import { Locator } from './locator.ts';
import { checkPaths, Selector } from './named.ts';
import { Origins } from './origins.ts';
import { type Package, Packages } from './packages.ts';
import { Probe } from './probe.ts';
import { Surroundings } from './surroundings.ts';
import { Tsconfigs } from './tsconfig.ts';
import { Walker } from './walk.ts';
import { Workspaces } from './workspaces.ts';

/** What the user asked for, and the means of looking around it. Each remembers its answers for one run. */
export interface Survey {
  readonly cwd: string;
  readonly namedFolders: readonly string[];
  /** The named files, and the sources in the named folders. */
  readonly namedSources: ReadonlySet<string>;
  /** The packages that the named folders lie in or hold. */
  readonly namedPackages: readonly Package[];
  readonly disk: Disk;
  readonly packages: Packages;
  readonly workspaces: Workspaces;
  readonly selector: Selector;
  readonly tsconfigs: Tsconfigs;
  readonly exclusions: Exclusions;
  readonly walker: Walker;
  readonly probe: Probe;
  readonly contents: Contents;
  readonly origins: Origins;
  readonly locator: Locator;
}

export function startSurvey(currentFolder: string, paths: readonly string[], disk = new Disk()): Survey {
  const cwd = disk.realPath(resolve(currentFolder));
  const { files, folders: namedFolders } = checkPaths(disk, cwd, paths);

  const surroundings = new Surroundings(disk, cwd);
  const packages = new Packages(disk, surroundings, namedFolders);
  const workspaces = new Workspaces(disk, surroundings, packages);
  const tsconfigs = new Tsconfigs(disk, surroundings, packages, workspaces);
  const exclusions = new Exclusions(disk, new Gitignore(disk, surroundings), tsconfigs);
  const walker = new Walker(disk, packages, exclusions);

  const selector = new Selector(packages, exclusions, walker);
  const selections = namedFolders.map((folder) => selector.select(folder));
  const namedSources = new Set([...files, ...selections.flatMap((selection) => selection.sources)]);
  const namedPackages = selections.flatMap((selection) => selection.packages);

  const probe = new Probe(disk, packages);
  const contents = new Contents(disk, surroundings, exclusions, walker, probe, namedFolders);
  const origins = new Origins(disk, tsconfigs, contents);
  const locator = new Locator(
    disk,
    packages,
    workspaces,
    tsconfigs,
    exclusions,
    probe,
    contents,
    origins,
    namedSources,
  );

  const tools = {
    disk,
    packages,
    workspaces,
    selector,
    tsconfigs,
    exclusions,
    walker,
    probe,
    contents,
    origins,
    locator,
  };
  return { cwd, namedFolders, namedSources, namedPackages, ...tools };
}
