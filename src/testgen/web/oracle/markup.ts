/** The oracle for HTML. Its rules are those of syntax and structure: where one is broken, a browser has to guess. */
import { HtmlValidate, type Message, StaticConfigLoader } from 'html-validate';
import { attempt } from '../../../project/attempt.ts';

export interface Flaw {
  readonly rule: string;
  readonly message: string;
  /** In the page. */
  readonly offset: number;
}

const RULES = ['close-order', 'close-attr', 'void-content', 'element-name', 'no-dup-attr', 'no-dup-id', 'attr-spacing'];
const MOST_REPAIRS = 5;
const LARGEST = 2 ** 20;

const validator = new HtmlValidate(
  new StaticConfigLoader({
    root: true,
    elements: ['html5'],
    rules: Object.fromEntries(RULES.map((rule) => [rule, 'error'])),
  }),
);

/** One tag out of place upsets all that enclose it. So the first such is taken out, and the rest of the page is judged anew. */
export function flawsIn(html: string): Flaw[] {
  const flaws = new Map<number, Flaw>();
  const unclosed = new Set<string>();
  // A page may have orders for the validator, and these are not the app's to give.
  let page = html.length > LARGEST ? '' : html.replaceAll('html-validate-', 'html_validate-');
  for (let repairs = 0; repairs <= MOST_REPAIRS; repairs++) {
    const messages =
      attempt(() => validator.validateStringSync(page).results.flatMap((result) => result.messages)) ?? [];
    const culprit = culpritOf(messages.filter(({ ruleId }) => ruleId === 'close-order'));
    const start = culprit ? page.lastIndexOf('<', culprit.offset) : 0;
    const [tag = '', slash, name = ''] = /^<(\/?)([^\s/>]*)[^>]*>?/.exec(page.slice(start)) ?? [];
    const isEcho = Boolean(slash) && unclosed.delete(name.toLowerCase());
    for (const { ruleId: rule, message, offset } of [
      ...messages.filter(({ ruleId }) => ruleId !== 'close-order'),
      ...(culprit && !isEcho ? [culprit] : []),
    ])
      if (!flaws.has(offset)) flaws.set(offset, { rule, message: message.replace(/\s+/g, ' '), offset });
    if (!culprit) break;
    if (!slash) unclosed.add(name.toLowerCase());
    page = page.slice(0, start) + ' '.repeat(tag.length) + page.slice(start + tag.length);
  }
  return [...flaws.values()];
}

/** The innermost element that is open at the first end tag out of place, or else that tag. */
function culpritOf(messages: readonly Message[]): Message | undefined {
  const end = messages.findIndex(({ message }) => !message.startsWith('Unclosed'));
  const stray = messages[end];
  const open = messages.slice(0, end < 0 ? undefined : end).at(-1);
  return open ?? stray;
}

/** The same for pages that differ only in their texts and in the values of their attributes, ids aside. */
export const skeletonOf = (html: string): string => html.replace(/>[^<]+/g, '>').replace(/(?<!\bid)="[^"<>]*"/g, '=""');
