// A target is a path in `package.json`. It may be build output that does not exist yet, and may hold a `*`.
import { resolve } from 'node:path';
import { isAsset, isDeclaration } from './file-kinds.ts';
import { asObject, asStrings, isObject, type JsonObject } from './json.ts';
import type { Package } from './packages.ts';
import { lookUp } from './patterns.ts';
import type { ImportStyle } from './project.ts';

/** The code that `exports`, `main`, `module`, `browser` and `bin` offer. */
export function publicTargets(owner: Package): string[] {
  return [...codeAt(owner, offered(owner.manifest)), ...binTargets(owner)];
}

export function binTargets(owner: Package): string[] {
  const { bin, directories } = owner.manifest;
  return codeAt(owner, [...leaves(bin), ...asStrings(asObject(directories).bin).map((folder) => `${folder}/*`)]);
}

/** Code that some tools load in place of a public target or of an import. */
export function alternativeTargets(owner: Package): string[] {
  const { manifest } = owner;
  const fields = ['source', 'jsnext:main', 'es2015', 'esnext', 'react-native', 'svelte'];
  const conditional = Object.values(asObject(manifest.imports))
    .map((value) => [...new Set(leaves(value))].filter((target) => !isDeclaration(target)))
    .filter((targets) => targets.length > 1);
  const published = offered(asObject(manifest.publishConfig));
  return codeAt(owner, [...fields.flatMap((field) => leaves(manifest[field])), ...conditional.flat(), ...published]);
}

/** What `name/subpath` may load, Node's choice first. */
export function exportedTargets({ root, manifest }: Package, subpath: string, style: ImportStyle): string[] {
  const { exports } = manifest;
  if (exports === undefined || exports === null) {
    const targets = subpath === '.' ? [manifest.main ?? 'index', manifest.source, manifest.module] : [subpath];
    return asStrings(targets).map((target) => resolve(root, target));
  }
  const hasSubpaths = isObject(exports) && Object.keys(exports).some((key) => key.startsWith('.'));
  return choose(hasSubpaths ? exports : { '.': exports }, subpath, style).map((target) => resolve(root, target));
}

/** For each subpath that the package offers, its builds: the source, if that is named, and then Node's choice. */
export function buildsOf(owner: Package): string[][] {
  const { exports, source, type } = owner.manifest;
  const subpaths = isObject(exports) ? Object.keys(exports).filter((key) => key.startsWith('.')) : [];
  return (subpaths.length > 0 ? subpaths : ['.']).map((subpath) => {
    const targets = exportedTargets(owner, subpath, type === 'module' ? 'import' : 'require');
    return codeAt(owner, [...(subpath === '.' ? asStrings(source) : []), ...targets]);
  });
}

/** What `#name` may load, Node's choice first: relative paths, or names of packages. */
export function importedTargets({ manifest }: Package, specifier: string, style: ImportStyle): string[] {
  return choose(asObject(manifest.imports), specifier, style);
}

function choose(table: JsonObject, name: string, style: ImportStyle): string[] {
  const found = lookUp(table, name);
  if (!found) return [];
  const chosen = leaves(found.value, new Set(['node', style, 'default']));
  return [...new Set([...chosen, ...leaves(found.value)])].filter((path) => !isDeclaration(path)).map(found.fill);
}

function offered({ exports, main, module, browser }: JsonObject): string[] {
  const exported = leaves(exports).map((target) => (target.endsWith('/') ? `${target}*` : target));
  return [...exported, ...asStrings([main, module]).filter(Boolean), ...browserFiles(browser)];
}

// A replacement may also be another package, as in `"stream": "stream-browserify"`.
function browserFiles(browser: unknown): string[] {
  return isObject(browser) ? leaves(browser).filter((target) => /^\.|\.[cm]?js$/.test(target)) : asStrings(browser);
}

function leaves(value: unknown, conditions?: ReadonlySet<string>): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => leaves(item, conditions));
  if (!isObject(value)) return asStrings(value);
  return Object.entries(value).flatMap(([key, item]) =>
    conditions?.has(key) === false ? [] : leaves(item, conditions),
  );
}

function codeAt({ root }: Package, targets: readonly string[]): string[] {
  const code = targets.filter((target) => !isAsset(target) && !isDeclaration(target));
  return [...new Set(code.map((target) => resolve(root, target)))];
}
