/**
 * Finds what wrote a piece of a page. The paper's interpreter notes the statement behind each piece of output. In Node, pages are
 * put together by template engines that have no probes, so the markup is looked for in the project's templates and sources instead:
 * the place whose text agrees longest with the page, on both sides of the tag, is taken to have written it.
 */
import { basename } from 'node:path';
import type { Text } from '../../../rules/locations.ts';
import { countWhile } from '../../../runtime/state/shifts.ts';
import type { Place, Source, Sources } from '../app/sources.ts';
import type { Run } from '../app/stage.ts';

interface Match {
  readonly score: number;
  readonly text: Text;
  readonly offset: number;
}

/** Templates and string literals differ from the page in these. */
const PASSED_OVER = /\s|\\/;
const REACH = 400;
/** In characters of agreement: what a match needs beyond its tag's name, and what it is worth that its statement or template has run. */
const [ENOUGH, HAS_RUN] = [6, 12];

export class Blame {
  constructor(
    private readonly sources: Sources,
    private readonly templates: readonly Text[],
  ) {}

  placeOf(offset: number, { reply: { body }, trace, after }: Run): Place | undefined {
    const inputs = after.inputs.flatMap(({ value }) =>
      typeof value === 'string' && value.includes('<') ? [value] : [],
    );
    const start = tagAt(body, offset, inputs);
    const [name = '<'] = /^<\/?[\w-]*/.exec(body.slice(start, start + REACH)) ?? [];
    const ran = new Set(trace?.statements);
    const template = this.templates.find(
      ({ path }) => basename(path).split('.')[0] === basename(trace?.template ?? '/').split('.')[0],
    );
    let best: Match | undefined;
    for (const text of [...this.templates, ...this.sources.all]) {
      for (let at = text.text.indexOf(name); at >= 0; at = text.text.indexOf(name, at + 1)) {
        const [ahead, reached] = agreement(body, start, text.text, at, 1, offset);
        const [behind] = agreement(body, start - 1, text.text, at - 1, -1, offset);
        const hasRun = text === template || ('base' in text && ran.has(statementAt(text as Source, at)));
        const score = ahead + behind - name.length + (hasRun ? HAS_RUN : 0);
        if (score >= ENOUGH && score > (best?.score ?? 0)) best = { score, text, offset: reached };
      }
    }
    if (best) return this.sources.placeIn(best.text, best.offset);
    if (template) return this.sources.placeIn(template, Math.max(0, template.text.indexOf(name.replace(/^<\/?/, ''))));
    return this.sources.placeAt(trace?.last ?? -1);
  }
}

/** Markup that came in as an input is blamed on the tag before it, where it was put into the page. */
function tagAt(page: string, offset: number, inputs: readonly string[]): number {
  const start = Math.max(0, page.lastIndexOf('<', offset));
  for (const input of inputs) {
    const echo = page.lastIndexOf(input, start);
    if (echo > 0 && start < echo + input.length) return tagAt(page, echo - 1, inputs);
  }
  return start;
}

/** How many characters agree in one direction, and how far in the text that leads towards the `goal` in the page. */
function agreement(page: string, from: number, text: string, at: number, step: 1 | -1, goal: number): [number, number] {
  let [count, reached] = [0, at];
  for (let [i, j] = [from, at]; count < REACH; i += step, j += step, count++) {
    while (PASSED_OVER.test(page[i] ?? '')) i += step;
    while (PASSED_OVER.test(text[j] ?? '')) j += step;
    if (page[i] === undefined || page[i] !== text[j]) break;
    if (i <= goal) reached = j;
  }
  return [count, reached];
}

function statementAt({ statements, base }: Source, offset: number): number {
  return statements[countWhile(statements.length, (index) => (statements[index] ?? 0) <= base + offset) - 1] ?? -1;
}
