import { join, relative, sep } from 'node:path';
import { loadProject } from '../../src/project/load.ts';
import type { ImportStyle, Project } from '../../src/project/project.ts';
import { writeTree } from '../support/tree.ts';

export type Tree = Record<string, string | Uint8Array | object>;

/** A project with its paths made relative to the tree. */
export interface Loaded {
  readonly root: string;
  readonly project: Project;
  readonly reported: string[];
  readonly onlyRead: string[];
  readonly entries: string[];
  /** The path of a source, or else the kind of the resolution. */
  readonly resolve: (specifier: string, from: string, style?: ImportStyle) => string;
}

/** Objects in the tree are written as JSON. */
export function write(tree: Tree): string {
  const files = Object.entries(tree).map(([name, content]) => [
    name,
    typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content),
  ]);
  return writeTree(Object.fromEntries(files));
}

export function load(tree: Tree, paths: string[] = [], cwd = '.'): Loaded {
  return loadFrom(write(tree), paths, cwd);
}

export function loadFrom(root: string, paths: string[] = [], cwd = '.'): Loaded {
  const project = loadProject({ cwd: join(root, cwd), paths });
  const short = (path: string): string => relative(root, path).replaceAll(sep, '/');
  return {
    root,
    project,
    reported: project.files.filter((file) => file.reported).map((file) => short(file.path)),
    onlyRead: project.files.filter((file) => !file.reported).map((file) => short(file.path)),
    entries: [...project.entries].map(short),
    resolve(specifier, from, style = 'import') {
      const resolution = project.resolve(specifier, join(root, from), style);
      return resolution.kind === 'source' ? short(resolution.path) : resolution.kind;
    },
  };
}

export function empty(...names: string[]): Tree {
  return Object.fromEntries(names.map((name) => [name, '']));
}
