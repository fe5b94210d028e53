/** Generates a suite of regression tests. */
import { append, at } from '../../ir/collections.ts';
import type { RecordedCall } from '../../runtime/recorder/record.ts';
import type { Trial } from '../generator/coverage.ts';
import { type Budget, Generator } from '../generator/generator.ts';
import { sizeOf } from '../sequences/sequence.ts';
import type { Workshop } from '../workshop.ts';
import type { TestFile } from '../writer/file.ts';
import type { TestCase } from '../writer/test-case.ts';
import type { Draft } from './draft.ts';
import { draftOf } from './observe.ts';
import { render } from './render.ts';
import { goalsOf, select } from './select.ts';
import { steadied } from './steady.ts';
import { titleOf, topicOf } from './titles.ts';

export interface Request extends Budget {
  readonly calls: readonly RecordedCall[];
  readonly seed: number;
  /** The tests will be loaded by Node itself. */
  readonly isNative: boolean;
}

export interface Suite {
  readonly files: readonly TestFile[];
  readonly steps: number;
  /** Of the functions in the named paths. */
  readonly blocks: { readonly reached: number; readonly all: number };
}

const PURPOSE = 'Generated regression tests. They record what the code does, not what it should do.';
/** A topic with fewer tests shares the file of the main module. */
const FEWEST = 3;

export async function generateSuite(workshop: Workshop, request: Request): Promise<Suite> {
  const { subject } = workshop;
  const worthOf = (fn: number, open: number): number => (at(subject.functions, fn).isWanted ? open : open / 20);
  const generator = new Generator(
    workshop,
    { isStrict: false, keepsTrials: true, worthOf },
    request.calls,
    request.seed,
  );
  await generator.run(request);
  const trials = new Map<Draft['sequence'], Trial>();
  const drafts: Draft[] = [];
  for (const trial of await select(generator.coverage, workshop)) {
    const draft = await draftOf(trial.sequence, workshop);
    if (!draft || (draft.checks.length === 0 && !draft.error)) continue;
    drafts.push(draft);
    trials.set(draft.sequence, trial);
  }
  const ordered = [...byTopic(drafts, workshop).values()].flat();
  // Under another runner too, a round with Node's own loader and clock shows what only the executor's have brought about.
  const steady = await steadied(ordered, workshop, request.isNative || (await workshop.loadsNatively(false)));
  const goals = steady.flatMap(({ sequence }) => [...goalsOf(trials.get(sequence) as Trial, subject)]);
  const blocks = {
    reached: new Set(goals.filter((goal) => typeof goal === 'number')).size,
    all: subject.blockOwners.filter((owner) => at(subject.functions, owner).isWanted).length,
  };
  const files = [...byTopic(steady, workshop)].map(([topic, group]) => ({
    topic,
    purpose: PURPOSE,
    tests: testsOf(group, workshop),
  }));
  return { files, steps: generator.steps, blocks };
}

/** The tests of one function stand together, in the order of the source, and the simple ones first. */
function byTopic(drafts: readonly Draft[], { catalogue }: Workshop): Map<string, Draft[]> {
  const ranked = drafts.map((draft) => ({
    draft,
    topic: topicOf(draft, catalogue),
    fn: draft.sequence.findLast(({ op }) => op.fn !== undefined)?.op.fn ?? 0,
    size: sizeOf(draft.sequence) + (draft.error ? 1000 : 0),
  }));
  const counts = new Map<string, number>();
  for (const { topic } of ranked) counts.set(topic.toLowerCase(), (counts.get(topic.toLowerCase()) ?? 0) + 1);
  const spellings = new Map(ranked.map(({ topic }) => [topic.toLowerCase(), topic]));
  const main = at(catalogue.subject.entries, 0).name;
  const groups = new Map<string, Draft[]>();
  for (const { draft, topic } of ranked.sort((a, b) => a.fn - b.fn || a.size - b.size)) {
    const key = ((counts.get(topic.toLowerCase()) ?? 0) < FEWEST ? main : topic).toLowerCase();
    append(groups, spellings.get(key) ?? main, draft);
  }
  return groups;
}

function testsOf(drafts: readonly Draft[], { catalogue }: Workshop): TestCase[] {
  const counts = new Map<string, number>();
  return drafts.map((draft) => {
    // The runner prints it.
    const title = titleOf(draft, catalogue).replace(/[\p{Control}\p{Bidi_Control}]/gu, ' ');
    const count = (counts.get(title) ?? 0) + 1;
    counts.set(title, count);
    const { bindings, statements } = render(draft, catalogue.bindings);
    const waits = draft.checks.some(({ of }) => 'callback' in of && of.late !== undefined);
    const isAsync = waits || draft.sequence.some(({ isAwaited }) => isAwaited);
    return { name: count === 1 ? title : `${title} (${count})`, isAsync, bindings, statements };
  });
}
