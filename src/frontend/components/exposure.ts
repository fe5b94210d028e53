/** What a template may change in ways that cannot be followed. */
import { endsComputed, INSTANCE, type Path } from './paths.ts';
import type { Effect, Template } from './template.ts';

/** `declared` has the names of the scripts. */
export function exposuresOf(template: Template, declared: ReadonlySet<string>): Effect[] {
  const each = (kind: Effect['kind'], paths: readonly Path[], pos = 0): Effect[] =>
    paths.map(({ root, steps }) => ({ kind, root, steps, pos }));
  if (template.isOpaque) {
    const paths = [...declared, INSTANCE]
      .filter((name) => template.isElsewhere || template.names.has(name) || name === INSTANCE)
      .map((root) => ({ root, steps: [] }));
    return [...each('expose', paths), ...each('write', paths)];
  }
  const item = template.effects.find(
    ({ kind, root = '', steps }) => kind === 'write' && steps.length === 0 && template.items.has(root),
  );
  // An exposed value may be foreign, and then stands for all that components hand out.
  const exposed = template.effects.filter(({ kind }) => kind === 'expose');
  return [
    ...(item ? each('expose', template.lists, item.pos) : []),
    ...exposed.map((it): Effect => ({ ...it, kind: 'write', steps: [...it.steps, undefined] })),
  ];
}

export const isBlind = (effect: Effect): boolean => effect.kind === 'expose' || endsComputed(effect);
