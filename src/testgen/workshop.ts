/** Where sequences are run: a copy of the project, with executors in it. */

import { Sandbox } from '../instrument/sandbox.ts';
import { at } from '../ir/collections.ts';
import { isTypeScript } from '../project/file-kinds.ts';
import { slashed } from '../project/paths.ts';
import { UsageError } from '../project/usage-error.ts';
import { BARE, Executor } from './executor/executor.ts';
import type { Compiled, Outcome, Script, Setup } from './executor/protocol.ts';
import { Catalogue } from './generator/catalogue.ts';
import { scriptOf } from './sequences/print.ts';
import type { Sequence } from './sequences/sequence.ts';
import type { Subject } from './subject/subject.ts';

export interface Setting {
  readonly cwd: string;
  /** The executor's built program. */
  readonly program: string;
  /** How many virtual milliseconds a sequence may wait. */
  readonly patience: number;
  /** Sets up another runtime for the probed code. */
  readonly companion?: (sandbox: Sandbox) => Pick<Setup, 'companion' | 'writable'>;
}

/** `native` leaves the loading to Node, and has the real clock. */
export type Build = 'probed' | 'plain' | 'native';

export class Workshop {
  readonly catalogue: Catalogue;
  readonly warnings: string[] = [];
  readonly sandbox: Sandbox;
  private readonly executors: Executor[] = [];
  private probed: Executor | undefined;
  /** The entries that could be loaded. */
  private readonly usable: number[] = [];

  constructor(
    readonly subject: Subject,
    private readonly setting: Setting,
  ) {
    this.catalogue = new Catalogue(subject);
    this.sandbox = new Sandbox(
      setting.cwd,
      subject.files.map(({ path }) => path),
    );
  }

  /** Copies the project, and finds out what its entries export. */
  async open(): Promise<void> {
    const { cwd } = this.setting;
    this.sandbox.fill();
    this.probed = this.executor('probed');
    const scripts = this.subject.entries.map((_, entry): Script => ({ code: '', entries: [entry], surveys: true }));
    const problems = (await this.runScripts(scripts)).flatMap(({ exports, cause }, entry) => {
      this.catalogue.addExports(entry, exports ?? []);
      if (exports) this.usable.push(entry);
      return exports
        ? []
        : [`${slashed(cwd, at(this.subject.entries, entry).path)} could not be loaded: ${this.relative(cause ?? '')}`];
    });
    if (this.catalogue.operations.length === 0)
      throw new UsageError(
        problems[0] ??
          this.subject.warnings[0] ??
          'there is nothing to call: no public module that leads to this code exports a function or a class',
      );
    this.warnings.push(...problems);
  }

  /** With an environment of its own, it seems to be on another machine. */
  executor(build: Build, env?: NodeJS.ProcessEnv): Executor {
    const { sandbox, subject, setting } = this;
    const onBusy = (group: number | undefined): void => sandbox.guard(group);
    const site = { program: setting.program, cwd: sandbox.placeOf(setting.cwd), env: env ?? BARE, onBusy };
    const executor = new Executor(site, {
      sources: build === 'native' ? [] : this.sourcesOf(build),
      entries: subject.entries.map(({ path, hasNames }) => ({ path: sandbox.placeOf(path), hasNames })),
      blockCount: subject.blockOwners.length,
      clock: build === 'native' ? 'real' : 'virtual',
      patience: setting.patience,
      writable: [],
      disguise: env && setting.cwd,
      ...(build === 'probed' && setting.companion?.(sandbox)),
    });
    this.executors.push(executor);
    return executor;
  }

  /** Each on modules that are loaded anew. */
  run(sequences: readonly Sequence[]): Promise<Outcome[]> {
    return this.runScripts(
      sequences.map((sequence) => ({ ...scriptOf(sequence, this.catalogue.bindings), isFresh: true })),
    );
  }

  async runScripts(scripts: readonly Script[]): Promise<Outcome[]> {
    const outcomes = (await this.probed?.run(scripts)) ?? [];
    for (const type of outcomes.flatMap(({ types }) => types)) this.catalogue.addType(type);
    return outcomes;
  }

  /** Whether Node itself can load the entries that have been loaded here. TypeScript is left to the user's loader. */
  async loadsNatively(isNeeded = true): Promise<boolean> {
    if (this.usable.some((entry) => isTypeScript(at(this.subject.entries, entry).path))) return false;
    const executor = this.executor('native');
    const { cause } = await executor.runOne({ code: '', entries: this.usable });
    executor.close();
    if (cause !== undefined && isNeeded)
      this.warnings.push(
        `the tests need a loader or another runner, since Node cannot load the sources: ${this.relative(cause)}`,
      );
    return cause === undefined;
  }

  close(): void {
    for (const executor of this.executors) executor.close();
    this.sandbox.remove();
  }

  private relative(text: string): string {
    return text.replaceAll(this.sandbox.placeOf(this.setting.cwd), '.');
  }

  private sourcesOf(build: 'probed' | 'plain'): Compiled[] {
    const placeOf = (path: string): string => this.sandbox.placeOf(path);
    return this.subject.files.map(({ path, imports, isModule, awaits, [build]: code }) => ({
      path: placeOf(path),
      code,
      imports: new Map([...imports].map(([specifier, target]) => [specifier, target && placeOf(target)])),
      isModule,
      awaits,
    }));
  }
}

export async function inWorkshop<Result>(
  subject: Subject,
  setting: Setting,
  work: (workshop: Workshop) => Promise<Result>,
): Promise<Result> {
  const workshop = new Workshop(subject, setting);
  try {
    await workshop.open();
    return await work(workshop);
  } finally {
    workshop.close();
  }
}
