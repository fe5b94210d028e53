import { styleText } from 'node:util';
import type { Verdict } from '../rules/finding.ts';

const FORMATS = {
  confirmed: ['bold', 'red'],
  likely: ['bold', 'red'],
  unproven: ['yellow'],
  assumed: ['cyan'],
  safe: ['green'],
  warning: ['yellow'],
  strong: ['bold'],
  faint: ['dim'],
} satisfies Record<Verdict | 'warning' | 'strong' | 'faint', Parameters<typeof styleText>[0]>;

export type Paint = (role: keyof typeof FORMATS, text: string) => string;

export const plain: Paint = (_role, text) => text;

// The caller has decided on colour already, perhaps for another stream than the one that Node would ask.
export const coloured: Paint = (role, text) => styleText(FORMATS[role], text, { validateStream: false });
