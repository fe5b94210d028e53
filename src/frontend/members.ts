/** Property keys, and the reading of properties. */
import type * as ast from 'oxc-parser';
import { privateKey, type Var } from '../ir/instructions.ts';
import type { Site } from '../ir/program.ts';
import type { Builder } from './builder.ts';
import { type Chain, lowerExpression, lowerLink } from './expressions.ts';
import { HOME } from './scope.ts';
import { literalOf, unwrap } from './syntax.ts';
import { readVariable } from './variables.ts';

export interface Key {
  /** Undefined where it is computed; `operands` then holds it. */
  readonly key: string | undefined;
  readonly operands: Var[];
  /** As the user wrote it, where the source shows it. */
  readonly shown: string | undefined;
}

export function lowerKey(b: Builder, node: ast.Node, isComputed: boolean): Key {
  if (node.type === 'PrivateIdentifier') {
    const declaring = b.scope.privateScope(node.name).bindings.values().next().value;
    const key = privateKey(node.name, `${b.unit.module.path}:${declaring?.pos}`);
    return { key, operands: [], shown: `#${node.name}` };
  }
  const literal = !isComputed && node.type === 'Identifier' ? { value: node.name } : literalOf(node);
  if (literal) return { key: String(literal.value), operands: [], shown: String(literal.value) };
  return { key: undefined, operands: [lowerExpression(b, node)], shown: undefined };
}

/** A property that is about to be read, written or deleted. */
export interface Reference extends Key {
  readonly object: Var;
  readonly pos: number;
  readonly site: Site | undefined;
  readonly isSuper: boolean;
}

export function lowerReference(b: Builder, node: ast.MemberExpression, chain?: Chain, isWrite = false): Reference {
  const isSuper = node.object.type === 'Super';
  const object = isSuper ? readVariable(b, 'this', node.start) : lowerLink(b, node.object, chain);
  if (node.optional) chain?.(object, node.object);
  const key = lowerKey(b, node.property, node.computed);
  const pos = node.property.start;
  const site = node.optional ? undefined : b.site('member', pos, unwrap(node.object), key.shown, isWrite);
  return { ...key, object, pos, site, isSuper };
}

export function load(b: Builder, { key, operands, object, pos, site, isSuper }: Reference): Var {
  if (!isSuper) return b.emit({ op: 'load', key }, [object, ...operands], pos, site);
  return b.emit({ op: 'loadSuper', key }, [object, readVariable(b, HOME, pos), ...operands], pos, site);
}

export function lowerMember(b: Builder, node: ast.MemberExpression, chain?: Chain): { value: Var; object: Var } {
  const reference = lowerReference(b, node, chain);
  const owner = unwrap(node.object);
  const binding = owner.type === 'Identifier' ? b.scope.lookup(owner.name) : undefined;
  const { object, key, pos, site } = reference;
  if (binding?.imported?.name !== '*' || binding.isDynamic || key === undefined) {
    return { value: load(b, reference), object };
  }
  // A member of an imported namespace is a binding of that module, just as if it were imported by name.
  const { specifier } = binding.imported;
  return { value: b.emit({ op: 'import', style: 'binding', specifier, name: key }, [object], pos, site), object };
}
