/** How a template names a value: by a variable, and the reads and calls that lead on from it. */
import type * as ast from 'oxc-parser';
import { literalOf, partsOf, unwrap } from '../syntax.ts';

/** A property, a computed one, or a call with so many arguments. */
export type Step = string | undefined | number;

export interface Path {
  /** Undefined where the value comes from no variable. */
  readonly root: string | undefined;
  readonly steps: readonly Step[];
}

/** What a Vue template calls all of its data. */
export const INSTANCE = '$data';

export function pathOf(wrapped: ast.Node): Path {
  const node = unwrap(wrapped);
  switch (node.type) {
    case 'Identifier':
      return { root: node.name, steps: [] };
    case 'ChainExpression':
      return pathOf(node.expression);
    case 'CallExpression':
      return extended(pathOf(node.callee), node.arguments.length);
    case 'MemberExpression': {
      const key = keyOf(node);
      // To a Vue template, `this.a` is `a`.
      const isOwn = node.object.type === 'ThisExpression' && key !== undefined;
      return isOwn ? { root: key, steps: [] } : extended(pathOf(node.object), key);
    }
    default:
      return { root: node.type === 'ThisExpression' ? INSTANCE : undefined, steps: [] };
  }
}

export const extended = ({ root, steps }: Path, step: Step): Path => ({ root, steps: [...steps, step] });

export const endsComputed = ({ steps }: Path): boolean => steps.length > 0 && steps.at(-1) === undefined;

function keyOf({ computed, property }: ast.MemberExpression): string | undefined {
  if (!computed) return property.name;
  const key = literalOf(property);
  return key && String(key.value);
}

/** The variables and properties that an expression writes or deletes. */
export function targetsOf(node: ast.Node): ast.Node[] {
  switch (node.type) {
    case 'AssignmentExpression':
    case 'ForInStatement':
    case 'ForOfStatement':
      return placesIn(node.left);
    case 'UpdateExpression':
      return [node.argument];
    case 'UnaryExpression':
      return node.operator === 'delete' ? [node.argument] : [];
    default:
      return [];
  }
}

function placesIn(pattern: ast.Node | null): ast.Node[] {
  if (!pattern || pattern.type === 'VariableDeclaration') return [];
  return /Pattern$|^Property$|^RestElement$/.test(pattern.type) ? partsOf(pattern).flatMap(placesIn) : [pattern];
}

const REFLECTIVE =
  /^(?:(?:Object|Reflect)\.(?:assign|definePropert\w+|set\w*|deleteProperty)|\$set|\$delete|.*\.(?:call|apply|bind))$/;

/** Whether a call may write properties that its text does not name. */
export function isReflective({ callee }: ast.CallExpression): boolean {
  const { root, steps } = pathOf(callee);
  return REFLECTIVE.test([root, ...steps].join('.'));
}
