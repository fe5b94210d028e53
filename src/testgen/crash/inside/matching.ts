/** Finds the nodes of a crash among what its modules give when they are loaded anew, and the way to each. */
import { attempt } from '../../../project/attempt.ts';
import { isObject, peek } from '../../../runtime/peek.ts';
import { Builder } from '../../../runtime/restore/builder.ts';
import type { Evaluator } from '../../../runtime/restore/hooks.ts';
import type { Modules } from '../../../runtime/restore/modules.ts';
import { follow, type Step } from '../../../runtime/restore/steps.ts';
import { idOf, type Node, pairsOf, primitiveOf, type Slot } from '../../../runtime/state/graph.ts';
import { isClass } from '../../../runtime/state/outline.ts';
import { rankAmong, scopeOf } from './asking.ts';
import { Likeness } from './likeness.ts';

/** What a slot gives that is not live. */
export const NOT_LIVE = Symbol('not live');

export class Matching {
  /** By node: its live value, or for a scope its evaluator. */
  readonly live = new Map<number, unknown>();
  /** By node: another that leads there. After the crash's own come the exports of each file. */
  readonly ways = new Map<number, Node>();
  private readonly taken = new Set<unknown>();
  private readonly builder: Builder;
  private readonly likeness: Likeness;
  private readonly queue: number[] = [];

  constructor(
    private readonly nodes: readonly Node[],
    private readonly modules: Modules,
  ) {
    this.builder = new Builder(nodes, modules);
    this.likeness = new Likeness(nodes, modules);
    nodes.forEach((node, id) => this.matchExport(node, id));
    const scopes = nodes.flatMap((node, id) => (node.is === 'scope' && node.made?.[3] ? [id] : []));
    for (const id of scopes) if (nodes[id]?.made?.[2] === null) this.matchScope(id, 0);
    do for (const id of this.queue) this.expand(id);
    while (this.matchOnlyCalls(scopes));
  }

  valueOf(slot: Slot): unknown {
    const id = idOf(slot);
    if (id === undefined) return primitiveOf(slot);
    if (this.live.has(id)) return this.live.get(id);
    const { is, made = [] } = this.nodes[id] ?? {};
    if (is === 'builtin' || (is === 'symbol' && made[1])) return this.builder.valueOf(slot);
    const type = is === 'prototype' ? this.valueOf(made[0] ?? null) : NOT_LIVE;
    return isObject(type) ? peek(type, 'prototype') : NOT_LIVE;
  }

  read(holder: unknown, step: Step<Slot>): unknown {
    return follow(holder, step.map((slot) => this.valueOf(slot)) as unknown as Step<unknown>, this.builder.privates);
  }

  private matchExport({ exported }: Node, id: number): void {
    const [file = -1, key] = exported ?? [];
    if (!this.modules.exports.has(file)) return;
    const [exports, way] = [this.modules.exports.get(file), { is: 'exports', made: [file] } satisfies Node];
    if (key === undefined) return this.offer([id], exports, way);
    this.ways.set(this.nodes.length + file, way);
    this.offer([id], this.read(exports, ['own', key]), { is: 'live', made: [[this.nodes.length + file], 'own', key] });
  }

  private callsOf({ made: [file, path] = [] }: Node): Evaluator[] {
    const source = this.modules.exports.has(Number(file)) ? this.modules.sourceOf(file) : undefined;
    return (source?.openedAt(source.placeAt(String(path))) ?? []).map(({ evaluate }) => evaluate);
  }

  private matchScope(id: number, rank: number): boolean {
    const node = this.nodes[id] as Node;
    const evaluate = this.callsOf(node)[rank];
    if (!evaluate || this.live.has(id) || this.taken.has(evaluate)) return false;
    this.accept(id, evaluate, { is: 'live-scope', made: [...(node.made ?? []).slice(0, 2), rank] });
    return true;
  }

  /** A function that ran once as the modules loaded, and of which the crash has one scope, is a module in all but name. */
  private matchOnlyCalls(scopes: readonly number[]): boolean {
    const keyOf = (id: number): string => String(this.nodes[id]?.made?.slice(0, 2));
    const counts = new Map<string, number>();
    for (const id of scopes) counts.set(keyOf(id), (counts.get(keyOf(id)) ?? 0) + 1);
    this.queue.length = 0;
    const isOnly = (id: number): boolean =>
      counts.get(keyOf(id)) === 1 && this.callsOf(this.nodes[id] as Node).length === 1;
    return scopes.filter((id) => !this.live.has(id) && isOnly(id) && this.matchScope(id, 0)).length > 0;
  }

  private offer(slot: Slot, value: unknown, way: Node): void {
    const id = idOf(slot) ?? -1;
    const node = this.nodes[id];
    if (!node || this.live.has(id) || this.taken.has(value)) return;
    if (this.likeness.isAlike(node, value)) this.accept(id, value, way);
  }

  private accept(id: number, value: unknown, way: Node): void {
    this.live.set(id, value);
    this.taken.add(value);
    this.ways.set(id, way);
    this.queue.push(id);
  }

  private expand(id: number): void {
    const [node, holder] = [this.nodes[id] as Node, this.live.get(id)];
    const take = (slot: Slot, ...step: Step<Slot>): void => {
      if (this.nodes[idOf(slot) ?? -1] && !this.live.has(idOf(slot) ?? -1))
        this.offer(slot, this.read(holder, step), { is: 'live', made: [[id], ...step] });
    };
    if (node.is === 'scope') {
      for (const [name, slot] of node.props ?? []) take(slot, 'variable', String(name));
      return;
    }
    if (node.is === 'function') this.matchScopesOf(node, holder as object);
    if (node.is === 'view') take(node.made?.[1] ?? null, 'buffer');
    if (node.is === 'prototype') take(node.made?.[0] ?? null, 'own', 'constructor');
    take(node.proto ?? null, 'proto');
    for (const [key, slot, , setter = null] of node.props ?? []) {
      take(key, 'key', String(primitiveOf(this.nodes[idOf(key) ?? -1]?.made?.[0] ?? '') ?? ''));
      take(slot, 'own', key);
      take(setter, 'setter', key);
    }
    if (node.is === 'array') node.items?.forEach((slot, index) => take(slot, 'own', String(index)));
    if (node.is === 'set') node.items?.forEach((slot, index) => take(slot, 'member', index));
    if (node.is === 'map') for (const [key, slot] of pairsOf(node.items)) take(slot, 'entry', key);
    for (const [file, place, name, slot] of node.privates ?? []) take(slot, 'private', file, place, name);
  }

  /** Finds the calls of factories that have made a live function. */
  private matchScopesOf(node: Node, fn: object): void {
    const { made: [file, path] = [], items: mentions = [] } = node;
    const place = this.modules.sourceOf(file)?.placeAt(String(path));
    if (!place || isClass(place.node)) return;
    let inside: Evaluator | undefined;
    for (const [id, scope] of this.likeness.scopesOf(node)) {
      const name = scope.props?.find(([key]) => mentions.includes(key))?.[0];
      if (this.live.has(id) || !scope.made?.[3] || name === undefined) continue;
      const evaluate = (inside ??= scopeOf(fn));
      const rank = evaluate && attempt(() => rankAmong(this.callsOf(scope), evaluate, name));
      if (rank !== undefined) this.matchScope(id, rank);
    }
  }
}
