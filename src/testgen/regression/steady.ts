/** Runs the tests as they will be written, under other conditions and in other orders, and drops what does not hold in all. */
import { at } from '../../ir/collections.ts';
import type { Executor } from '../executor/executor.ts';
import type { Conditions, Outcome, Script } from '../executor/protocol.ts';
import type { Catalogue } from '../generator/catalogue.ts';
import { Random } from '../random.ts';
import { scriptWith } from '../sequences/print.ts';
import type { Workshop } from '../workshop.ts';

import { laidOut } from '../writer/code.ts';
import { printStatement } from '../writer/test-case.ts';
import { partialChecks } from './checks.ts';
import type { Draft } from './draft.ts';
import { render } from './render.ts';

/** One run of all tests. */
interface Round {
  readonly executor: Executor;
  readonly conditions?: Conditions;
  /** Without one, each test finds the modules just loaded. */
  readonly order?: (drafts: readonly Draft[]) => Draft[];
}

/** On different days of the week, and at different hours. */
const CONDITIONS: readonly Conditions[] = [
  { now: Date.UTC(2021, 1, 28, 23, 59, 59, 990), drift: 0, chance: 'least' },
  { now: Date.UTC(2093, 6, 4, 5, 7, 9, 11), drift: 1500, chance: 'greatest', isSlow: true },
  { now: Date.UTC(2031, 11, 31, 17, 30, 31, 500), drift: 7, chance: 2 },
  { now: Date.UTC(2027, 9, 14, 9, 1, 2, 3), drift: 0, chance: 3 },
  { now: Date.UTC(2040, 3, 6, 2, 44, 18, 77), drift: 0, chance: 4 },
];
const OF_RUNNERS = { NODE_ENV: 'test', NODE_TEST_CONTEXT: 'child-v8', VITEST: 'true', JEST_WORKER_ID: '1' };
const ELSEWHERE = { TZ: 'Pacific/Chatham', LC_ALL: 'sv_SE.UTF-8', CI: 'true', FORCE_COLOR: '1', ...OF_RUNNERS };
/** Searches for a test that spoils others. After that, those others lose their assertions. */
const MOST_SEARCHES = 12;

/** With `isNative`, Node itself can load the entries, and does so in a last round with real time and chance. */
export async function steadied(given: readonly Draft[], workshop: Workshop, isNative: boolean): Promise<Draft[]> {
  const [here, elsewhere] = [workshop.executor('plain'), workshop.executor('plain', { ...process.env, ...ELSEWHERE })];
  const orders: Round['order'][] = [(all) => [...all], (all) => all.toReversed(), (all) => new Random(1).shuffled(all)];
  const rounds: Round[] = [
    ...CONDITIONS.slice(0, 2).map((conditions, index) => ({ executor: index === 0 ? here : elsewhere, conditions })),
    ...orders.map((order, index) => ({
      executor: index === 1 ? elsewhere : here,
      conditions: CONDITIONS[2 + index],
      order,
    })),
  ];
  const suite = new Suite(given, workshop.catalogue);
  workshop.warnings.push(...(await suite.dropHarmful(here)));
  for (let isSteady = false; !isSteady;) {
    isSteady = true;
    for (const round of rounds) isSteady = (await suite.passes(round)) && isSteady;
    if (!isSteady || !isNative) continue;
    const executor = workshop.executor('native');
    isSteady = await suite.passes({ executor, order: orders[0] }, false);
    executor.close();
  }
  return suite.drafts;
}

class Suite {
  drafts: Draft[];
  private searches = 0;
  /** A test that has passed on its own under some conditions will do so again. */
  private readonly proven = new Map<Round, Set<Draft>>();

  constructor(
    drafts: readonly Draft[],
    private readonly catalogue: Catalogue,
  ) {
    this.drafts = [...drafts];
  }

  /** The written tests have no guard. Gives a warning if none is left. */
  async dropHarmful(executor: Executor): Promise<string[]> {
    let cause: string | undefined;
    for (const audit of ['plain', 'all-files'] as const) {
      const outcomes = await executor.run(
        this.drafts.map((draft) => ({ ...this.scriptOf(draft), audit, isFresh: true })),
      );
      cause ??= outcomes.find(({ ending }) => ending === 'refused')?.cause;
      this.drafts = this.drafts.filter((_, index) => at(outcomes, index).ending !== 'refused');
    }
    executor.close();
    return cause !== undefined && this.drafts.length === 0 ? [`no test is safe to run; of the first, ${cause}`] : [];
  }

  /** If not, something has been dropped. */
  async passes(round: Round, canReload = true): Promise<boolean> {
    const ordered = round.order?.(this.drafts) ?? this.drafts.filter((draft) => !this.proven.get(round)?.has(draft));
    const outcomes = await this.run(ordered, round);
    const failing = ordered.filter((_, index) => !hasPassed(at(outcomes, index)));
    if (!round.order) this.proven.set(round, new Set(this.drafts.filter((draft) => !failing.includes(draft))));
    const culprit =
      round.order && canReload && failing.length > 1 ? await this.culpritOf(ordered, failing, round) : undefined;
    const mended = new Map(
      culprit
        ? [[culprit, undefined]]
        : failing.map((draft) => [draft, this.weakened(draft, at(outcomes, ordered.indexOf(draft)))]),
    );
    this.drafts = this.drafts.flatMap((draft) => (mended.has(draft) ? (mended.get(draft) ?? []) : [draft]));
    return failing.length === 0;
  }

  /** A test that leaves the modules in a state in which several others fail. */
  private async culpritOf(
    ordered: readonly Draft[],
    failing: readonly Draft[],
    round: Round,
  ): Promise<Draft | undefined> {
    if (this.searches++ >= MOST_SEARCHES) return undefined;
    const victim = at(failing, 0);
    let [innocent, guilty] = [0, ordered.indexOf(victim)];
    while (guilty - innocent > 1) {
      const middle = (innocent + guilty) >> 1;
      const outcomes = await this.run([...ordered.slice(0, middle), victim], round);
      if (hasPassed(at(outcomes, middle))) innocent = middle;
      else guilty = middle;
    }
    const suspect = ordered[guilty - 1];
    const others = await this.run(
      ordered.filter((draft) => draft !== suspect),
      round,
    );
    return others.filter((outcome) => !hasPassed(outcome)).length < failing.length - 1 ? suspect : undefined;
  }

  private run(drafts: readonly Draft[], { executor, conditions, order }: Round): Promise<Outcome[]> {
    return executor.run(
      drafts.map((draft, index) => ({ ...this.scriptOf(draft), conditions, isFresh: !order || index === 0 })),
    );
  }

  private scriptOf(draft: Draft): Script {
    const { bindings, statements } = render(draft, this.catalogue.bindings);
    const lines = statements.map((statement, index) => {
      const text = laidOut(printStatement(statement, 'node'));
      return 'code' in statement ? text : `try { ${text} } catch { $.failed(${index}); }`;
    });
    return scriptWith(bindings, lines.join('\n'));
  }

  /** Without the assertions that failed; nothing, if none would be left. */
  private weakened(draft: Draft, outcome: Outcome): Draft | undefined {
    if (!hasPassed({ ...outcome, failed: [] })) return undefined;
    const { statements, checks } = render(draft, this.catalogue.bindings);
    const failed = outcome.failed.map((index) => checks.get(at(statements, index)));
    const kept = draft.checks.flatMap((check) =>
      failed.includes(check) ? partialChecks(check, this.catalogue) : [check],
    );
    if (!failed.includes(undefined)) return kept.length > 0 || draft.error ? { ...draft, checks: kept } : undefined;
    return draft.error?.message === undefined
      ? undefined
      : { ...draft, checks: kept, error: { name: draft.error.name } };
  }
}

const hasPassed = ({ ending, failed, isStray, lingers }: Outcome): boolean =>
  ending === 'returned' && failed.length === 0 && !isStray && !lingers;
