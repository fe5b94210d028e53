/** Property keys, and the reading of properties. */
import type * as ast from 'oxc-parser';
import { NONE } from '../ir/collections.ts';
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
  readonly operands: readonly Var[];
  /** As the user wrote it, where the source shows it. */
  readonly shown: string | undefined;
}

export function lowerKey(b: Builder, node: ast.Node, isComputed: boolean): Key {
  if (node.type === 'PrivateIdentifier') {
    const declaring = b.scope.privateScope(node.name).bindings.values().next().value;
    const key = privateKey(node.name, `${b.unit.module.path}:${declaring?.pos}`);
    return { key, operands: NONE, shown: `#${node.name}` };
  }
  if (!isComputed && node.type === 'Identifier') return plainKey(b.interned(node.name));
  const literal = literalOf(node);
  if (literal) return plainKey(b.interned(String(literal.value)));
  return { key: undefined, operands: [lowerExpression(b, node)], shown: undefined };
}

const plainKey = (key: string): Key => ({ key, operands: NONE, shown: key });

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
  const { key, operands, shown } = lowerKey(b, node.property, node.computed);
  const pos = node.property.start;
  const site = node.optional ? undefined : b.site('member', pos, unwrap(node.object), shown, isWrite);
  return { key, operands, shown, object, pos, site, isSuper };
}

/** The operands of an instruction, followed by the computed key if there is one. A spread would leave spare room. */
export const withKey = (args: Var[], operands: readonly Var[]): Var[] =>
  operands.length === 0 ? args : args.concat(operands);

export function load(b: Builder, { key, operands, object, pos, site, isSuper }: Reference): Var {
  if (!isSuper) return b.emit({ op: 'load', key }, withKey([object], operands), pos, site);
  return b.emit({ op: 'loadSuper', key }, [object, readVariable(b, HOME, pos), ...operands], pos, site);
}

export function lowerMember(b: Builder, node: ast.MemberExpression, chain?: Chain): { value: Var; object: Var } {
  const reference = lowerReference(b, node, chain);
  const owner = unwrap(node.object);
  const binding = owner.type === 'Identifier' && b.unit.scopes.hasNamespaces ? b.scope.lookup(owner.name) : undefined;
  const { object, key, pos, site } = reference;
  if (binding?.imported?.name !== '*' || binding.isDynamic || key === undefined) {
    return { value: load(b, reference), object };
  }
  // A member of an imported namespace is a binding of that module, just as if it were imported by name.
  const { specifier } = binding.imported;
  return { value: b.emit({ op: 'import', style: 'binding', specifier, name: key }, [object], pos, site), object };
}
