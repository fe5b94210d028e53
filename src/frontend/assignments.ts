/** Everything that writes to a variable or a property: assignment, update, `delete` and destructuring. */
import type * as ast from 'oxc-parser';
import { INDEX, SOME_KEY, type Var } from '../ir/instructions.ts';
import { NULLISH, UNDEFINED } from '../ir/kinds.ts';
import type { Builder } from './builder.ts';
import { lowerChain } from './calls.ts';
import { type Chain, GOES_ON, lowerExpression } from './expressions.ts';
import { lowerIterator, plainKeyOf } from './literals.ts';
import { load, lowerKey, lowerReference, withKey } from './members.ts';
import { Unsupported, unwrap } from './syntax.ts';
import { assignVariable, initialiseVariable, readVariable } from './variables.ts';

/** A variable or property whose object and key are already evaluated. */
interface Place {
  readonly name: string | undefined;
  read(): Var;
  write(value: Var): void;
}

function lowerPlace(b: Builder, wrapped: ast.Node, isOnlyWritten: boolean): Place {
  const node = unwrap(wrapped);
  if (node.type === 'Identifier') {
    const { name, start } = node;
    const read = (): Var => b.probed(readVariable(b, name, start), node);
    return { name, read, write: (value) => assignVariable(b, name, value, start) };
  }
  if (node.type !== 'MemberExpression') throw new Unsupported(node);
  const reference = lowerReference(b, node, undefined, isOnlyWritten);
  const { key, object, operands, pos } = reference;
  const site = isOnlyWritten ? reference.site : undefined;
  return {
    name: reference.shown,
    read: () => b.probed(load(b, reference), node),
    write: (value) => b.emit({ op: 'store', key, mode: 'assign' }, withKey([object, value], operands), pos, site),
  };
}

export function lowerAssignment(b: Builder, node: ast.AssignmentExpression): Var {
  if (node.left.type === 'ObjectPattern' || node.left.type === 'ArrayPattern') {
    const value = lowerExpression(b, node.right);
    bindPattern(b, node.left, value, { declares: false, written: node.right });
    return value;
  }
  const operator = node.operator.slice(0, -1);
  const place = lowerPlace(b, node.left, operator === '');
  const assign = (value: Var): Var => {
    place.write(value);
    return value;
  };
  const right = (): Var => lowerExpression(b, node.right, place.name);
  if (operator === '') return assign(right());
  if (operator === '&&' || operator === '||' || operator === '??') {
    return b.replacing(place.read(), GOES_ON[operator], 'default', node.left, () => assign(right()));
  }
  return assign(b.emit({ op: 'operate', operator }, [place.read(), right()], node.start));
}

export function lowerUpdate(b: Builder, node: ast.UpdateExpression): Var {
  const place = lowerPlace(b, node.argument, false);
  const before = place.read();
  const after = b.emit({ op: 'operate', operator: node.operator }, [before], node.start);
  place.write(after);
  return node.prefix ? after : b.emit({ op: 'operate', operator: 'numeric' }, [before], node.start);
}

export function lowerDelete(b: Builder, node: ast.UnaryExpression): Var {
  const remove = (wrapped: ast.Node, chain?: Chain): Var => {
    const target = unwrap(wrapped);
    if (target.type !== 'MemberExpression') return lowerExpression(b, target);
    const { key, object, operands, pos, site } = lowerReference(b, target, chain, true);
    return b.emit({ op: 'delete', key }, [object, ...operands], pos, site);
  };
  const target = unwrap(node.argument);
  if (target.type === 'ChainExpression') lowerChain(b, target, (chain) => remove(target.expression, chain));
  else remove(target);
  return b.opaque('choice', node.start);
}

export interface Destructuring {
  /** Whether the names are being initialised, rather than assigned to. */
  readonly declares: boolean;
  /** The syntax that a finding shows for the value: its expression, or else the pattern. */
  readonly written?: ast.Node;
}

export function bindPattern(b: Builder, pattern: ast.Node, value: Var, how: Destructuring): void {
  const inner = { declares: how.declares };
  switch (pattern.type) {
    case 'TSParameterProperty':
      return bindPattern(b, pattern.parameter, value, how);
    case 'AssignmentPattern': {
      const name = pattern.left.type === 'Identifier' ? pattern.left.name : undefined;
      const filled = b.replacing(value, UNDEFINED, 'default', pattern.left, () =>
        lowerExpression(b, pattern.right, name),
      );
      return bindPattern(b, pattern.left, filled, inner);
    }
    case 'ObjectPattern':
      return bindObject(b, pattern, value, how);
    case 'ArrayPattern':
      return bindArray(b, pattern, value, how);
    default:
      if (how.declares && pattern.type === 'Identifier')
        return initialiseVariable(b, pattern.name, value, pattern.start);
      return lowerPlace(b, pattern, true).write(value);
  }
}

type ObjectPattern = ast.ObjectPattern | ast.ObjectAssignmentTarget;
type ArrayPattern = ast.ArrayPattern | ast.ArrayAssignmentTarget;

function bindObject(b: Builder, pattern: ObjectPattern, value: Var, { declares, written }: Destructuring): void {
  if (pattern.properties.length === 0) refuseNull(b, pattern, value);
  for (const property of pattern.properties) {
    const pos = property.start;
    if (property.type === 'RestElement') {
      const rest = b.emit({ op: 'object', shape: 'object' }, [], pos);
      b.emit({ op: 'spread', except: pattern.properties.flatMap(takenKeyOf) }, [rest, value], pos);
      bindPattern(b, property.argument, rest, { declares });
      continue;
    }
    const { key, operands, shown } = lowerKey(b, property.key, property.computed);
    const site = b.site('destructure', property.key.start, unwrap(written ?? pattern), shown);
    const member = b.emit({ op: 'load', key }, withKey([value], operands), site.pos, site);
    const isNested = property.value.type.endsWith('Pattern');
    bindPattern(b, property.value, member, { declares, written: isNested ? property.key : undefined });
  }
}

/** An empty pattern reads nothing, and throws for null and undefined all the same. */
function refuseNull(b: Builder, pattern: ObjectPattern, value: Var): void {
  const [refused, done] = [b.newBlock(), b.newBlock()];
  b.branch(value, NULLISH, refused, done, 'internal', pattern);
  b.block = refused;
  b.throw();
  b.block = done;
}

function takenKeyOf(property: ast.Node): string[] {
  const keys = plainKeyOf(property);
  return keys.length === 0 && property.type === 'Property' ? [SOME_KEY] : keys;
}

function bindArray(b: Builder, pattern: ArrayPattern, value: Var, { declares, written }: Destructuring): void {
  const iterator = lowerIterator(b, value, written ?? pattern, pattern.start);
  pattern.elements.forEach((element, position) => {
    if (!element) return;
    const pos = element.start;
    if (element.type !== 'RestElement') {
      return bindPattern(b, element, b.emit({ op: 'next', position }, [iterator], pos), { declares });
    }
    const rest = b.emit({ op: 'object', shape: 'array' }, [], pos);
    const item = b.emit({ op: 'next', position: undefined }, [iterator], pos);
    b.emit({ op: 'store', key: INDEX, mode: 'birth' }, [rest, item], pos);
    bindPattern(b, element.argument, rest, { declares });
  });
  // A pattern closes its iterator, which runs more of its code.
  b.emit({ op: 'next', position: undefined }, [iterator], pattern.start);
}
