/** What JSDoc and type annotations declare about parameters. Read from syntax alone; never used for a proof. */
import type * as ast from 'oxc-parser';
import type { Constant } from '../ir/kinds.ts';
import type { Param } from '../ir/program.ts';
import { literalOf } from './syntax.ts';

/** Each JSDoc comment, by the position of the code that follows it. */
export function docsByPosition(comments: readonly ast.Comment[], text: string): Map<number, string> {
  const docs = new Map<number, string>();
  const space = /\s*/y;
  for (const { type, value, end } of comments) {
    if (type !== 'Block' || !value.startsWith('*') || !value.includes('@')) continue;
    space.lastIndex = end;
    space.test(text);
    docs.set(space.lastIndex, value);
  }
  return docs;
}

export function describeParameter(node: ast.ParamPattern, doc: string | undefined): Param {
  const outer = node.type === 'TSParameterProperty' ? node.parameter : node;
  const pattern = outer.type === 'AssignmentPattern' ? outer.left : outer;
  const name = pattern.type === 'Identifier' ? pattern.name : '{…}';
  const type = pattern.typeAnnotation?.typeAnnotation;
  const declared = pattern.optional ? 'optional' : type ? declaredByType(type) : declaredByDoc(name, doc);
  return { name, pos: pattern.start, declared, literals: type && literalsOf(type) };
}

const ADMITS_NULLISH = /^TS(Any|Unknown|Null|Undefined|Void)Keyword$/;

function declaredByType(type: ast.TSType): Param['declared'] {
  const members = type.type === 'TSUnionType' ? type.types : [type];
  return members.some((member) => ADMITS_NULLISH.test(member.type)) ? undefined : 'present';
}

function literalsOf(type: ast.TSType): Constant[] | undefined {
  const members = type.type === 'TSUnionType' ? type.types : [type];
  const literals = members.flatMap((member) => (member.type === 'TSLiteralType' && literalOf(member.literal)) || []);
  return literals.length === members.length ? literals.map(({ value }) => value) : undefined;
}

function declaredByDoc(name: string, doc: string | undefined): Param['declared'] {
  for (const tag of doc?.split(/@(?:param|arg|argument)\s+/).slice(1) ?? []) {
    const type = leadingType(tag);
    const [, bracket, tagged, after] = /^[\s*]*(\[?)\s*([\w$.]+)(\S?)/.exec(tag.slice(type.length)) ?? [];
    if (tagged !== name || (!bracket && after === '[')) continue;
    if (bracket || type.endsWith('=}')) return 'optional';
    return type === '' || /[?*]|\b(?:null|undefined|void|any|unknown)\b/i.test(type) ? undefined : 'present';
  }
  return undefined;
}

/** The `{…}` at the start of a tag, which may hold braces of its own. */
function leadingType(tag: string): string {
  if (!tag.startsWith('{')) return '';
  let depth = 0;
  for (const brace of tag.matchAll(/[{}]/g)) {
    depth += brace[0] === '{' ? 1 : -1;
    if (depth === 0) return tag.slice(0, brace.index + 1);
  }
  return '';
}
