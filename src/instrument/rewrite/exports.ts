/** Node lists the exports of CommonJS from its text, for a module that imports it. So these forms stay as they are written. */
import type * as ast from 'oxc-parser';
import { unwrap } from '../../frontend/syntax.ts';

/** What TypeScript and Babel make of `export *`, and of `export { name } from`. */
const RE_EXPORTS = [
  /^(?:[\w$]+\.)?__export(?:Star)?\(require\(/,
  /^Object\.keys\([\w$]+\)\.forEach\(function\s*\([\w$]+\)\s*\{\s*if\s*\([\w$]+\s*[!=]==\s*["']default["']/,
  /^Object\.defineProperty\((?:module\.)?exports,[^{]+\{[^{]*\bget\b[^{]*\{\s*return [\w$.[\]"']+;?\s*\}/,
];
const LONGEST = 400;

export function isReExport(node: ast.Node, text: string): boolean {
  if (node.type !== 'ExpressionStatement') return false;
  const start = text.slice(node.start, Math.min(node.end, node.start + LONGEST));
  return RE_EXPORTS.some((form) => form.test(start));
}

/** Bundlers too read what is required, and how it is taken apart, from the text. */
export function isRequired(wrapped: ast.Node): boolean {
  const node = unwrap(wrapped);
  if (node.type !== 'CallExpression' || node.callee.type !== 'Identifier') return false;
  const { name } = node.callee;
  return name === 'require' || (name === '_interopRequireWildcard' && node.arguments.some(isRequired));
}
