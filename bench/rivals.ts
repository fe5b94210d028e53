/** The tools that a user already waits for: the native TypeScript compiler, and type-aware ESLint. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installed } from './copies.ts';
import { type Cost, costOf } from './cost.ts';
import type { Subject } from './lists.ts';
import { CHECKOUT } from './product.ts';

/** Not `tsconfig.json`, which nullius would read as the package's own. */
const CONFIGURATION = 'compiler.json';

const COMPILER_OPTIONS = {
  strict: true,
  allowJs: true,
  checkJs: true,
  noEmit: true,
  skipLibCheck: true,
  target: 'esnext',
  module: 'preserve',
  types: ['node'],
  typeRoots: [join(CHECKOUT, 'node_modules/@types')],
};

/** typescript-eslint needs the compiler that is written in JavaScript. */
const LINTER = ['eslint@9.39.1', 'typescript-eslint@8.46.4', 'typescript@5.9.3'];

/** Sets the compiler up in a folder, and gives the arguments with which Node runs it there. */
export function compilerIn(folder: string, { roots }: Subject, options: object = {}): string[] {
  const compilerOptions = { ...COMPILER_OPTIONS, ...options };
  writeFileSync(join(folder, CONFIGURATION), JSON.stringify({ compilerOptions, include: roots }));
  return [join(CHECKOUT, 'node_modules/typescript/bin/tsc'), '-p', CONFIGURATION];
}

export const costOfCompiler = (folder: string, subject: Subject): Cost =>
  costOf(compilerIn(folder, subject), folder, 2);

/** With the rules of `recommendedTypeChecked`. */
export function costOfLinter(folder: string, subject: Subject): Cost {
  const home = installed(LINTER);
  compilerIn(folder, subject);
  const parserOptions = { project: CONFIGURATION, tsconfigRootDir: folder };
  writeFileSync(
    join(folder, 'linter.cjs'),
    `const { configs } = require(${JSON.stringify(join(home, 'node_modules/typescript-eslint/dist/index.js'))});
    module.exports = [...configs.recommendedTypeChecked, { languageOptions: ${JSON.stringify({ parserOptions })} }];`,
  );
  const linter = [join(home, 'node_modules/eslint/bin/eslint.js'), '--config', 'linter.cjs', '--no-inline-config'];
  return costOf(['--max-old-space-size=8192', ...linter, '--format', 'json', ...subject.roots], folder);
}
