/**
 * The search of Figure 3-6 in "Finding Bugs in Web Applications Using Dynamic Test Generation and Explicit-State Model Checking" by
 * Shay Artzi and others. A *configuration* is a state and a move to make in it. After each, new ones come from the negated prefixes of
 * its path constraint, in the same state, and from what the response offers, in the state that it has led to.
 *
 * A step is *novel* if it has shown a statement, an outcome of a test, or a status of its route for the first time. Its fields then get
 * free values, and its move is kept to be made in later states too. A state that new statements have made begins a class of its own.
 */
import { cached } from '../../../ir/collections.ts';
import { digestOfData } from '../../../project/digest.ts';
import { isSafe, type Request } from '../../../runtime/visit/request.ts';
import { masked } from '../../../runtime/web/masks.ts';
import type { State } from '../app/stage.ts';
import { credentialsIn, withCarries } from '../user/carrying.ts';
import { correctionOf } from '../user/corrections.ts';
import { HOME, type Move, NOWHERE, withLast } from '../user/user.ts';
import { variantsOf } from '../user/variants.ts';
import type { Driver, Parts, Step } from './driver.ts';
import { flipsOf } from './flips.ts';
import { Frontier, type Work } from './frontier.ts';

interface Configuration extends Work {
  readonly state: State;
  /** Nothing where it has no solution. */
  readonly move: () => Move | undefined;
}

/** A state whose moves are yet to be listed. */
interface Opening extends Work {
  readonly state: State;
}

const SORTS = {
  offer: { rank: 1, elsewhere: 0.3, most: 100 },
  opening: { rank: 2, elsewhere: 0, most: 100 },
  flip: { rank: 2, elsewhere: 2, most: 12 },
  correction: { rank: 2, elsewhere: 1, most: 2 },
  route: { rank: 3, elsewhere: 0.5, most: 100 },
  free: { rank: 5, elsewhere: 2, most: 3 },
} as const;

const LONGEST_HISTORY = 16;
/** With these statuses, a request that nobody has read would fare no better with other values. */
const TURNED_AWAY = new Set([401, 403, 404, 405, 415]);
const SENT_AWAY = new Set([302, 303, 401, 403]);
const MOST_KEPT = 2000;

export class GuidedSearch {
  private readonly frontier = new Frontier<Configuration | Opening>();
  private readonly visited = new Set<string>();
  private readonly seen = new Set<string>();
  private readonly classes = new Map<State, number>();
  /** By site, numbered as they came. */
  private readonly goals = new Map<number, Map<string, number>>();
  private readonly kept: Move[] = [];
  /** By route: whether each request so far was sent away unread, as one is before a login. */
  private readonly isBarred = new Map<string, boolean>();
  private readonly parts: Parts;
  /** How many routes and tokens were known when the states were last opened. */
  private knowledge = '';

  constructor(private readonly driver: Driver) {
    this.parts = driver.parts;
  }

  /** True if nothing was left to try. */
  async run(): Promise<boolean> {
    const { initial } = this.parts.stage;
    this.classes.set(initial, 0);
    this.offer('offer', initial, [HOME]);
    this.offer('route', initial, [NOWHERE]);
    while (!this.driver.isOver) {
      this.reopen();
      const work = this.frontier.take();
      if (!work) return true;
      if ('move' in work) await this.explore(work);
      else this.open(work);
    }
    return false;
  }

  private async explore(work: Configuration): Promise<void> {
    const { state } = work;
    const move = work.move();
    if (!move || !isNew(this.visited, `${state.id} ${digestOfData(move.map(essenceOf))}`)) return;
    this.frontier.noteTried(work);
    const step = (await this.driver.enter(state)) && (await this.driver.make(move));
    if (!step) return;
    this.noteBarrier(step);
    const isNovel = this.isNovel(step);
    const end = this.stateAfter(step, state);
    if (isNovel && this.kept.length < MOST_KEPT && step.reply.ending === 'answered') this.kept.push(move);
    this.flip(step, state, move, isNovel);
    this.correct(step, state, move);
    const isFirst = isNew(this.seen, `${work.class} ${this.goalOf(step.request)}`) && !work.goal.startsWith('free');
    if (isNovel || isFirst) this.vary(step, state, move, isNovel);
    if (end) for (const next of this.parts.user.movesAfter(step, move)) this.offer('offer', end, next);
  }

  private noteBarrier(step: Step): void {
    const route = this.parts.user.routes.keyOf(step.request);
    const isSentAway = SENT_AWAY.has(step.reply.status) && !hasReadFields(step);
    this.isBarred.set(route, isSentAway && this.isBarred.get(route) !== false);
  }

  private isNovel({ isCovering, constraint, request, reply }: Step): boolean {
    const route = this.parts.user.routes.keyOf(request);
    const outcomes = constraint.map(({ site, variable, outcome }) =>
      site < 0
        ? `${variable.place === 'cookie' ? '' : route} ${variable.name.replace(/\d+/g, '')}`
        : `${site} ${outcome}`,
    );
    return [`${route} ${reply.status}`, ...outcomes].filter((sign) => isNew(this.seen, sign)).length > 0 || isCovering;
  }

  /** The state in which the user goes on from the response. A page that only counts its visits does not lead away. */
  private stateAfter(step: Step, start: State): State | undefined {
    const { stage } = this.parts;
    const { request, reply, after, digestBefore } = step;
    if (reply.ending !== 'answered' || !stage.isRunning) return undefined;
    const looksSame = stage.digestHere() === digestBefore;
    // What it has done for the first time, it has probably done to something.
    const hidesChange = looksSame && step.isCovering && !isSafe(request) && reply.status < 400;
    if (hidesChange) stage.noteUnseenChange();
    const isWhereItWas = looksSame && !hidesChange && after.history.length === start.position.history.length + 1;
    if (isWhereItWas || after.history.length > LONGEST_HISTORY) return start;
    const end = stage.stateHere();
    const user = ({ browser, session, hasToken }: State['position']): string =>
      `${[...browser.cookies.keys()].join()} ${session?.digest} ${hasToken}`;
    const isAct = !isSafe(request) || user(after) !== user(start.position);
    if (!this.classes.has(end)) {
      const isNews = step.isCovering || after.hasToken !== start.position.hasToken;
      this.classes.set(end, isAct && isNews && reply.status < 400 ? end.id : this.classOf(start));
      this.add('opening', end, 'opening', { state: end }, isAct ? 0 : SORTS.free.rank);
    }
    return isAct ? end : start;
  }

  /** Routes may be registered late, and a token opens routes that refused a request without it. */
  private reopen(): void {
    const { routes, tokens } = this.parts.user;
    const knowledge = `${routes.all.length} ${tokens.size}`;
    if (knowledge === this.knowledge) return;
    this.knowledge = knowledge;
    for (const [state, number] of this.classes)
      if (number === state.id) this.add('opening', state, knowledge, { state });
  }

  private open(work: Opening): void {
    const { state } = work;
    const { user } = this.parts;
    this.frontier.noteTried(work);
    const last = state.position.browser.responses.at(-1);
    this.offer('offer', state, [HOME]);
    const moves = [...this.kept, ...user.routes.all.flatMap((known) => user.movesTo(known, last))];
    // A state that begins a class may be the one that a barred route has waited for.
    const mayAdmit = (move: Move): boolean =>
      this.classOf(state) === state.id && this.isBarred.get(user.routes.keyOf(move.at(-1) ?? HOME)) === true;
    for (const move of moves) this.offer(mayAdmit(move) ? 'offer' : 'route', state, move);
  }

  private flip(step: Step, state: State, move: Move, isNovel: boolean): void {
    const { user, stage } = this.parts;
    const { history } = step.after;
    const first = history.length - move.length;
    for (const { goal, site, step: index, solved } of flipsOf(step, user.routes.keyOf(step.request), user.values)) {
      // An input of an earlier request has come through the session, or through a store.
      const [from, requests] = index < first ? [stage.initial, history] : [state, move];
      const changed = (): Move | undefined => {
        const request = solved();
        return (
          request &&
          requests.with(index < first ? index : index - first, withCarries(request, from.position.browser.responses))
        );
      };
      this.add('flip', state, goal, { state: from, move: changed }, this.crowdAt(site, goal) - Number(isNovel));
    }
  }

  private correct({ request, reply }: Step, state: State, move: Move): void {
    const { routes, values } = this.parts.user;
    const correction = correctionOf(request, reply, values);
    if (!correction) return;
    const goal = `${routes.keyOf(request)} corrected ${correction.names.join()}`;
    this.add('correction', state, goal, { state, move: () => withLast(move, correction.request) });
  }

  /** A site that compares with each row of a table has a goal for each. The first few come first. */
  private crowdAt(site: number, goal: string): number {
    const goals = cached(this.goals, site, () => new Map());
    return site < 0 ? 0 : Math.floor(Math.log2(1 + cached(goals, goal, () => goals.size) / 3));
  }

  private vary(step: Step, state: State, move: Move, isNovel: boolean): void {
    const { request, constraint, reply } = step;
    const { values, routes } = this.parts.user;
    const cookies = constraint.filter(
      ({ variable, outcome, site }) => variable.place === 'cookie' && (outcome || site >= 0),
    );
    const names = [...new Set(cookies.map(({ variable }) => variable.name))];
    const route = `${routes.keyOf(request)} ${request.encoding}`;
    const isUnread = TURNED_AWAY.has(reply.status) && !hasReadFields(step);
    for (const [label, variant, isLikely] of variantsOf(request, names, values, routes)) {
      if (isUnread && /^(?:query|body) /.test(label)) continue;
      const changed = (): Move => withLast(move, withCarries(variant, state.position.browser.responses));
      this.add('free', state, `${route} ${label}`, { state, move: changed }, (isLikely ? -2 : 0) - Number(isNovel));
    }
  }

  private offer(sort: 'offer' | 'route', state: State, move: Move): void {
    const last = move.at(-1);
    if (!last || !isNew(this.visited, `offered ${state.id} ${JSON.stringify(essenceOf(last))}`)) return;
    const signed = (): Move => {
      const { responses } = state.position.browser;
      const headers = credentialsIn(responses);
      return move.map((one) =>
        withCarries(
          { ...one, fields: [...one.fields.filter(({ place }) => place !== 'header'), ...headers] },
          responses,
        ),
      );
    };
    this.add(sort, state, this.goalOf(last), { state, move: signed });
  }

  private add(
    sort: keyof typeof SORTS,
    state: State,
    goal: string,
    work: Pick<Opening, 'state'> & Partial<Configuration>,
    extra = 0,
  ): void {
    const { rank, ...costs } = SORTS[sort];
    const depth = Math.floor(state.position.history.length / 3);
    const named = sort === 'free' ? `free ${goal}` : goal;
    this.frontier.add({ ...work, goal: named, class: this.classOf(state), rank: rank + extra + depth, ...costs });
  }

  private classOf(state: State): number {
    return this.classes.get(state) ?? 0;
  }

  private goalOf(request: Request): string {
    const names = request.fields.filter(({ place }) => place !== 'header').map(({ name }) => name);
    return `${this.parts.user.routes.shapeOf(request)} ${request.encoding} ${names.sort().join()}`;
  }
}

const hasReadFields = ({ constraint }: Step): boolean =>
  constraint.some(({ variable: { place } }) => place === 'query' || place === 'body');

function isNew(known: Set<string>, key: string): boolean {
  return known.size < known.add(key).size;
}

/** A request but for the values that it carries, which differ each time. */
function essenceOf({ method, path, encoding, fields, carries = [] }: Request): string {
  const text = JSON.stringify([method, path, encoding, fields]);
  return carries.reduce((whole, { text: value, before, nth }) => whole.replaceAll(value, masked(before) + nth), text);
}
