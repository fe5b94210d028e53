/** What the syntax of a file tells of its functions, and the IR does not. */
import type * as ast from 'oxc-parser';
import { type FunctionNode, parametersOf } from '../../frontend/syntax.ts';
import { rewriteFile } from '../../instrument/rewrite/rewrite-file.ts';
import type { Module } from '../../ir/program.ts';
import { numberBlocks } from './place-probes.ts';

export interface Outline {
  readonly blocks: number;
  readonly parameters: readonly ParameterOutline[];
  readonly isThisReadonly: boolean;
}

export interface ParameterOutline {
  /** For a pattern, its text. */
  readonly name: string;
  readonly pos: number;
  readonly isRest: boolean;
  readonly isReadonly: boolean;
}

const READONLY = /^(?:Deep)?Readonly(?:Array|Map|Set|Deep)?$/;
const LONGEST_NAME = 40;

/** By the positions of the functions. The rewriter is asked, because it alone knows which blocks can have a probe. */
export function outlineOf({ path, text }: Module): Map<number, Outline> {
  const outlines = new Map<number, Outline>();
  rewriteFile({ path, text, number: 0 }, { runtimeFile: '', args: [], mayBeChecked: false }, (rewriter) => {
    for (const [fn, blocks] of numberBlocks(rewriter)) {
      const parameters = parametersOf(fn).map((parameter) => describe(parameter, text));
      outlines.set(fn.start, { blocks, parameters, isThisReadonly: isThisReadonly(fn) });
    }
  });
  return outlines;
}

function describe(parameter: ast.ParamPattern, text: string): ParameterOutline {
  const outer = parameter.type === 'TSParameterProperty' ? parameter.parameter : parameter;
  const pattern = outer.type === 'AssignmentPattern' ? outer.left : outer;
  const isRest = pattern.type === 'RestElement';
  const named = isRest ? pattern.argument : pattern;
  const annotation = pattern.typeAnnotation;
  const written = text
    .slice(named.start, Math.min(named.end, annotation?.start ?? Infinity))
    .replace(/\s+/g, ' ')
    .trim();
  const shortened = written.length > LONGEST_NAME ? `${written.at(0)}…${written.at(-1)}` : written;
  const name = named.type === 'Identifier' ? named.name : shortened;
  return { name, pos: named.start, isRest, isReadonly: isReadonly(annotation?.typeAnnotation) };
}

function isThisReadonly({ params: [first] }: FunctionNode): boolean {
  return first?.type === 'Identifier' && first.name === 'this' && isReadonly(first.typeAnnotation?.typeAnnotation);
}

function isReadonly(type: ast.TSType | undefined): boolean {
  if (type?.type === 'TSTypeOperator') return type.operator === 'readonly';
  if (type?.type === 'TSParenthesizedType') return isReadonly(type.typeAnnotation);
  if (type?.type === 'TSTypeReference') return type.typeName.type === 'Identifier' && READONLY.test(type.typeName.name);
  if (type?.type !== 'TSUnionType') return false;
  // The write may be meant for another member.
  const objects = type.types.filter(
    (member) => !/^TS(?:Null|Undefined|String|Number|Boolean|Literal)/.test(member.type),
  );
  return objects.length > 0 && objects.every(isReadonly);
}
