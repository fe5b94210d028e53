/** Describes each function for the generators. */
import type * as ast from 'oxc-parser';
import type { Facts } from '../../facts/facts.ts';
import { docsByPosition } from '../../frontend/declared.ts';
import type { Syntax } from '../../frontend/parse.ts';
import { type FunctionNode, namesIn, parametersOf } from '../../frontend/syntax.ts';
import { isFunction, nodesAround, type Tree } from '../../instrument/rewrite/tree.ts';
import { at } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { type Block, defOf, type Fn, type Module, parameterVar, THIS } from '../../ir/program.ts';
import { constantsOf, keysOf } from './constants.ts';
import { boundsOf, declaredParameters, declaredResult } from './declared-shapes.ts';
import { resultOf } from './flows.ts';
import type { Mutability, Parameter, Routine } from './subject.ts';
import { UsedShapes } from './used-shapes.ts';

export type MutabilityOf = (fn: Fn, variable: Var) => Mutability;

const MOST_CALLEES = 200;
/** How far above a function its comment may stand: as in `export const f = () => {}`. */
const MOST_ABOVE = 3;

export class Routines {
  private readonly shapes: UsedShapes;

  constructor(
    private readonly facts: Facts,
    private readonly mutabilityOf: MutabilityOf,
  ) {
    this.shapes = new UsedShapes(facts);
  }

  /** Without syntax, no function of the module is taken to be public. */
  of(module: Module, isWanted: boolean, parsed?: { syntax: Syntax; tree: Tree }): Routine[] {
    const docs = docsByPosition(parsed?.syntax.comments ?? [], module.text);
    return module.functions.map((fn) => {
      const node = fn.kind === 'module' ? undefined : parsed?.tree.functionAt(fn.pos);
      const doc = node && parsed && docOf(node, parsed.tree, docs);
      const entry = this.facts.graph.entries.get(fn);
      const isPublic =
        Boolean(node && entry) && !fn.isInternal && !/@(?:private|internal|api private)\b/.test(doc ?? '');
      return {
        name: fn.name,
        path: module.path,
        pos: fn.pos,
        module: at(module.functions, 0).id,
        isWanted,
        isPublic,
        isAsync: fn.isAsync && !fn.isGenerator,
        isQuery: isQuery(fn),
        self: this.mutabilityOf(fn, THIS),
        params: node && isPublic ? this.parametersOf(fn, node, doc, parsed?.syntax.program ?? node) : [],
        result: node && isPublic ? declaredResult(node, doc) : undefined,
        constants: constantsOf(fn),
        keys: keysOf(fn),
        callees: this.calleesOf(fn),
      };
    });
  }

  private parametersOf(fn: Fn, node: FunctionNode, doc: string | undefined, top: ast.Node): Parameter[] {
    const declared = declaredParameters(node, doc, boundsOf(fn.module.typed ? nodesAround(top, fn.pos) : []));
    const rest = fn.instrs.findLast(({ op }) => op === 'rest');
    const countsArguments = rest?.op === 'rest' && rest.isArguments === true;
    const others: Parameter[] = parametersOf(node).map((param, index) => {
      const isRest = param.type === 'RestElement';
      const variable = parameterVar(index);
      const used =
        isRest && rest ? this.shapes.ofElements(resultOf(rest)) : this.shapes.of(isRest ? [] : [{ fn, variable }]);
      const { shape, isOptional } = at(declared, index);
      return {
        name: namesIn(param).length === 1 ? at(namesIn(param), 0).name : 'options',
        declared: shape,
        used: used.shape,
        isOptional: isOptional || isRest,
        isTested: !fn.module.typed && (used.isTested || (countsArguments && index > 0)),
        isRest,
        mutability: isRest ? 'unknown' : this.mutabilityOf(fn, variable),
      };
    });
    if (!rest || others.some(({ isRest }) => isRest)) return others;
    const { shape } = this.shapes.ofElements(resultOf(rest));
    return [
      ...others,
      {
        name: 'more',
        declared: undefined,
        used: shape,
        isOptional: true,
        isTested: false,
        isRest: true,
        mutability: 'unknown',
      },
    ];
  }

  /** A function that it makes counts too, since it often runs because of it. */
  private calleesOf(fn: Fn): number[] {
    const callees = fn.instrs.flatMap((instr) =>
      instr.op === 'closure' ? [instr.fn] : this.facts.graph.edgesFrom(instr).map(({ callee }) => callee),
    );
    return [...new Set(callees.filter(({ kind }) => kind !== 'module').map(({ id }) => id))].slice(0, MOST_CALLEES);
  }
}

function isQuery(fn: Fn): boolean {
  const givesValue = ({ end }: Block): boolean => {
    const def = end.op === 'return' ? defOf(fn, end.value) : undefined;
    return end.op === 'return' && !(def?.op === 'const' && def.value === undefined);
  };
  const isAround = (instr: Instr, object = defOf(fn, at(instr.args, 0))): boolean =>
    instr.op === 'write' ? instr.cell.owner !== fn : object?.op === 'read' && object.cell.owner !== fn;
  const writes = fn.instrs.filter(({ op }) => op === 'write' || op === 'store' || op === 'delete');
  return fn.blocks.some(givesValue) && !writes.some((instr) => isAround(instr));
}

function docOf(fn: FunctionNode, tree: Tree, docs: ReadonlyMap<number, string>): string | undefined {
  let node = tree.parentOf(fn);
  let doc = docs.get(fn.start);
  for (let above = 0; doc === undefined && above < MOST_ABOVE; above++, node = tree.parentOf(node)) {
    if (isFunction(node) || /Program|Body|BlockStatement|ObjectExpression|CallExpression/.test(node.type)) break;
    doc = docs.get(node.start);
  }
  return doc;
}
