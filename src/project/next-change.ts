/** Waits until the file system would answer a run's questions differently. Events only say when to look again. */
import { type FSWatcher, watch } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { attempt } from './attempt.ts';
import { isOwnName } from './file-system.ts';
import { type Recorded, stillHold } from './observations.ts';
import { ancestors } from './paths.ts';

/** An editor or a checkout writes several files in a burst. */
const QUIET_MS = 100;
const LONGEST_BURST_MS = 2000;
/** For where events do not come: on a network drive, deep in an installed package, or past the system's limit of watchers. */
const POLL_MS = 5000;

export async function nextChange(recorded: Recorded): Promise<void> {
  let events = 0;
  let wake: (() => void) | undefined;
  const watchers = watchAll(recorded, () => {
    events++;
    wake?.();
  });
  try {
    while (stillHold(recorded)) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, POLL_MS);
        wake = () => resolve(clearTimeout(timer));
      });
      await endOfBurst(() => events);
    }
  } finally {
    for (const watcher of watchers) watcher.close();
  }
}

async function endOfBurst(events: () => number): Promise<void> {
  for (let waited = 0, before = -1; before !== events() && waited < LONGEST_BURST_MS; waited += QUIET_MS) {
    before = events();
    await sleep(QUIET_MS);
  }
}

/** Folders are watched and not files, since many editors save by putting a new file in the place of the old. */
function watchAll(recorded: Recorded, onEvent: () => void): FSWatcher[] {
  const listed = new Set([...recorded.list, ...recorded.installed].map(([folder]) => folder));
  const asked = new Set(Object.values(recorded).flatMap((answers) => answers.flatMap(([path]) => ancestors(path))));
  const folders = new Set([...listed, ...[...asked].map((path) => dirname(path))]);
  return [...folders].flatMap((folder) => {
    const matters = (event: string, name: string | null): boolean =>
      name === null || asked.has(join(folder, name)) || (event === 'rename' && listed.has(folder) && !isOwnName(name));
    const watcher = attempt(() => watch(folder, (event, name) => matters(event, name) && onEvent()));
    return watcher?.on('error', onEvent) ?? [];
  });
}
