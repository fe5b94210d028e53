/** Packages come from npm once. They are kept in the system's temporary folder, and only copies of them are used. */
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Edit, InstalledPackage, Subject } from './lists.ts';
import { run } from './process.ts';

const CACHE = join(tmpdir(), 'nullius-subjects');
const INSTALL = ['install', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];

/** Calls `work` with a throw-away copy of the package as it was published, without its dependencies. */
export function inCopyOf<T>(subject: Subject, work: (folder: string) => T): T {
  return inCopy(unpacked(`${subject.package}@${subject.version}`), work);
}

/** The same, with what it needs to run installed. */
export function inInstalledCopyOf<T>(subject: InstalledPackage, work: (folder: string) => T): T {
  const specifier = `${subject.package}@${subject.version}`;
  const source = stored(`${specifier}.installed`, (cwd) => {
    cpSync(unpacked(specifier), cwd, { recursive: true });
    const path = join(cwd, 'package.json');
    const manifest: { dependencies?: Record<string, string> } = JSON.parse(readFileSync(path, 'utf8'));
    for (const name of subject.omit ?? []) delete manifest.dependencies?.[name];
    writeFileSync(path, JSON.stringify({ ...manifest, devDependencies: undefined, workspaces: undefined }));
    run('npm', [...INSTALL, '--legacy-peer-deps', ...(subject.install ?? [])], { cwd });
  });
  return inCopy(source, work);
}

export function inCopy<T>(source: string, work: (folder: string) => T): T {
  return inNewFolder(join(tmpdir(), 'nullius-bench-'), (folder) => {
    cpSync(source, folder, { recursive: true, verbatimSymlinks: true });
    return work(folder);
  });
}

/** Calls `work` with a throw-away folder that has these files. */
export function inFolderWith<T>(files: Readonly<Record<string, string>>, work: (folder: string) => T): T {
  return inNewFolder(join(tmpdir(), 'nullius-bench-'), (folder) => {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
    }
    return work(folder);
  });
}

export function withEdit<T>(folder: string, { file, start, end, text }: Edit, work: () => T): T {
  const path = join(folder, file);
  const original = readFileSync(path, 'utf8');
  writeFileSync(path, original.slice(0, start) + text + original.slice(end));
  try {
    return work();
  } finally {
    writeFileSync(path, original);
  }
}

/** A folder in which these packages are installed, without running their scripts. */
export function installed(specifiers: readonly string[]): string {
  return stored(`${specifiers.join(',')}.project`, (cwd) => {
    writeFileSync(join(cwd, 'package.json'), '{ "private": true }');
    run('npm', [...INSTALL, ...specifiers], { cwd });
  });
}

/** A stored project that has nothing but the package and these peers as its dependencies. It must not be changed. */
export function dependentOn(specifier: string, peers: readonly string[] = []): string {
  return stored(`${specifier}.dependent`, (cwd) => {
    writeFileSync(join(cwd, 'package.json'), '{ "private": true }');
    run('npm', [...INSTALL, '--legacy-peer-deps', specifier, ...peers], { cwd });
  });
}

/** The stored package itself, which must not be changed. */
export function unpacked(specifier: string): string {
  return stored(specifier, (cwd) => {
    const tarball = run('npm', ['pack', specifier, '--loglevel=error'], { cwd }).trim();
    run('tar', ['-xzf', tarball, '--strip-components=1', '--no-same-owner'], { cwd });
    rmSync(join(cwd, tarball));
  });
}

function stored(name: string, fill: (folder: string) => void): string {
  const folder = join(CACHE, name.replaceAll('/', '+'));
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  // The folder gets its name only when it is whole, so that a run that was interrupted spoils no other.
  inNewFolder(`${folder}.partial-`, (partial) => {
    fill(partial);
    if (!existsSync(folder)) renameSync(partial, folder);
  });
  return folder;
}

function inNewFolder<T>(prefix: string, work: (folder: string) => T): T {
  const folder = mkdtempSync(prefix);
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
