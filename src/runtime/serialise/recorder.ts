/** Writes the crash file of an error, or counts the error in the file that it has. */
import { join, resolve } from 'node:path';
import type { Settings } from '../capture/settings.ts';
import type { Shadow } from '../capture/shadow.ts';
import { peek } from '../peek.ts';
import { propOf } from '../state/contents.ts';
import { CRASH_VERSION, type CrashHead, type CrashState, type Failure } from '../state/crash.ts';
import { digestOfFile } from '../state/digest.ts';
import { failureOf, positionOf, stackOf } from '../state/failure.ts';
import { type Spot, spotsIn } from '../state/stack.ts';
import { bodyOf, CrashFolder } from './folder.ts';
import { type Chosen, chooseFrames, describeFrames } from './frames.ts';
import { Inspector } from './inspector.ts';
import { type Host, Scripts } from './scripts.ts';
import { Secrets } from './secrets.ts';
import { Serialiser } from './serialiser.ts';
import type { Room } from './table.ts';

const { createHash } = process.getBuiltinModule('node:crypto');
const { readFileSync } = process.getBuiltinModule('node:fs');
const { performance } = process.getBuiltinModule('node:perf_hooks');

/** How many of the first entries of a stack are kept, and how many crashes a process remembers. */
const MOST = { positions: 100, known: 1000 };
/** No frame fits into less. */
const LEAST_BYTES = 1000;
/** How long the state may take to save. A program that has recorded an error is waiting to go on. */
const SECONDS = { recorded: 1.5, other: 5 };
/** A process that records all the time spends at most this share of it on writing crashes, after some seconds to begin with. */
const WRITING = { share: 0.1, seconds: 15 };

interface Known {
  readonly signature: string;
  /** How often it was seen since its file was written. */
  unwritten: number;
}

interface Sighting {
  readonly error: unknown;
  readonly kind: CrashHead['kind'];
  readonly chosen: readonly Chosen[];
  /** Another thread has most likely counted it. */
  readonly isEcho: boolean;
}

interface Engine {
  readonly inspector: Inspector;
  readonly scripts: Scripts;
}

/** At writing a crash within some room. */
interface Attempt extends Engine {
  readonly error: unknown;
  readonly now: number;
  readonly room: Room;
  readonly secrets: Secrets;
}

export class Recorder {
  private readonly folder: CrashFolder;
  /** By what can be told of an error without the inspector. */
  private readonly known = new Map<string, Known>();
  private spent = 0;

  constructor(
    private readonly shadow: Shadow,
    private readonly settings: Settings,
    private readonly host: Host,
  ) {
    this.folder = new CrashFolder(settings.root);
  }

  /** Throws if the file cannot be written. */
  record(error: unknown, kind: CrashHead['kind'], isEcho: boolean): void {
    const chosen = chooseFrames(this.shadow, error);
    const key = this.keyOf(error, chosen);
    const known = this.known.get(key);
    if (known) {
      if (!isEcho) known.unwritten++;
      return;
    }
    const start = process.uptime();
    if (kind === 'recorded' && this.spent > WRITING.seconds + start * WRITING.share) return;
    if (this.known.size >= MOST.known) {
      this.writeCounts();
      this.known.clear();
    }
    const engine = this.engine();
    try {
      this.recordAnew({ error, kind, chosen, isEcho }, key, engine);
    } finally {
      engine?.inspector.close();
      this.spent += process.uptime() - start;
    }
  }

  writeCounts(): void {
    for (const [key, known] of this.known) {
      const { signature, unwritten } = known;
      if (unwritten === 0) continue;
      known.unwritten = 0;
      const head = this.folder.headOf(signature);
      if (head) this.folder.write({ ...head, count: head.count + unwritten, lastSeen: new Date().toISOString() });
      // Its file has been removed, so the next one is written anew.
      else this.known.delete(key);
    }
  }

  /** A repetition that has more copies than the first is worth a closer look. */
  private keyOf(error: unknown, chosen: readonly Chosen[]): string {
    const own = spotsIn(stackOf(error)).find(({ path }) => this.host.isKept(path));
    const failure = failureOf(error, '', (spot) => spot);
    return JSON.stringify([identityOf(failure), own, chosen[0]?.frame.plan[0], countCopied(chosen)]);
  }

  private recordAnew(sighting: Sighting, key: string, engine: Engine | undefined): void {
    const head = this.headOf(sighting, engine);
    this.known.set(key, { signature: head.signature, unwritten: 0 });
    const old = this.folder.headOf(head.signature);
    if (old && sighting.isEcho) return;
    const merged = old && { count: old.count + 1, firstSeen: old.firstSeen };
    if (old && !this.isOutdated(old) && !isBetter(head, old))
      this.folder.write({ ...old, ...merged, lastSeen: head.lastSeen });
    else this.writeWhole({ ...head, ...merged }, sighting, engine);
    this.folder.trim(this.settings.maxFiles);
  }

  /** Some of its frames could no longer be reproduced. */
  private isOutdated({ error, digest, digests }: CrashHead): boolean {
    const all = Object.entries({ ...digests, ...(error.at && { [error.at.file]: digest }) });
    return all.some(([file, then]) => then !== digestOfFile(resolve(this.settings.root, file)));
  }

  private engine(): Engine | undefined {
    try {
      const inspector = new Inspector();
      return { inspector, scripts: new Scripts(inspector, this.host) };
    } catch {
      return undefined;
    }
  }

  private headOf({ error, kind, chosen }: Sighting, engine: Engine | undefined): CrashHead {
    const { root } = this.settings;
    const locate = engine?.scripts.locate ?? ((spot: Spot) => spot);
    const failure = failureOf(error, root, locate);
    const spots = spotsIn(stackOf(error)).flatMap((spot) => locate(spot) ?? []);
    const trace = this.host.traces.of(error);
    const [now, path = ''] = [new Date().toISOString(), spots[0]?.path];
    return {
      version: CRASH_VERSION,
      signature: this.signatureOf(failure, spots),
      kind,
      count: 1,
      firstSeen: now,
      lastSeen: now,
      node: process.versions.node,
      release: releaseOf(root),
      error: failure,
      digest: engine?.scripts.at(path)?.digest ?? digestOfFile(path),
      stack: (trace?.spots ?? spots).slice(0, MOST.positions).map((spot) => positionOf(root, spot)),
      hasModules: trace?.hasModules ?? spots.length > 0,
      kept: [countCopied(chosen), chosen.length],
    };
  }

  /** Many calls may fail in one place of a dependency, so the project's own innermost position counts too. */
  private signatureOf(failure: Failure, spots: readonly Spot[]): string {
    const own = spots.find(({ path }) => this.host.isKept(path));
    const identity = `${identityOf(failure)} ${own ? JSON.stringify(positionOf(this.settings.root, own)) : ''}`;
    return createHash('sha256').update(identity).digest('hex').slice(0, 12);
  }

  private writeWhole(head: CrashHead, sighting: Sighting, engine: Engine | undefined): void {
    if (engine && this.writeWithState(head, sighting, engine)) return;
    const state = emptyState(engine ? TOO_LARGE : NO_INSPECTOR);
    const secrets = new Secrets(this.settings.redact, process.env);
    this.folder.write(this.completed({ ...head, kept: [0, 0] }, state, secrets, engine), bodyOf(state));
  }

  /** With less and less room for the state, until the file is small enough. Gives whether it ever was. */
  private writeWithState(head: CrashHead, { error, chosen }: Sighting, engine: Engine): boolean {
    const { maxBytes, redact } = this.settings;
    const [now, seconds] = [performance.now(), head.kind === 'recorded' ? SECONDS.recorded : SECONDS.other];
    for (let bytes = maxBytes * 0.8; bytes >= LEAST_BYTES; bytes /= 2) {
      const secrets = new Secrets(redact, process.env);
      const state = this.stateOf(chosen, { ...engine, error, now, room: { bytes, seconds }, secrets });
      const [whole, body] = [this.completed(head, state, secrets, engine), bodyOf(state)];
      if (Buffer.byteLength(JSON.stringify(whole) + body) >= maxBytes) continue;
      this.folder.write(whole, body);
      return true;
    }
    return false;
  }

  private completed(head: CrashHead, state: CrashState, secrets: Secrets, engine: Engine | undefined): CrashHead {
    const stack = [...head.stack, ...state.frames.map(({ at }) => at)];
    const digests = [...new Set(stack.map(({ file }) => file))].flatMap((file) => {
      const path = resolve(this.settings.root, file);
      return this.host.isKept(path) ? [[file, engine?.scripts.at(path)?.digest ?? digestOfFile(path)] as const] : [];
    });
    return {
      ...head,
      error: secrets.scrubFailure(head.error),
      stack,
      digests: Object.fromEntries(digests),
      hasModules: head.hasModules || state.files.some(({ format }) => format === 'module'),
    };
  }

  private stateOf(chosen: readonly Chosen[], { inspector, error, now, room, secrets }: Attempt): CrashState {
    const { host } = this;
    if (chosen.length === 0) return emptyState(this.settings.secondChance ? FIRST_CHANCE : NO_FRAME);
    const scripts = new Scripts(inspector, host);
    const serialiser = new Serialiser(inspector, scripts, host, room);
    const { table } = serialiser;
    const added = Object.getOwnPropertyNames(globalThis).filter((name) => !host.globals.includes(name));
    const globals =
      table.afar(() => table.slotsOf({ props: added.map((name) => propOf(globalThis, name)) })).props ?? [];
    const frames = describeFrames(chosen, { inspector, scripts, serialiser, root: host.root, error, now });
    const standIns = table.nodes.flatMap(({ is, label = 'an object', made }) =>
      is === 'stand-in' ? [label] : is === 'promise' && made?.[0] === 'pending' ? ['a pending promise'] : [],
    );
    const state: CrashState = {
      files: scripts.files(),
      frames,
      globals,
      standIns: [...new Set(standIns)].sort(),
      redacted: 0,
      problems: [...table.problems],
      nodes: table.nodes,
    };
    // The message may be all that shows a text to be a secret.
    secrets.scrub(failureOf(error, host.root, () => undefined).message);
    return secrets.redact(state);
  }
}

const TOO_LARGE = 'the frames do not fit within the limit of size';
const NO_INSPECTOR = "Node's inspector is not available, and without it no function can be saved";
const FIRST_CHANCE = 'this was its first chance: its functions are watched from the next start on';
const NO_FRAME = 'the error passed through no watched function; `--include` adds a dependency';

const emptyState = (problem: string): CrashState => ({
  files: [],
  frames: [],
  globals: [],
  standIns: [],
  redacted: 0,
  problems: [problem],
  nodes: [],
});

/** A message may hold data, and so counts only where there is no place. */
const identityOf = ({ name, message, at }: Failure): string => JSON.stringify([name, at ?? message]);

const countCopied = (chosen: readonly Chosen[]): number => chosen.filter(({ frame }) => frame.copies).length;

const isBetter = ({ kept: [copied, all] }: CrashHead, { kept: [oldCopied, oldAll] }: CrashHead): boolean =>
  copied > oldCopied || (copied === oldCopied && all > oldAll);

function releaseOf(root: string): string | undefined {
  try {
    const manifest: unknown = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    const parts = [peek(manifest, 'name'), peek(manifest, 'version')].filter((part) => typeof part === 'string');
    return parts.join('@').slice(0, 200) || undefined;
  } catch {
    return undefined;
  }
}
