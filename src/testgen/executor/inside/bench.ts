/** Runs one script after another, and tells how each went. */
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { compileFunction, runInThisContext } from 'node:vm';
import { at } from '../../../ir/collections.ts';
import { peek } from '../../../runtime/peek.ts';
import {
  type Ending,
  type Outcome,
  refusal,
  RUNTIME_KEY,
  type Script,
  type Setup,
  THROWS_LATER,
  type Watch,
} from '../protocol.ts';
import { Audit } from './audit.ts';
import { Globals } from './globals.ts';
import { Guards } from './guards.ts';
import { Loader } from './loader.ts';
import { disguise, VITEST_META } from './machine.ts';
import { Probes } from './probes.ts';
import { Stage } from './stage.ts';
import { Surroundings } from './surroundings.ts';
import { survey } from './survey.ts';
import { Types } from './types.ts';

type Settled<T> = { readonly value: T } | { readonly error: unknown } | undefined;

export class Bench {
  /** A script has changed what all others rely on. */
  isSpoilt = false;
  private readonly probes: Probes;
  private readonly loader: Loader;
  private readonly guards: Guards;
  private readonly surroundings: Surroundings;
  private readonly audit = new Audit();
  private readonly environment = { ...process.env };
  private readonly types = new Types();
  private readonly globals = new Globals();
  private readonly loaded = new Map<number, unknown>();
  /** The errors that were left to the process. */
  private strays: unknown[] = [];

  constructor(private readonly setup: Setup) {
    this.probes = new Probes(setup.blockCount);
    this.loader = new Loader(setup.sources, setup.disguise === undefined ? {} : VITEST_META);
    this.offerHooks();
    this.guards = new Guards(setup.writable);
    this.surroundings = new Surroundings(setup);
    if (setup.disguise !== undefined) disguise(setup.disguise);
    this.globals.accept();
    process.on('uncaughtException', (error) => this.strays.push(error));
    process.on('unhandledRejection', (error) => this.strays.push(error));
  }

  async run(script: Script): Promise<Outcome> {
    if (script.task) return this.perform(script.task);
    const problem = await this.load(script);
    if (problem !== undefined) return refusal(problem, 'unloaded');
    const stage = new Stage(script, this.loaded, this.probes.isMeant);

    this.begin(script);
    this.probes.begin();
    if (script.audit) this.audit.begin(script.audit);
    stage.open();
    const settled = await this.settle(() => compile(script.code)(stage, assert));
    stage.close();
    const end = this.surroundings.elapsed;
    await this.surroundings.runUntil(() => false);
    stage.strike();
    const globals = this.globals.restore();
    this.isSpoilt = globals === 'spoilt';
    const cause = globals === 'unchanged' ? this.causeOfRefusal() : 'it changed the global object or a built-in';
    const blocks = this.probes.take();
    // The audit has not come to its end.
    if (cause !== undefined && script.audit) this.isSpoilt = true;
    if (cause !== undefined) return refusal(cause);
    const outcome = { ...this.outcomeOf(script, stage, settled), blocks, aftermath: this.surroundings.elapsed - end };
    const objection = script.audit && (await this.windDown());
    if (objection === undefined) return outcome;
    this.isSpoilt = true;
    return refusal(objection);
  }

  private async perform({ module, input }: NonNullable<Script['task']>): Promise<Outcome> {
    const take: Watch['take'] = (onlyForbidden) => {
      const cause = this.guards.tried ?? (this.strays.length > 0 && !onlyForbidden ? THROWS_LATER : undefined);
      [this.guards.tried, this.strays] = [undefined, []];
      return cause;
    };
    this.isSpoilt = true;
    const { perform } = (await import(pathToFileURL(module).href)) as {
      perform: (input: unknown, watch: Watch) => Promise<unknown>;
    };
    return perform(input, { take }).then(
      (answer): Outcome => ({ ...refusal('', 'returned'), answer }),
      (error: unknown) => refusal(firstLineOf(error)),
    );
  }

  /** Lets happen what a process that lives on, and then ends, would still do. Gives what is wrong with that. */
  private async windDown(): Promise<string | undefined> {
    const strays = this.strays.length;
    await this.surroundings.fireRest();
    if (this.audit.announceEnd()) this.forget();
    await this.surroundings.runUntil(() => false);
    return this.guards.tried ?? this.audit.end() ?? (this.strays.length > strays ? THROWS_LATER : undefined);
  }

  private forget(): void {
    this.loader.forget();
    this.loaded.clear();
    for (const name of Object.keys(process.env)) if (!(name in this.environment)) delete process.env[name];
    for (const [name, value] of Object.entries(this.environment))
      if (process.env[name] !== value) process.env[name] = value;
  }

  private offerHooks(): void {
    const { companion } = this.setup;
    const more = companion === undefined ? undefined : (runInThisContext(companion) as (...args: unknown[]) => object);
    const { hooks } = this.probes;
    const value = (...args: unknown[]): object => (more && args.length > 0 ? { ...more(...args), ...hooks } : hooks);
    Object.defineProperty(process, Symbol.for(RUNTIME_KEY), { value });
  }

  private begin({ conditions }: Script): void {
    this.surroundings.begin(conditions);
    this.strays = [];
    this.guards.tried = undefined;
  }

  /** Gives what went wrong. */
  private async load(script: Script): Promise<string | undefined> {
    if (script.isFresh) this.forget();
    for (const entry of script.entries.filter((number) => !this.loaded.has(number))) {
      this.begin(script);
      const settled = await this.settle(() => this.loader.load(at(this.setup.entries, entry)), true);
      this.globals.accept();
      if (this.guards.tried !== undefined) return this.guards.tried;
      if (!settled || 'error' in settled) return settled ? firstLineOf(settled.error) : 'it waits for ever';
      if (this.surroundings.lingers) return 'it starts a timer that would keep the tests from ending';
      this.loaded.set(entry, settled.value.exports);
    }
    return undefined;
  }

  /** Nothing, if the work waits for what does not come. */
  private async settle<T>(work: () => Promise<T>, isPatient = false): Promise<Settled<T>> {
    let settled: Settled<T>;
    (async () => work())().then(
      (value) => (settled = { value }),
      (error: unknown) => (settled = { error }),
    );
    await this.surroundings.runUntil(() => settled !== undefined, isPatient);
    return settled;
  }

  private causeOfRefusal(): string | undefined {
    return this.guards.tried ?? (this.probes.isOutOfFuel ? 'it takes too many steps' : undefined);
  }

  private outcomeOf(script: Script, stage: Stage, settled: Settled<unknown>): Omit<Outcome, 'blocks'> {
    const errors = settled && 'error' in settled ? [settled.error] : [];
    const ending: Ending = !settled
      ? 'stuck'
      : errors.length === 0
        ? 'returned'
        : this.probes.isMeant(errors[0])
          ? 'threw'
          : 'crashed';
    const steps = stage.results.length;
    const offers = stage.results.flatMap((result, step) =>
      script.isFresh || step >= steps - 2 ? this.types.offersOf(result, step) : [],
    );
    const entry = script.surveys ? at(script.entries, 0) : undefined;
    const exports =
      entry === undefined
        ? undefined
        : survey(this.loaded.get(entry), at(this.setup.entries, entry).hasNames, this.types);
    return {
      ending,
      steps,
      error: errors.length > 0 && script.sees ? stage.encode(errors[0]) : undefined,
      isStray: this.strays.length > 0,
      lingers: this.surroundings.lingers,
      crash: [...errors, ...this.strays].map((error) => this.probes.crashOf(error))[0],
      promises: stage.promises,
      offers,
      types: this.types.fresh.splice(0),
      failed: stage.failures,
      seen: script.sees ? stage.seen : undefined,
      exports,
    };
  }
}

function compile(code: string): (stage: Stage, asserting: typeof assert) => Promise<unknown> {
  const make = compileFunction(`'use strict'; return async ($, assert) => {${code}\n}`);
  return make() as ReturnType<typeof compile>;
}

function firstLineOf(error: unknown): string {
  const message = typeof error === 'string' ? error : peek(error, 'message');
  return typeof message === 'string' ? (message.split('\n')[0] ?? '') : 'it throws';
}
