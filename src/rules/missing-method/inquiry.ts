/** What all goals about one call share. */
import type { Facts } from '../../facts/facts.ts';
import type { Point } from '../../ir/dominators.ts';
import type { Instr } from '../../ir/instructions.ts';
import type { Engine } from '../../refute/context.ts';
import type { Contracts } from './contracts.ts';

export interface Inquiry {
  readonly engine: Engine;
  readonly facts: Facts;
  readonly contracts: Contracts;
  /** The instruction that looks the member up. */
  readonly reader: Instr;
  /** Without it, no test counts and each store must keep the relation by itself, as in the paper's type checker. */
  readonly isFlowSensitive: boolean;
  /** Whether the code between two points leaves the member as it is. */
  readonly keepsMember: (from: Point, to: Point) => boolean;
}
