/** What JSDoc and type annotations declare about parameters. Read from syntax alone; never used for a proof. */
import type * as ast from 'oxc-parser';
import { ANY, type Constant, type Kinds, NULLISH, OBJECT, PRESENT, TYPEOF } from '../ir/kinds.ts';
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
  const written = type ? declaredAs(membersOf(type).map(nameOfType)) : declaredByDoc(name, doc);
  const { declared, kinds } = pattern.optional ? OPTIONAL : written;
  return { name, pos: pattern.start, declared, kinds, literals: type ? literalsOf(type) : undefined };
}

type Declared = Pick<Param, 'declared' | 'kinds'>;

const OPTIONAL: Declared = { declared: 'optional', kinds: ANY };
const UNDECLARED: Declared = { declared: undefined, kinds: ANY };
const KINDS: ReadonlyMap<string, Kinds> = new Map([
  ...TYPEOF,
  ['object', OBJECT],
  ['null', NULLISH],
  ['void', NULLISH],
]);

/** From the names of a union's members. Any other name is taken for a type without null and undefined. */
function declaredAs(names: readonly string[]): Declared {
  if (names.some((name) => /^(?:any|unknown|mixed|\*)$/i.test(name))) return { declared: 'anything', kinds: ANY };
  const kindsOf = (name: string): Kinds => KINDS.get(name.toLowerCase()) ?? (name.includes('?') ? ANY : PRESENT);
  return { declared: undefined, kinds: names.reduce((kinds, name) => kinds | kindsOf(name), 0) };
}

const membersOf = (type: ast.TSType): readonly ast.TSType[] => (type.type === 'TSUnionType' ? type.types : [type]);

const nameOfType = ({ type }: ast.TSType): string => type.replace(/^TS|Keyword$/g, '');

function literalsOf(type: ast.TSType): Constant[] | undefined {
  const members = membersOf(type);
  const literals = members.flatMap((member) => (member.type === 'TSLiteralType' && literalOf(member.literal)) || []);
  return literals.length === members.length ? literals.map(({ value }) => value) : undefined;
}

function declaredByDoc(name: string, doc: string | undefined): Declared {
  for (const tag of doc?.split(/@(?:param|arg|argument)\s+/).slice(1) ?? []) {
    const type = leadingType(tag);
    const [, bracket, tagged, after] = /^[\s*]*(\[?)\s*([\w$.]+)(\S?)/.exec(tag.slice(type.length)) ?? [];
    if (tagged !== name || (!bracket && after === '[')) continue;
    if (bracket || type.endsWith('=}')) return OPTIONAL;
    return type === ''
      ? UNDECLARED
      : declaredAs(
          type
            .slice(1, -1)
            .split('|')
            .map((member) => member.replace(/[()\s]/g, '')),
        );
  }
  return UNDECLARED;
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
