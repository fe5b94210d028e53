/** Rewrites programs and gives them a runtime, all in this process. */
import { parse } from '../../src/frontend/parse.ts';
import { childrenOf, isClass, isFunction } from '../../src/instrument/rewrite/tree.ts';
import { Plan } from '../../src/observe/evidence/plan.ts';
import { rewriteAll } from '../../src/observe/evidence/rewrite.ts';
import type { Probe } from '../../src/rules/investigation.ts';
import { probesOn } from '../../src/runtime/evidence/main.ts';
import { FIELDS, HEADER } from '../../src/runtime/layout.ts';
import { Tally } from '../../src/runtime/tally.ts';
import type { Files } from '../soundness/print.ts';

export class Bench {
  readonly globals: object;
  private readonly tally = new Tally(() => {});

  constructor(private readonly plan: Plan) {
    const runtime = probesOn(this.tally, plan.regionCount);
    this.globals = { process: { getBuiltinModule: () => ({ runInThisContext: () => runtime }) } };
  }

  get runs(): number {
    const counts = this.tally.tables.flatMap(({ cells }) => [...cells.subarray(HEADER)]);
    return counts.filter((_, index) => index % FIELDS === 0).reduce((sum, count) => sum + count, 0);
  }

  rewrite(files: Files, mayBeChecked = false): Files {
    const sources = this.plan.files.map(({ file, ...rest }) => ({
      ...rest,
      path: file,
      text: files[file],
      mayBeChecked,
    }));
    const texts = rewriteAll({ files: sources, runtimeFile: 'runtime.js' }).map((text, index) => {
      if (typeof text !== 'string') throw new Error(`${text.problem}\n${sources[index].text}`);
      return [sources[index].path, text];
    });
    return { ...files, ...Object.fromEntries(texts) };
  }
}

/** Far more probes than any rule would ask for. */
export function everywhere(files: Files): Plan {
  const places = Object.entries(files).flatMap(([file, text]) => {
    const syntax = parse({ path: file, text, format: 'unknown' });
    if (!('program' in syntax)) throw new Error(syntax.message);
    const nodes = [syntax.program];
    for (const node of nodes) nodes.push(...childrenOf(node).filter(runs));
    return nodes.flatMap((node) => probesAt(file, node));
  });
  return new Plan([{ places, clues: [], ifConfirmed: {} }]);
}

const runs = (node) => !node.declare && !/^TS(?:Type(?!Assertion)|Interface|\w+Type$)/.test(node.type);

function probesAt(file: string, node): Probe[] {
  const spot = ({ start, end }) => ({ file, is: 'node', start, end });
  const at = spot(node);
  const fn = { file, is: 'function', start: node.start };
  if (isFunction(node)) {
    return [
      { sees: 'null-result', at: fn },
      { sees: 'null-argument', index: 0, at: fn },
      { sees: 'arrival', at: fn },
      { sees: 'failure', throws: true, rejects: true, at: fn },
      { sees: 'arrival', at },
    ];
  }
  if (isClass(node)) {
    const hasOwn = node.body.body.some(({ kind }) => kind === 'constructor');
    return [{ sees: 'null', at }, ...(hasOwn ? [] : [{ sees: 'fresh-clone', isPure: false, at: fn }])];
  }
  if (node.type === 'TryStatement') return [{ sees: 'attempt', at: spot(node.block) }];
  if (!/Expression$|^Identifier$|Literal$|Pattern$/.test(node.type)) return [];
  const isOperator = node.type === 'BinaryExpression';
  return [
    ...['null', 'tripwire', 'arrival', 'rejection', 'object-key'].map((sees) => ({ sees, at })),
    ...(isOperator ? [{ sees: 'operand', at: spot(node.right) }] : []),
  ];
}
