/** The configuration names rules, and so their list lies in this layer. */
export const RULES = [
  'null-dereference',
  'missing-method',
  'leak',
  'dropped-exception',
  'clone-class',
  'asymmetric-comparison',
  'identity-equality',
  'object-as-key',
  'non-short-circuit',
  'short-read',
  'floating-rejection',
] as const;

export type Rule = (typeof RULES)[number];

export const isRule = (name: string): name is Rule => RULES.some((rule) => rule === name);
