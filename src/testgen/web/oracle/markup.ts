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
/** Beyond these, the validator takes minutes: its time grows with the square of the elements, and of those that are left open. */
const [LARGEST, MOST_TAGS, MOST_TO_REPAIR] = [2 ** 20, 10_000, 200];
/** Their start tags may be omitted where their end tags are not. */
const MAY_BE_IMPLIED = ['html', 'head', 'body', 'tbody', 'colgroup'];

const validator = new HtmlValidate(
  new StaticConfigLoader({
    root: true,
    elements: ['html5'],
    rules: Object.fromEntries(RULES.map((rule) => [rule, 'error'])),
  }),
);

/** One tag out of place upsets all that enclose it. So the first such is taken out, and the rest of the page is judged anew. */
export function flawsIn(html: string): Flaw[] {
  if (html.length > LARGEST || html.split('<').length > MOST_TAGS) return [];
  const flaws = new Map<number, Flaw>();
  const note = ({ ruleId: rule, message, offset }: Message): void => {
    if (!flaws.has(offset)) flaws.set(offset, { rule, message: message.replace(/\s+/g, ' '), offset });
  };
  const unclosed = new Set<string>();
  let page = asBrowsersRead(html);
  for (let repairs = 0; repairs <= MOST_REPAIRS; repairs++) {
    const messages = messagesOn(page);
    messages.filter((message) => !isOfOrder(message)).forEach(note);
    const culprit = culpritOf(messages.filter(isOfOrder));
    if (!culprit) break;
    const start = page.lastIndexOf('<', culprit.offset);
    const [tag = '', slash, name = ''] = /^<(\/?)([^\s/>]*)[^>]*>?/.exec(page.slice(start)) ?? [];
    // The end of an element that an earlier repair has taken out is no flaw of its own.
    if (!slash || !unclosed.delete(name)) note(culprit);
    if (!slash) unclosed.add(name);
    if (messages.length > MOST_TO_REPAIR) break;
    page = page.slice(0, start) + blank(tag) + page.slice(start + tag.length);
  }
  return [...flaws.values()];
}

const blank = (text: string): string => ' '.repeat(text.length);

const isOfOrder = ({ ruleId }: Message): boolean => ruleId === 'close-order';

const messagesOn = (page: string): Message[] =>
  attempt(() => validator.validateStringSync(page).results.flatMap((result) => result.messages)) ?? [];

/** Takes out what HTML allows and the validator does not. All offsets stay as they are. */
function asBrowsersRead(html: string): string {
  const page = html
    // A page may have orders for the validator, and these are not the app's to give.
    .replaceAll('html-validate-', 'html_validate-')
    .replace(/^\s*<\?xml[^>]*>/, blank)
    .replace(/<(?![a-z/!?])/gi, blank)
    .replace(/<\/?[a-z][\w-]*/gi, (name) => name.toLowerCase());
  const implied = MAY_BE_IMPLIED.filter((name) => !new RegExp(`<${name}[\\s>]`).test(page));
  return implied.reduce((rest, name) => rest.replaceAll(`</${name}>`, blank), page);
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
