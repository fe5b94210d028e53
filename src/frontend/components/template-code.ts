/** The code that stands for a template: a public function that does any one of its effects, with values from outside. */
import type * as ast from 'oxc-parser';
import type { Span } from '../../ir/program.ts';
import { isBlind } from './exposure.ts';
import type { Framework } from './markup.ts';
import {
  assignment,
  at,
  call,
  identifier,
  literal,
  make,
  member,
  published,
  returning,
  standIn,
  statement,
} from './nodes.ts';
import { endsComputed, INSTANCE, type Path, type Step } from './paths.ts';
import type { Effect, Template } from './template.ts';

/** The variable that holds a Vue component's options, which also stand for its instances. */
export const OPTIONS = '%options';
const LOADED = /\b(?:import|require)\s*\(\s*['"`]([^'"`$\n]+)['"`]/g;

export interface Surroundings {
  readonly framework: Framework;
  /** The variables that the template can see. */
  readonly declared: ReadonlySet<string>;
  /** Those among them that always hold the function that they are declared as. */
  readonly functions: ReadonlySet<string>;
  readonly hasOptions: boolean;
}

export function templateCode(template: Template, effects: readonly Effect[], around: Surroundings): ast.Node[] {
  const resolved = effects.flatMap((effect) =>
    meaningsOf(effect, template, around).map((path): Effect => ({ ...effect, ...path })),
  );
  const distinct = new Map(resolved.map((it) => [JSON.stringify([it.kind, it.root, it.steps]), it]));
  const used = [...around.declared].filter((name) => template.isElsewhere || template.names.has(name));
  const whole = { start: 0, end: template.text.length };
  const isFunction = (name: string): boolean => around.functions.has(name);
  const values = [...namesOf(used.filter((name) => !isFunction(name))), ...loadedBy(template)];
  const body = [...[...distinct.values()].map(perhaps), statement(standIn('%leak', at(0), ...values))];
  // Handed over directly, a function is seen to run no earlier than this.
  const functions = standIn('%leak', at(whole.end), ...namesOf(used.filter(isFunction)));
  return [statement(functions), statement(published('the template', body, whole))];
}

const namesOf = (names: readonly string[]): ast.Node[] => names.map((name) => identifier(name, at(0)));

/** What a path may mean. Scopes within the template are not told apart, so a name may have several meanings. */
function meaningsOf(effect: Effect, template: Template, around: Surroundings): Path[] {
  const { locals, lists } = template;
  const { framework, declared, hasOptions } = around;
  const { kind, root, steps } = effect;
  if (root === undefined) return foreignPath(effect);
  // A function that the template names is public already.
  if (kind === 'call' && steps.length === 1) return [];
  const isGlobal = framework === 'svelte' && kind === 'write' && !locals.has(root);
  // A computed key finds no method of a foreign value, so the variable of a loop is followed to its list.
  const looped = kind === 'detach' && locals.has(root) ? lists.filter((list) => !locals.has(list.root ?? '')) : [];
  const isRef = framework === 'vue' && kind === 'write' && steps.length === 0 && declared.has(root);
  return [
    ...(declared.has(root) || isGlobal ? [effect] : []),
    ...looped.flatMap((list) =>
      meaningsOf({ ...effect, root: list.root, steps: [...list.steps, undefined, ...steps] }, template, around),
    ),
    ...(isRef ? [{ root, steps: ['value'] }] : []),
    ...(locals.has(root) || !declared.has(root) ? foreignPath(effect) : []),
    ...(hasOptions ? onInstance({ ...effect, steps: root === INSTANCE ? steps : [root, ...steps] }) : []),
  ];
}

/** The steps of the effect start at a Vue instance. */
function onInstance(effect: Effect): Path[] {
  const { kind, steps } = effect;
  if (steps.length === 0 && kind !== 'expose') return [];
  const made = isBlind(effect) ? ['setup', 'data'].map((option) => [option, 2, ...steps]) : [];
  // What `setup` or a mixin gives is not known to be on the instance, and so is foreign there.
  return [...[steps, ...made].map((all) => ({ root: OPTIONS, steps: all })), ...foreignPath(effect)];
}

/** Of a path through foreign values, only the end matters. */
function foreignPath({ kind, steps }: Effect): Path[] {
  const length = kind === 'call' ? 2 : 1;
  return kind === 'expose' || steps.length < length ? [] : [{ root: undefined, steps: steps.slice(-length) }];
}

function perhaps(effect: Effect): ast.Node {
  const span = at(effect.pos);
  const consequent = returning(codeOf(effect, span));
  return make('IfStatement', span, { test: standIn('%choice', span), consequent, alternate: null });
}

function codeOf({ kind, root, steps }: Effect, span: Span): ast.Node {
  const start = root === undefined ? standIn('%outside', span) : identifier(root, span);
  const along = (some: readonly Step[]): ast.Node =>
    some.reduce((object: ast.Node, step) => follow(object, step, span), start);
  if (kind === 'detach' && endsComputed({ root, steps })) return standIn('%takeApart', span, along(steps.slice(0, -1)));
  const value = along(steps);
  if (kind === 'expose') return standIn('%expose', span, value);
  if (kind === 'detach') return standIn('%listen', span, value);
  if (kind === 'call' || value.type === 'CallExpression') return value;
  if (kind === 'delete') return make('UnaryExpression', span, { operator: 'delete', argument: value });
  return assignment(value, standIn('%outside', span), span);
}

function follow(object: ast.Node, step: Step, span: Span): ast.Node {
  if (typeof step !== 'number') return member(object, step, span);
  const args = Array.from({ length: step }, () => standIn('%outside', span));
  return call(object, args, span);
}

function loadedBy({ text }: Template): ast.Node[] {
  return [...text.matchAll(LOADED)].map(({ 1: specifier = '', index }) =>
    make('ImportExpression', at(index), { source: literal(specifier, at(index)), options: null }),
  );
}
