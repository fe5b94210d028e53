import { cached } from '../../../ir/collections.ts';
import { digestOf } from '../../../project/digest.ts';
import type { Run } from '../app/stage.ts';
import { isHtml } from '../user/user.ts';
import type { Blame } from './blame.ts';
import type { Dated, ExecutionOracle } from './execution.ts';
import { type Fault, faultOf } from './fault.ts';
import { type Flaw, flawsIn, skeletonOf } from './markup.ts';

/** Both oracles. Validation takes longer than a request, so each skeleton of a page is judged once. */
export class Oracle {
  private readonly judged = new Map<string, readonly Fault[]>();

  constructor(
    readonly execution: ExecutionOracle,
    private readonly blame: Blame,
  ) {}

  faultsOf(run: Run): Dated[] {
    const { reply, serial } = run;
    const isPage = reply.ending === 'answered' && isHtml(reply);
    const ofPage = isPage
      ? cached(this.judged, digestOf(skeletonOf(reply.body)), () => this.flawsOf(run).map(([fault]) => fault))
      : [];
    return [...this.execution.faultsOf(run), ...ofPage.map((fault): Dated => [serial, fault])];
  }

  flawsOf(run: Run): [Fault, Flaw][] {
    return flawsIn(run.reply.body).map((flaw) => [
      faultOf('html', flaw.message, this.blame.placeOf(flaw.offset, run)),
      flaw,
    ]);
  }
}
