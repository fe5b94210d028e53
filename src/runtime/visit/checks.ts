/** Tests of a page for one flaw, which need no validator. A written test has the one that its page failed. */

export type Check =
  | { readonly is: 'balanced'; readonly tag: string }
  | { readonly is: 'unique'; readonly id: string }
  | { readonly is: 'absent'; readonly text: string };

const literally = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** What is wrong with the page, if anything. */
export function complaintOf(check: Check, page: string): string | undefined {
  const markup = page.replace(/<!--[^]*?-->|(?<=<script\b[^>]*>)[^]*?(?=<\/script)/gi, '');
  const count = (pattern: string): number => markup.match(new RegExp(pattern, 'gi'))?.length ?? 0;
  switch (check.is) {
    case 'balanced': {
      const [opened, closed] = ['<', '</'].map((start) => count(`${start}${literally(check.tag)}(?=[\\s/>])`));
      return opened === closed
        ? undefined
        : `the page opens <${check.tag}> ${opened} times, and closes it ${closed} times`;
    }
    case 'unique':
      return count(`\\sid=["']?${literally(check.id)}["'\\s>]`) > 1
        ? `the page has the id ${check.id} more than once`
        : undefined;
    case 'absent':
      return page.includes(check.text) ? `the page has the malformed markup ${check.text}` : undefined;
  }
}
