// Most projects need none of these, and loading them takes longer than finding a project's files.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

export function ignore(): typeof import('ignore') {
  return require('ignore');
}

export function jsoncParser(): typeof import('jsonc-parser') {
  return require('jsonc-parser');
}

export function picomatch(): typeof import('picomatch') {
  return require('picomatch');
}

export function yaml(): typeof import('yaml') {
  return require('yaml');
}
