import type * as ast from 'oxc-parser';
import type { Var } from '../ir/instructions.ts';
import type { Builder } from './builder.ts';
import { lowerExpression } from './expressions.ts';
import { lowerIterator } from './literals.ts';

export function lowerAwait(b: Builder, value: Var, pos: number): Var {
  return b.emit({ op: 'suspend', kind: 'await' }, [value], pos);
}

export function lowerYield(b: Builder, node: ast.YieldExpression): Var {
  const pos = node.start;
  let value = node.argument ? lowerExpression(b, node.argument) : b.constant(undefined, pos);
  if (node.delegate && node.argument) {
    const iterator = lowerIterator(b, value, node.argument);
    value = b.emit({ op: 'next', position: undefined }, [iterator], pos);
  }
  if (b.fn.isAsync) value = lowerAwait(b, value, pos);
  const sent = b.emit({ op: 'suspend', kind: 'yield' }, [value], pos);
  if (b.control.some((entry) => 'run' in entry)) {
    // The consumer may end the generator here, which runs `finally` blocks but no `catch`.
    const [ended, resumed] = [b.newBlock(), b.newBlock()];
    b.choose(ended, resumed, node);
    b.block = ended;
    b.return(b.constant(undefined, pos), pos);
    b.block = resumed;
  }
  return node.delegate ? b.opaque('unknown', pos) : sent;
}
