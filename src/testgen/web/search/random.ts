/**
 * The baseline of `--random`, after the paper's: no path constraints, and no feedback from coverage. It knows the same links, forms
 * and routes, and the names of the fields that runs have read. Each field gets its default, a given value or a constant of the source.
 */
import { cached } from '../../../ir/collections.ts';
import type { Request } from '../../../runtime/visit/request.ts';
import type { Random } from '../../random.ts';
import { asSent, type Slot, valueIn, withValue } from '../solver/inputs.ts';
import { HOME, type Move, withLast } from '../user/user.ts';
import type { Driver } from './driver.ts';

/** How many moves one visitor makes, with one set of cookies. */
const VISIT = 20;

export class RandomSearch {
  /** By the shape of their last request. */
  private readonly moves = new Map<string, Move>([['', [HOME]]]);
  private readonly slots = new Map<string, Map<string, Slot>>();

  constructor(
    private readonly driver: Driver,
    private readonly random: Random,
  ) {}

  async run(): Promise<boolean> {
    const { stage, user } = this.driver.parts;
    while (!this.driver.isOver) {
      await this.driver.enter(stage.initial);
      this.learn(user.routes.all.flatMap((known) => user.movesTo(known)));
      for (let count = 0; count < VISIT && stage.isRunning && !this.driver.isOver; count++) await this.makeMove();
    }
    return false;
  }

  private async makeMove(): Promise<void> {
    const { user } = this.driver.parts;
    const known = this.random.pick([...this.moves.values()]) ?? [];
    const move = withLast(known, this.filled(known.at(-1) ?? HOME));
    const step = await this.driver.make(move);
    if (!step) return;
    for (const { site, variable } of step.constraint)
      if (site < 0) this.slotsOf(step.request).set(`${variable.place} ${variable.name}`, variable);
    this.learn(user.movesAfter(step, move));
  }

  private learn(moves: readonly Move[]): void {
    for (const move of moves) {
      const last = move.at(-1) ?? HOME;
      const slots = this.slotsOf(last);
      for (const { place, name } of last.fields) if (place !== 'header') slots.set(`${place} ${name}`, { place, name });
      this.moves.set(
        `${this.driver.parts.user.routes.shapeOf(last)} ${last.encoding} ${last.fields.map(({ name }) => name).join()}`,
        move,
      );
    }
  }

  private filled(request: Request): Request {
    const { values } = this.driver.parts.user;
    return [...this.slotsOf(request).values()].reduce((whole, slot) => {
      const usual = this.random.pick(values.givenFor(slot.name)) ?? valueIn(request, slot);
      const [value] = asSent(whole, slot, this.random.chance(0.5) ? usual : this.random.pick(values.constants)) ?? [];
      return value === undefined ? whole : withValue(whole, slot, value);
    }, request);
  }

  private slotsOf(request: Request): Map<string, Slot> {
    return cached(this.slots, this.driver.parts.user.routes.shapeOf(request), () => new Map());
  }
}
