import type * as ast from 'oxc-parser';
import { filled, NONE } from '../ir/collections.ts';
import type { Var } from '../ir/instructions.ts';
import { type Fn, type Param, parameterVar, THIS } from '../ir/program.ts';
import { bindPattern } from './assignments.ts';
import { Builder, type Unit } from './builder.ts';
import { describeParameter, parameterTags } from './declared.ts';
import { lowerExpression } from './expressions.ts';
import { lowerBody } from './blocks.ts';
import { markContracts } from './marks.ts';
import { type FunctionNode, parametersOf } from './syntax.ts';
import { declareAll, initialiseVariable, scopeOf } from './variables.ts';

export interface Signature {
  readonly kind: Fn['kind'];
  readonly name: string;
  readonly params: readonly Param[];
  readonly isAsync?: boolean;
  readonly isGenerator?: boolean;
}

/** Starts the function for a piece of syntax, with `this` and its own name in place. */
export function beginFunction(unit: Unit, parent: Fn | undefined, node: ast.Node, signature: Signature): Builder {
  const scope = scopeOf(unit.scopes.of, node);
  const self = scope.bindings.get('this');
  const fn: Fn = {
    id: -1,
    module: unit.module,
    parent,
    kind: signature.kind,
    name: signature.name,
    pos: node.start,
    end: node.end,
    isAsync: signature.isAsync ?? false,
    isGenerator: signature.isGenerator ?? false,
    isStrict: scope.isStrict,
    params: signature.params,
    usesThis: self?.isUsed ?? false,
    isInternal: signature.name.startsWith('_'),
    isDerived: false,
    blocks: NONE,
    instrs: NONE,
    defs: filled(signature.params.length + 1, undefined),
    narrowed: NONE,
    creations: NONE,
  };
  unit.module.functions.push(fn);
  unit.functions.set(node, fn);
  const b = new Builder(unit, fn, scope);
  declareAll(b, scope);
  if (self && fn.kind !== 'module') initialiseVariable(b, 'this', THIS, fn.pos);
  if (node.type === 'FunctionExpression' && node.id && scope.parent) {
    const { name } = node.id;
    declareAll(b, scope.parent);
    b.inScope(scope.parent, () => initialiseVariable(b, name, b.emit({ op: 'self' }, [], fn.pos), fn.pos));
  }
  return b;
}

export function lowerClosure(b: Builder, node: FunctionNode, name = '', kind?: 'method'): Var {
  const plain = node.type === 'ArrowFunctionExpression' ? 'arrow' : 'function';
  const fn = b.unit.functions.get(node) ?? lowerFunction(b, node, kind ?? plain, node.id?.name ?? name);
  return b.emit({ op: 'closure', fn }, [], node.start);
}

/** `prepare` runs once the parameters are bound; constructors set up fields there. */
export function lowerFunction(
  outer: Builder,
  node: FunctionNode,
  kind: Fn['kind'],
  name: string,
  prepare?: (b: Builder) => void,
): Fn {
  const doc = outer.unit.scopes.docs.get(node);
  const fixed = parametersOf(node).filter((param) => param.type !== 'RestElement');
  const tags = doc !== undefined && fixed.length > 0 ? parameterTags(doc) : undefined;
  const params = fixed.length === 0 ? NONE : fixed.map((param) => describeParameter(param, tags));
  const signature = { kind, name, params, isAsync: node.async, isGenerator: node.generator };
  const b = beginFunction(outer.unit, outer.fn, node, signature);
  if (doc !== undefined) markContracts(b.fn, doc);
  bindParameters(b, node);
  prepare?.(b);
  if (node.generator) b.emit({ op: 'suspend', kind: 'start' }, [], node.start);
  const scope = scopeOf(b.unit.scopes.bodies, node);
  const { body } = node;
  if (body?.type === 'BlockStatement') {
    lowerBody(b, scope, body.body);
    b.return(b.implicitUndefined('missing-return', node.end - 1), node.end - 1);
  } else if (body) {
    b.return(
      b.inScope(scope, () => lowerExpression(b, body)),
      body.start,
    );
  }
  return b.fn;
}

function bindParameters(b: Builder, node: FunctionNode): void {
  const rest = (from: number, pos: number): Var => b.emit({ op: 'rest', from }, [], pos);
  if (b.scope.bindings.get('arguments')?.isUsed)
    initialiseVariable(b, 'arguments', b.emit({ op: 'rest', from: 0, isArguments: true }, [], node.start), node.start);
  parametersOf(node).forEach((param, index) => {
    if (param.type === 'RestElement') bindPattern(b, param.argument, rest(index, param.start), { declares: true });
    else bindPattern(b, param, parameterVar(index), { declares: true });
  });
}
