/** Small programs that crash, and the ways to run them. */
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute, nullius, type Outcome, ROOT } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

const LIBRARY = `class Cart {
  items = [];
  total(rate) { return this.items.reduce((sum, item) => sum + price(item), 0) * rate; }
}
function price(item) { return item.offer.price; }
`;

const MAIN = `function main(rate) { const cart = new Cart(); cart.items.push({ offer: null }); return cart.total(rate); }
console.log('started');
main(2);
`;

export const COMMONJS = {
  'package.json': '{}',
  'lib.js': `${LIBRARY}module.exports = { Cart, price };\n`,
  'app.js': `const { Cart } = require('./lib.js');\n${MAIN}`,
};

export const MODULES = {
  'package.json': '{ "type": "module" }',
  'lib.js': `${LIBRARY}export { Cart, price };\n`,
  'app.js': `import { Cart } from './lib.js';\n${MAIN}`,
};

export const typed = (type: 'commonjs' | 'module') => ({
  'package.json': JSON.stringify({ type }),
  'lib.ts': `interface Item {\n  offer: any;\n}\n${MODULES['lib.js'].replace('price(item) {', 'price(item: Item) {')}`,
  'app.ts': MODULES['app.js'].replace('main(rate)', 'main(rate: number)'),
});

export const FRAMES = ['price', 'the callback of reduce', 'Cart.total', 'main'];
export const MESSAGE = "Cannot read properties of null (reading 'price')";
export const PRELOAD = join(ROOT, 'dist/capture.cjs');

/** In a folder whose name needs quoting and escaping. `packages` are linked from this checkout's. */
export function writeProject(files: Record<string, string>, packages: readonly string[] = []): string {
  const folder = "my shop's (é)";
  const placed = Object.entries(files).map(([name, text]) => [join(folder, name), text]);
  const root = join(writeTree(Object.fromEntries(placed)), folder);
  for (const name of packages) {
    mkdirSync(join(root, 'node_modules'), { recursive: true });
    symlinkSync(
      name === 'nullius' ? ROOT : join(ROOT, 'node_modules', name),
      join(root, 'node_modules', name),
      'junction',
    );
  }
  return root;
}

export const node = (args: readonly string[], root: string, env?: NodeJS.ProcessEnv): Outcome =>
  execute(process.execPath, args, root, env);

/** As in production, which takes one process less than the command does. */
export const preloaded = (args: readonly string[], root: string, env?: NodeJS.ProcessEnv): Outcome =>
  node(['--require', PRELOAD, ...args], root, env);

export const capture = (
  flags: readonly string[],
  args: readonly string[],
  root: string,
  env?: NodeJS.ProcessEnv,
): Outcome => nullius(['capture', ...flags, '--', process.execPath, ...args], root, env);

export function crashFilesIn(root: string): string[] {
  const folder = join(root, '.nullius/crashes');
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

export const crashesIn = (root: string) => crashFilesIn(root).map((path) => JSON.parse(readFileSync(path, 'utf8')));

/** By crash: the names of its frames. */
export const framesIn = (root: string): string[][] =>
  crashesIn(root).map(({ frames }) => frames.map(({ name }) => name));

export function edit(root: string, file: string, change: (text: string) => string): void {
  writeFileSync(join(root, file), change(readFileSync(join(root, file), 'utf8')));
}

export const configured = (settings: object) => ({ 'nullius.config.json': JSON.stringify({ capture: settings }) });
