/** Tells Flow from JavaScript that is merely broken. It is asked only about a text that does not parse. */
import { parseSync } from 'oxc-parser';

const PRAGMA = /^\s*(?:\/\/|\/?\*+).*@(?:no)?flow\b/m;
/** Forms that TypeScript does not have. */
const SYNTAX =
  /^\s*(?:import typeof |(?:export |declare )*opaque type |declare export )|[\w)]\s*: \?[\w({]|[=:<]\s*\{\|/m;

/** Where the parser has stopped at types that JavaScript lacks, says so. */
export function flowProblemIn(text: string): string | undefined {
  if (PRAGMA.test(text) || SYNTAX.test(text)) return 'Flow syntax is not supported';
  const hasTypes = parseSync('typed.tsx', text).errors.length === 0;
  return hasTypes
    ? 'types in a JavaScript file: Flow is not supported, and TypeScript needs .ts or lang="ts"'
    : undefined;
}
