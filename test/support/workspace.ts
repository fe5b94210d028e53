import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeTree } from './tree.ts';

/** By package, its files. */
export type Members = Record<string, Record<string, string>>;

/** Keeps a package from being so small that it shares a unit with another. */
export const BALLAST = `// ${'ballast '.repeat(50)}\n`.repeat(20);

/** A workspace that Node can run: each member is in `packages`, is linked, and has `index.js` as its entry. */
export function writeWorkspace(members: Members, others: Record<string, string> = {}): string {
  const files = Object.entries(members).flatMap(([name, own]) =>
    Object.entries({ 'package.json': JSON.stringify({ name, type: 'module', main: 'index.js' }), ...own }).map(
      ([file, text]) => [`packages/${name}/${file}`, text],
    ),
  );
  const manifest = JSON.stringify({ name: 'root', private: true, workspaces: ['packages/*'] });
  const root = writeTree({ 'package.json': manifest, ...Object.fromEntries(files), ...others });
  mkdirSync(join(root, 'node_modules'), { recursive: true });
  for (const name of Object.keys(members)) {
    symlinkSync(join(root, 'packages', name), join(root, 'node_modules', name), 'junction');
  }
  return root;
}

export function put(root: string, name: string, text: string): void {
  mkdirSync(dirname(join(root, name)), { recursive: true });
  writeFileSync(join(root, name), text);
}
