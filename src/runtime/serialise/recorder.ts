/** Writes the crash file of an error, or counts the error in the file that it has. */
import { join } from 'node:path';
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

/** Seconds between two writes of a count. */
const COUNTING = 10;
/** How many of the first entries of a stack are kept, and how many crashes a process remembers. */
const MOST = { positions: 100, known: 1000 };
/** How long the state may take to save. A program that has recorded an error is waiting to go on. */
const SECONDS = { recorded: 1.5, other: 5 };
/** A process that records all the time spends at most this share of it on writing crashes, after some seconds to begin with. */
const WRITING = { share: 0.1, seconds: 15 };

interface Known {
  readonly signature: string;
  /** Where its stack begins, without the probes. */
  readonly spot: Spot | undefined;
  /** How often it was seen since its file was written, and when that was. */
  unwritten: number;
  written: number;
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

  /** Gives where the error was thrown. Throws if the file cannot be written. */
  record(error: unknown, kind: CrashHead['kind']): Spot | undefined {
    const chosen = chooseFrames(this.shadow, error);
    const key = `${identityOf(failureOf(error, '', (spot) => spot))} ${chosen[0]?.frame.plan[0]}`;
    const known = this.known.get(key);
    if (known) {
      known.unwritten++;
      if (process.uptime() - known.written > COUNTING) this.writeCount(known);
      return known.spot;
    }
    const start = process.uptime();
    if (kind === 'recorded' && this.spent > WRITING.seconds + start * WRITING.share) return undefined;
    if (this.known.size >= MOST.known) this.flush();
    try {
      return this.recordAnew(error, kind, chosen, key);
    } finally {
      this.spent += process.uptime() - start;
    }
  }

  flush(): void {
    for (const known of this.known.values()) this.writeCount(known);
    this.known.clear();
  }

  private writeCount(known: Known): void {
    const head = known.unwritten > 0 ? this.folder.headOf(known.signature) : undefined;
    if (head) this.folder.write({ ...head, count: head.count + known.unwritten, lastSeen: new Date().toISOString() });
    // Its file has been removed, so the next one is written anew.
    else if (known.unwritten > 0) for (const [key, other] of this.known) if (other === known) this.known.delete(key);
    [known.unwritten, known.written] = [0, process.uptime()];
  }

  private recordAnew(
    error: unknown,
    kind: CrashHead['kind'],
    chosen: readonly Chosen[],
    key: string,
  ): Spot | undefined {
    const engine = this.engine();
    try {
      const spots = spotsIn(stackOf(error)).flatMap((spot) => (engine ? engine.scripts.locate(spot) : spot) ?? []);
      const head = this.headOf(error, kind, spots, chosen, engine);
      this.known.set(key, { signature: head.signature, spot: spots[0], unwritten: 0, written: process.uptime() });
      const old = this.folder.headOf(head.signature);
      const merged = old && { count: old.count + 1, firstSeen: old.firstSeen };
      if (old && old.digest === head.digest && !isBetter(head, old))
        this.folder.write({ ...old, ...merged, lastSeen: head.lastSeen });
      else this.writeWhole({ ...head, ...merged }, error, chosen, engine);
      this.folder.trim(this.settings.maxFiles);
      return spots[0];
    } finally {
      engine?.inspector.close();
    }
  }

  private engine(): Engine | undefined {
    try {
      const inspector = new Inspector();
      return { inspector, scripts: new Scripts(inspector, this.host) };
    } catch {
      return undefined;
    }
  }

  private headOf(
    error: unknown,
    kind: CrashHead['kind'],
    spots: readonly Spot[],
    chosen: readonly Chosen[],
    engine: Engine | undefined,
  ): CrashHead {
    const { root } = this.settings;
    const failure = failureOf(error, root, engine?.scripts.locate ?? ((spot) => spot));
    // Many calls may fail in one place of a dependency.
    const own = spots.find(({ path }) => this.host.isKept(path));
    const identity = `${identityOf(failure)} ${own ? JSON.stringify(positionOf(root, own)) : ''}`;
    const [now, path = ''] = [new Date().toISOString(), spots[0]?.path];
    return {
      version: CRASH_VERSION,
      signature: createHash('sha256').update(identity).digest('hex').slice(0, 12),
      kind,
      count: 1,
      firstSeen: now,
      lastSeen: now,
      node: process.versions.node,
      release: releaseOf(root),
      error: failure,
      digest: engine?.scripts.at(path)?.digest ?? digestOfFile(path),
      stack: spots.slice(0, MOST.positions).map((spot) => positionOf(root, spot)),
      hasModules: stackOf(error).includes('file://') || spots.some((spot) => /\.[cm]?tsx?$/.test(spot.path)),
      kept: [chosen.filter(({ frame }) => frame.copies).length, chosen.length],
    };
  }

  private writeWhole(head: CrashHead, error: unknown, chosen: readonly Chosen[], engine: Engine | undefined): void {
    const [now, seconds] = [performance.now(), head.kind === 'recorded' ? SECONDS.recorded : SECONDS.other];
    for (let bytes = this.settings.maxBytes * 0.8; ; bytes /= 2) {
      const secrets = new Secrets(this.settings.redact, process.env);
      const isHopeless = bytes < 1000 && 'the frames do not fit within the limit of size';
      const problem = engine
        ? isHopeless
        : "Node's inspector is not available, and without it no function can be saved";
      const state =
        engine && !problem
          ? this.stateOf(chosen, { ...engine, error, now, room: { bytes, seconds }, secrets })
          : emptyState(problem || '');
      const whole = {
        ...head,
        error: { ...head.error, message: secrets.scrub(head.error.message) },
        stack: [...head.stack, ...state.frames.map(({ at }) => at)],
        hasModules: head.hasModules || state.files.some(({ format }) => format === 'module'),
      };
      const body = bodyOf(state);
      const fits = Buffer.byteLength(JSON.stringify(whole) + body) < this.settings.maxBytes;
      if (fits || problem) return this.folder.write(whole, body);
    }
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
    return secrets.redact(state);
  }
}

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
