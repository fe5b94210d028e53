import { type Child, element } from './dom.ts';

const DIGITS = new Intl.NumberFormat('en');

export function numeral(count: number): string {
  return DIGITS.format(count);
}

export function counted(count: number, noun: string): string {
  return `${numeral(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Sets what stands between backticks as code. A template literal has its own, and then the text is left as it is. */
export function prose(text: string): Child[] {
  const parts = text.split('`');
  if (parts.length % 2 === 0 || text.includes('``') || text.includes('${')) return [text];
  return parts.map((part, index) => (index % 2 === 0 ? part : element('code', {}, part)));
}
