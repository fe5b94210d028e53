/** What JSDoc and type annotations declare about parameters. Read from syntax alone; never used for a proof. */
import type * as ast from 'oxc-parser';
import { cached } from '../ir/collections.ts';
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

export function describeParameter(node: ast.ParamPattern, tags: ParameterTags | undefined): Param {
  const outer = node.type === 'TSParameterProperty' ? node.parameter : node;
  const pattern = outer.type === 'AssignmentPattern' ? outer.left : outer;
  const name = pattern.type === 'Identifier' ? pattern.name : '{…}';
  const type = pattern.typeAnnotation?.typeAnnotation;
  const written = type ? declaredByType(type) : (tags?.get(name) ?? UNDECLARED);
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

/** By the type of a node, which is all that counts of a type that is no union. */
const declaredByNodeType = new Map<string, Declared>();

function declaredByType(node: ast.TSType): Declared {
  if (node.type === 'TSUnionType') return declaredAs(node.types.map(nameOfType));
  return cached(declaredByNodeType, node.type, () => declaredAs([nameOfType(node)]));
}

const nameOfType = ({ type }: ast.TSType): string => type.replace(/^TS|Keyword$/g, '');

function literalsOf(type: ast.TSType): Constant[] | undefined {
  if (type.type !== 'TSUnionType' && type.type !== 'TSLiteralType') return undefined;
  const members = membersOf(type);
  const literals = members.flatMap((member) => (member.type === 'TSLiteralType' && literalOf(member.literal)) || []);
  return literals.length === members.length ? literals.map(({ value }) => value) : undefined;
}

/** What a JSDoc comment declares, by the names of the parameters. */
type ParameterTags = ReadonlyMap<string, Declared>;

export function parameterTags(doc: string): ParameterTags {
  const tags = new Map<string, Declared>();
  for (const tag of doc.split(/@(?:param|arg|argument)\s+/).slice(1)) {
    const type = leadingType(tag);
    const [, bracket, name, after] = /^[\s*]*(\[?)\s*([\w$.]+)(\S?)/.exec(tag.slice(type.length)) ?? [];
    if (name === undefined || tags.has(name) || (!bracket && after === '[')) continue;
    tags.set(name, bracket || type.endsWith('=}') ? OPTIONAL : declaredByTag(type));
  }
  return tags;
}

function declaredByTag(type: string): Declared {
  return type === ''
    ? UNDECLARED
    : declaredAs(
        type
          .slice(1, -1)
          .replace(/[()\s]/g, '')
          .split('|'),
      );
}

/** The `{…}` at the start of a tag, which may hold braces of its own. */
export function leadingType(tag: string): string {
  if (!tag.startsWith('{')) return '';
  let depth = 0;
  for (let index = 0; index < tag.length; index++) {
    if (tag[index] === '{') depth++;
    else if (tag[index] === '}' && --depth === 0) return tag.slice(0, index + 1);
  }
  return '';
}
