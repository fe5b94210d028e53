/** Writes values as source text. Whatever a string holds, it stays a string. */
import { partsOf, type Callback, type Primitive, type Value, type ValueOf } from '../../runtime/values/value.ts';
import { type Code, group } from './code.ts';

/** How to write what is no literal. */
export interface Naming {
  readonly result: (step: number) => string;
  readonly export: (value: ValueOf<'export'>) => string;
  /** Asked once for each callback, in the order of the text: the list to which it is to add its arguments. */
  readonly calls: () => string | undefined;
  /** A function that each object literal and callback is to pass through. */
  readonly wrapper?: string;
}

const NAME = /^[A-Za-z_$][\w$]*$/;
const UNSEEN = /[\\\p{Control}\p{Format}\p{Surrogate}\p{Unassigned}\u2028\u2029\u00a0]/gu;
/** Vitest obeys these wherever they stand in a file. */
export const PRAGMA = /@(?=(?:vitest|jest)-environment|module-tag)/g;
const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };
const ERRORS = new Set(['Error', 'TypeError', 'RangeError', 'SyntaxError']);

export const isName = (text: string): boolean => NAME.test(text);

export function quoted(text: string): string {
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(UNSEEN, (character) => {
    const hex = (character.codePointAt(0) ?? 0).toString(16);
    return ESCAPES[character] ?? (hex.length > 4 ? `\\u{${hex}}` : `\\u${hex.padStart(4, '0')}`);
  });
  return quote + escaped.replaceAll(quote, `\\${quote}`).replace(PRAGMA, '\\u0040') + quote;
}

export const access = (key: string): string =>
  isName(key) ? `.${key}` : `[${/^(?:0|[1-9]\d{0,8})$/.test(key) ? key : quoted(key)}]`;

export function printPrimitive(value: Primitive): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'bigint') return `${value}n`;
  return Object.is(value, -0) ? '-0' : String(value);
}

export function printValue(value: Value, naming: Naming): Code {
  const print = (part: Value): Code => printValue(part, naming);
  const list = (): Code => group('[', partsOf(value).map(print), ']');
  switch (value.is) {
    case 'primitive':
      return printPrimitive(value.value);
    case 'symbol':
      return `Symbol(${quoted(value.description)})`;
    case 'array':
      return list();
    case 'set':
      return ['new Set', group('(', value.items.length > 0 ? [list()] : [], ')')];
    case 'map': {
      const pairs = value.pairs.map((pair) => group('[', pair.map(print), ']'));
      return ['new Map', group('(', pairs.length > 0 ? [group('[', pairs, ']')] : [], ')')];
    }
    case 'object':
      return wrapped(printObject(value, naming), naming);
    case 'promise':
    case 'heir':
      return [value.is === 'heir' ? 'Object.create' : 'Promise.resolve', group('(', [print(value.of)], ')')];
    case 'callback':
      return wrapped(printCallback(value, naming), naming);
    case 'result':
      return naming.result(value.step) + value.path.map(access).join('');
    case 'export':
      return naming.export(value);
    default:
      return printBuiltIn(value);
  }
}

function printObject({ entries, isBare }: ValueOf<'object'>, naming: Naming): Code {
  // Only as a computed key does `__proto__` make a property.
  const keyOf = (key: string): string => (key === '__proto__' ? `[${quoted(key)}]` : isName(key) ? key : quoted(key));
  const items = entries.map(([key, part]): Code => [`${keyOf(key)}: `, printValue(part, naming)]);
  return group('{', isBare ? ['__proto__: null', ...items] : items, '}');
}

const wrapped = (code: Code, { wrapper }: Naming): Code => (wrapper ? [`${wrapper}(`, code, ')'] : code);

function printBuiltIn(value: Value): Code {
  switch (value.is) {
    case 'date':
      return `new Date(${Number.isNaN(value.time) ? 'NaN' : quoted(new Date(value.time).toISOString())})`;
    case 'regexp':
      return /^[ -~]+$/.test(value.source)
        ? `/${value.source}/${value.flags}`
        : `new RegExp(${quoted(value.source)}, ${quoted(value.flags)})`;
    case 'url':
      return `new URL(${quoted(value.href)})`;
    case 'bytes':
      return printBytes(value);
    case 'error': {
      const error = `new ${ERRORS.has(value.name) ? value.name : 'Error'}(${quoted(value.message ?? '')})`;
      return value.code === undefined ? error : `Object.assign(${error}, { code: ${quoted(value.code)} })`;
    }
    case 'global':
      return `${isName(value.name) ? '' : 'globalThis'}${access(value.name)}`.replace(/^\./, '');
    default:
      return 'undefined';
  }
}

function printBytes({ type, items }: ValueOf<'bytes'>): Code {
  const list = group('(', [group('[', items.map(printPrimitive), ']')], ')');
  if (type === 'ArrayBuffer') return ['new Uint8Array', list, '.buffer'];
  if (type !== 'Buffer') return [`new ${type}`, list];
  const text = String.fromCharCode(...items.map(Number));
  return /^[ -~\r\n]*$/.test(text) ? `Buffer.from(${quoted(text)})` : ['Buffer.from', list];
}

function printCallback({ form, isAsync, params, body, returns }: Callback, naming: Naming): Code {
  const calls = naming.calls();
  const named = params
    .map((param) => param.replace(/\s*=.*/s, ''))
    .filter((param) => isName(param.replace(/^\.\.\./, '')));
  const record = calls === undefined ? [] : [`${calls}.push([${named.join(', ')}]);`];
  const result = returns && printValue(returns, naming);
  const lines: Code[] = [...record, ...body, ...(result === undefined ? [] : [['return ', result, ';']])];
  const head = `${isAsync ? 'async ' : ''}${form === 'arrow' ? `(${params.join(', ')}) =>` : `${form} (${params.join(', ')})`} `;
  if (form !== 'arrow' || lines.length !== 1) return [head, { lines }];
  if (result !== undefined) return returns?.is === 'object' ? [head, '(', result, ')'] : [head, result];
  const returned = /^return ([^{].*);$/.exec(body[0] ?? '')?.[1];
  return [head, returned === undefined || returned.includes(',') ? { lines } : returned];
}
