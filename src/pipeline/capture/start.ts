/** Starts capturing in the user's own process, once in each thread. */
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { isMainThread, MessageChannel, parentPort, receiveMessageOnPort } from 'node:worker_threads';
import { hookImport, hookRequire } from '../../instrument/module-hooks.ts';
import { attempt } from '../../project/attempt.ts';
import { complain, Crashes } from '../../runtime/capture/crashes.ts';
import { type Loaded, RewrittenFiles } from '../../runtime/capture/rewritten.ts';
import { type Capture, CAPTURE_KEY, isKept, type Settings } from '../../runtime/capture/settings.ts';
import { Shadow } from '../../runtime/capture/shadow.ts';
import { hideProbes } from '../../runtime/capture/texts.ts';
import { Traces } from '../../runtime/capture/traces.ts';
import { Recorder } from '../../runtime/serialise/recorder.ts';
import type { Host } from '../../runtime/serialise/scripts.ts';
import { builtFile } from '../installation.ts';
import type { HooksData } from './hooks.ts';
import { Rewriting } from './rewriting.ts';
import { isTurnedOff, SETTINGS_VARIABLE, settingsIn } from './settings.ts';

/** The program is to run even where this fails. */
export function startCapture(): void {
  const isForHooks = !isMainThread && !parentPort;
  if (isForHooks || isTurnedOff() || Symbol.for(CAPTURE_KEY) in process) return;
  try {
    if (process.permission as unknown) throw new Error("Node's permission model rules out the inspector");
    const given = process.env[SETTINGS_VARIABLE];
    start(given?.startsWith('{') ? (JSON.parse(given) as Settings) : settingsIn(undefined));
  } catch (error) {
    complain('crashes are not captured', error);
  }
}

function start(settings: Settings): void {
  const { port1: inbox, port2: port } = new MessageChannel();
  const files = new RewrittenFiles(() => receiveMessageOnPort(inbox)?.message as Loaded | undefined);
  listen(settings, files);
  const rewriting = new Rewriting(settings, (loaded) => files.add(loaded));
  hookRequire(rewriting.transform);
  if (!rewriting.needsImports) return;
  const url = pathToFileURL(builtFile('pipeline/capture/hooks.js')).href;
  hookImport(rewriting.transform, { url, data: { settings, port } satisfies HooksData, transferList: [port] });
}

function listen(settings: Settings, files: RewrittenFiles): void {
  const own = builtFile('capture.cjs');
  const traces = new Traces(files, own);
  const host: Host = {
    root: settings.root,
    own,
    globals: Object.getOwnPropertyNames(globalThis),
    files,
    traces,
    entries: entryFinder(own),
    isKept: (path) => isKept(path, settings),
  };
  const shadow = new Shadow(settings);
  const crashes = new Crashes(shadow, new Recorder(shadow, settings, host), files, traces);
  const value: Capture = {
    watch: (plans) => shadow.handleFor(plans),
    record: (error) => crashes.record(error, 'recorded'),
  };
  Object.defineProperty(process, Symbol.for(CAPTURE_KEY), { value, configurable: true });
  crashes.listen();
  traces.install();
  hideProbes();
}

/** A worker, and a launcher such as ts-node, name the script only after we have started. */
function entryFinder(own: string): () => string[] {
  const first = process.argv[1];
  const find = (name: string | undefined): string[] => attempt(() => [createRequire(own).resolve(name ?? '')]) ?? [];
  return () => [first, process.argv[1]].flatMap(find);
}
