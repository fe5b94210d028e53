/** One frame of a crash, as a test has it. */
import { isObject } from '../peek.ts';
import { stackOf } from '../state/failure.ts';
import { nodeAt, type Nodes, type Prop } from '../state/graph.ts';
import { Builder } from './builder.ts';
import { Modules, type Project } from './modules.ts';
import { replay, type Thrown } from './replay.ts';
import type { TestFrame } from './state.ts';

export class RestoredFrame {
  /** What the last call came to. */
  thrown: (Thrown & { readonly isRestored: boolean }) | undefined;
  private readonly modules: Modules;
  private readonly builder: Builder;
  private readonly replaced: [string, PropertyDescriptor | undefined][] = [];

  constructor(
    private readonly project: Project,
    private readonly frame: TestFrame,
  ) {
    this.modules = new Modules(project, frame.nodes);
    this.builder = new Builder(frame.nodes, this.modules);
  }

  /** Throws if the function is no longer there. */
  async restore(): Promise<this> {
    const { modules, builder, frame } = this;
    try {
      this.setGlobals(frame.globals.filter((prop) => isEarly(prop, frame.nodes)));
      for (const file of modules.order) await modules.load(file);
      this.setGlobals(frame.globals.filter((prop) => !isEarly(prop, frame.nodes)));
      for (const slot of [frame.fn, frame.receiver, frame.newTarget ?? null, ...frame.args]) builder.valueOf(slot);
      for (const id of frame.patched) builder.valueOf([id]);
      builder.finish();
      const fn = builder.valueOf(frame.fn);
      if (typeof fn !== 'function' || builder.missing.has(fn)) throw new Error(this.whyMissing());
      return this;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get receiver(): unknown {
    return this.builder.valueOf(this.frame.receiver);
  }

  argument(index: number): unknown {
    return this.builder.valueOf(this.frame.args[index] ?? []);
  }

  /** Throws what the call does, at once or soon after. */
  async call(receiver: unknown, ...args: unknown[]): Promise<void> {
    const { builder, frame } = this;
    const [fn, newTarget] = [builder.valueOf(frame.fn) as () => unknown, builder.valueOf(frame.newTarget ?? null)];
    const call = (): unknown =>
      typeof newTarget === 'function' ? Reflect.construct(fn, args, newTarget) : Reflect.apply(fn, receiver, args);
    const thrown = await replay(call, frame.patience, frame.wait);
    this.close();
    if (!thrown) return;
    this.thrown = { ...thrown, isRestored: builder.isRestored(thrown.error) };
    if (isObject(thrown.error) && stackOf(thrown.error))
      Reflect.set(thrown.error, 'stack', this.modules.corrected(stackOf(thrown.error)));
    throw thrown.error;
  }

  construct(...args: unknown[]): Promise<void> {
    return this.call(undefined, ...args);
  }

  private setGlobals(props: readonly Prop[]): void {
    for (const [name, value, flags = '', setter] of props) {
      this.replaced.push([String(name), Object.getOwnPropertyDescriptor(globalThis, String(name))]);
      this.builder.define(globalThis, [name, value, flags.replace('f', ''), setter]);
    }
  }

  private close(): void {
    this.modules.close();
    for (const [name, before] of this.replaced.splice(0))
      if (before) Reflect.defineProperty(globalThis, name, before);
      else Reflect.deleteProperty(globalThis, name);
  }

  private whyMissing(): string {
    const causes = Array.from(this.modules.problems, ([file, cause]) => `${this.project.files[file]?.path}: ${cause}`);
    return `the function of this test cannot be restored (${causes.slice(0, 3).join('; ') || 'it has been renamed, moved or removed'})`;
  }
}

/** Such a global needs no module, and a module may need it. */
export const isEarly = ([, value, flags]: Prop, nodes: Nodes): boolean =>
  !flags?.includes('a') && (nodeAt(nodes, value)?.is ?? 'builtin') === 'builtin';
