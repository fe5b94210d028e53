import type { Rule } from '../rules/finding.ts';

export const RULE_SUMMARIES: Readonly<Record<Rule, string>> = {
  'null-dereference': 'A value that may be null or undefined is dereferenced.',
  'missing-method': 'A method is called that the object may not have.',
  leak: 'A long-lived root keeps an object after its tear-down.',
  'dropped-exception': 'An error is swallowed by an empty handler.',
  'clone-class': 'A clone method gives a subclass a copy of the wrong class.',
  'asymmetric-comparison': 'A comparison depends on the order of its operands.',
  'identity-equality': 'An object with an equals method is compared by identity.',
  'object-as-key': 'An object with no text of its own is used as a property key.',
  'non-short-circuit': 'Conditions are joined by & or |, and the right one has an effect.',
  'short-read': 'The count from a read or a write is ignored.',
  'floating-rejection': 'A promise that may be rejected is dropped.',
};
