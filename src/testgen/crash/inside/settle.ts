/** Reduces each frame of a crash to what a test must add to freshly loaded modules. */
import { cached } from '../../../ir/collections.ts';
import { isObject, textOf } from '../../../runtime/peek.ts';
import { isEarly } from '../../../runtime/restore/frame.ts';
import type { Modules } from '../../../runtime/restore/modules.ts';
import type { TestSource } from '../../../runtime/restore/state.ts';
import { TopLevel } from '../../../runtime/restore/top-level.ts';
import { propOf } from '../../../runtime/state/contents.ts';
import type { Crash, Frame } from '../../../runtime/state/crash.ts';
import { idOf, type Node, reachedFrom, slotsOfProps } from '../../../runtime/state/graph.ts';
import type { Settled, SettledFrame } from '../tasks.ts';
import { Used } from '../used.ts';
import { Matching } from './matching.ts';
import { type Patch, Patcher } from './patches.ts';

export function settle(crash: Crash, files: readonly TestSource[], modules: Modules): Settled {
  const settler = new Settler(crash, modules);
  const frames = crash.frames.map((frame) => settler.settle(frame));
  return { frames, files: files.map((file, number) => ({ ...file, ...settler.noteFor(number, file, frames) })) };
}

class Settler {
  private readonly matching: Matching;
  private readonly patcher: Patcher;
  private readonly patches = new Map<Node, Patch | null>();

  constructor(
    private readonly crash: Crash,
    private readonly modules: Modules,
  ) {
    this.matching = new Matching(crash.nodes, modules);
    this.patcher = new Patcher(this.matching);
  }

  settle(frame: Frame): SettledFrame {
    const { crash, matching } = this;
    const used = new Used(crash, frame);
    const patches = new Map<number, Patch>();
    for (const id of used) {
      const patch = this.patchAt(id, used);
      if (patch) patches.set(id, patch);
    }
    const nodeOf = (id: number): Node => {
      const way = matching.ways.get(id);
      return way ? { ...way, ...patches.get(id) } : this.withoutHints(used.nodeAt(id));
    };
    const { fn, receiver, args, newTarget } = frame;
    const globals = crash.globals.filter((prop) => used.globals.has(prop) || isEarly(prop, crash.nodes));
    const patched = [...patches.keys()];
    const roots = [
      fn,
      receiver,
      newTarget ?? null,
      ...args,
      ...slotsOfProps(globals),
      ...patched.map((id) => [id] as const),
    ];
    const nodes = Object.fromEntries(Array.from(reachedFrom(roots, nodeOf), (id) => [id, nodeOf(id)]));
    return { fn, receiver, args, newTarget, nodes, patched, globals, exported: this.exportOf(frame) };
  }

  /** What the helper must know of a file's top level, for the variables that the frames set there. */
  noteFor(number: number, { isLoaded }: TestSource, frames: readonly SettledFrame[]): Partial<TestSource> {
    const source = this.modules.sourceOf(number);
    if (!source) return {};
    const isTop = (node: Node | undefined): boolean =>
      node?.is.endsWith('scope') === true && String(node?.made?.slice(0, 2)) === `${number},`;
    const props = frames
      .flatMap(({ nodes }) => Object.values(nodes).filter(isTop))
      .flatMap((node) => node?.props ?? []);
    const [names, top] = [[...new Set(props.map(([name]) => String(name)))], new TopLevel(source)];
    const detached = names.filter((name) => top.isImported(name));
    const declared = names.flatMap((name) => (top.digestOf(name) ? [[name, top.digestOf(name) ?? ''] as const] : []));
    if (isLoaded) return detached.length > 0 ? { detached } : {};
    return declared.length > 0 ? { declared: Object.fromEntries(declared) } : {};
  }

  private patchAt(id: number, used: Used): Patch | null {
    if (!this.matching.live.has(id)) return null;
    const node = used.nodeAt(id);
    return cached(this.patches, node, () => this.patcher.patchOf(node, this.matching.live.get(id)) ?? null);
  }

  private withoutHints({ is, made, proto, label, props, items, privates, isClosed }: Node): Node {
    const isCode = is === 'function';
    return {
      is,
      made,
      proto,
      label: isCode ? label : undefined,
      props,
      items: isCode ? undefined : items,
      privates,
      isClosed,
    };
  }

  private exportOf({ fn }: Frame): SettledFrame['exported'] {
    const [file, path] = this.crash.nodes[idOf(fn) ?? -1]?.made ?? [];
    const [exports, source] = [this.modules.exports.get(Number(file)), this.modules.sourceOf(file)];
    const place = source?.placeAt(String(path));
    // At the top level, one place makes one function.
    const isOnlyOne = place !== undefined && place.parent === source?.top;
    const isIt = (value: unknown): boolean =>
      value === this.matching.valueOf(fn) ||
      (isOnlyOne && typeof value === 'function' && source?.isTextOf(place, textOf(value)) === true);
    if (!isObject(exports)) return undefined;
    if (isIt(exports)) return { file: Number(file), path: [] };
    const key = Object.keys(exports).find((name) => isIt(propOf(exports, name)[1]));
    return key === undefined ? undefined : { file: Number(file), path: [key] };
  }
}
