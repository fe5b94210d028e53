/** Starts capturing in the user's own process, once in each thread. */
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { isMainThread, parentPort } from 'node:worker_threads';
import { hookImport, hookRequire } from '../../instrument/module-hooks.ts';
import { attempt } from '../../project/attempt.ts';
import { Crashes, tell } from '../../runtime/capture/crashes.ts';
import { type Capture, CAPTURE_KEY, isKept, type Settings } from '../../runtime/capture/settings.ts';
import { Shadow } from '../../runtime/capture/shadow.ts';
import { Recorder } from '../../runtime/serialise/recorder.ts';
import { builtFile } from '../installation.ts';
import { Rewriting } from './rewriting.ts';
import { SETTINGS_VARIABLE, settingsIn } from './settings.ts';

/** The program is to run even where this fails. */
export function startCapture(): void {
  const isForHooks = !isMainThread && !parentPort;
  const given = process.env[SETTINGS_VARIABLE];
  if (isForHooks || given === 'off' || Symbol.for(CAPTURE_KEY) in process) return;
  try {
    start(given?.startsWith('{') ? (JSON.parse(given) as Settings) : settingsIn(undefined));
  } catch (error) {
    tell(`nullius: crashes are not captured: ${(error as Error).message.replace(/\p{Control}/gu, ' ')}\n`);
  }
}

function start(settings: Settings): void {
  const own = builtFile('capture.cjs');
  const entry = attempt(() => createRequire(own).resolve(process.argv[1] ?? ''));
  const globals = Object.getOwnPropertyNames(globalThis);
  const host = { root: settings.root, entry, own, globals, isKept: (path: string) => isKept(path, settings) };
  const shadow = new Shadow(settings);
  const crashes = new Crashes(shadow, new Recorder(shadow, settings, host));
  const value: Capture = {
    watch: (plans) => shadow.handleFor(plans),
    record: (error) => void crashes.record(error, 'recorded'),
  };
  Object.defineProperty(process, Symbol.for(CAPTURE_KEY), { value, configurable: true });
  crashes.listen();
  const { transform, needsImports } = new Rewriting(settings);
  hookRequire(transform);
  if (needsImports) hookImport(transform, pathToFileURL(builtFile('pipeline/capture/hooks.js')).href, settings);
}
