import type { Route } from '../protocol.ts';

const { isRegExp } = process.getBuiltinModule('node:util').types;

/** A router takes a text, a regular expression, or a list of these. */
export function pathsIn(path: unknown): Route['path'][] {
  if (Array.isArray(path)) return path.flatMap(pathsIn);
  if (isRegExp(path)) return [{ pattern: path.source, flags: path.flags.replace(/[gy]/g, '') }];
  return typeof path === 'string' ? [path] : [];
}
