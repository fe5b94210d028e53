/** Object and array literals. */
import type * as ast from 'oxc-parser';
import { NONE } from '../ir/collections.ts';
import { INDEX, type StoreMode, type Var } from '../ir/instructions.ts';
import type { Builder } from './builder.ts';
import { lowerExpression } from './expressions.ts';
import { lowerClosure } from './functions.ts';
import { lowerKey, withKey } from './members.ts';
import { HOME } from './scope.ts';
import { literalOf, unwrap } from './syntax.ts';
import { declareAll, initialiseVariable } from './variables.ts';

/** Longer literals are tables, not tuples: their elements are not told apart. */
const LONGEST_TUPLE = 8;

export const METHOD_MODES = { init: 'birth', method: 'birth', get: 'getter', set: 'setter' } as const;

export function lowerArray(b: Builder, elements: readonly (ast.Node | null)[], pos: number): Var {
  const array = b.emit({ op: 'object', shape: 'array' }, [], pos);
  let isPositional = true;
  elements.forEach((element, index) => {
    isPositional &&= element?.type !== 'SpreadElement' && index < LONGEST_TUPLE;
    const key = isPositional ? String(index) : INDEX;
    b.emit({ op: 'store', key, mode: 'birth' }, [array, lowerElement(b, element, pos)], element?.start ?? pos);
  });
  return array;
}

function lowerElement(b: Builder, element: ast.Node | null, pos: number): Var {
  if (!element) return b.implicitUndefined('hole', pos);
  if (element.type !== 'SpreadElement') return lowerExpression(b, element);
  const iterator = lowerIterator(b, lowerExpression(b, element.argument), element.argument);
  return b.emit({ op: 'next', position: undefined }, [iterator], element.start);
}

/** `written` is the iterable's syntax, and `pos` the place of the finding. */
export function lowerIterator(b: Builder, iterable: Var, written: ast.Node, pos = written.start): Var {
  return b.emit({ op: 'iterate' }, [iterable], pos, b.site('iterate', pos, unwrap(written)));
}

export function lowerObject(b: Builder, node: ast.ObjectExpression): Var {
  const object = b.emit({ op: 'object', shape: 'object' }, [], node.start);
  const scope = b.unit.scopes.of.get(node);
  b.inScope(scope ?? b.scope, () => {
    if (scope) {
      declareAll(b, scope);
      initialiseVariable(b, HOME, object, node.start);
    }
    lowerProperties(b, object, node.properties);
  });
  return object;
}

function lowerProperties(b: Builder, object: Var, properties: readonly ast.ObjectPropertyKind[]): void {
  const keys = properties.some(({ type }) => type !== 'Property') ? properties.flatMap(plainKeyOf) : NONE;
  let passed = 0;
  for (const property of properties) {
    if (property.type === 'Property') {
      lowerProperty(b, object, property);
      if (keys.length > 0) passed += plainKeyOf(property).length;
    } else {
      const source = lowerExpression(b, property.argument);
      b.emit({ op: 'spread', except: keys.slice(passed) }, [object, source], property.start);
    }
  }
}

/** The key of a property, where the source shows it. */
export function plainKeyOf(property: ast.Node): string[] {
  if (property.type !== 'Property') return [];
  if (!property.computed && property.key.type === 'Identifier') return [property.key.name];
  const literal = literalOf(property.key);
  return literal ? [String(literal.value)] : [];
}

function lowerProperty(b: Builder, object: Var, property: Extract<ast.Node, { type: 'Property' }>): void {
  const { key, operands, shown } = lowerKey(b, property.key, property.computed);
  const isMethod = property.method || property.kind !== 'init';
  const value =
    isMethod && property.value.type === 'FunctionExpression'
      ? lowerClosure(b, property.value, shown, 'method')
      : lowerExpression(b, property.value, shown);
  if (key === '__proto__' && !isMethod && !property.computed && !property.shorthand) {
    b.emit({ op: 'inherit' }, [object, value], property.start);
    return;
  }
  const mode: StoreMode = METHOD_MODES[property.kind];
  b.emit({ op: 'store', key, mode }, withKey([object, value], operands), property.start);
}
