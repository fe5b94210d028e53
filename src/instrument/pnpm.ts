/** Keeps pnpm from taking the copy for a project that has moved, and from installing through its links. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../project/attempt.ts';

export const PNPM_SETTINGS = { pnpm_config_verify_deps_before_run: 'false' };

const STATES = ['.pnpm-workspace-state.json', '.pnpm-workspace-state-v1.json'];

/** The folders of its store that only hold packages. It writes there at each install. */
export const isOfStore = (path: string): boolean => /[\\/]\.pnpm(?:[\\/][^\\/]+(?:[\\/]node_modules)?)?$/.test(path);

/** Its record of the last install names the members by absolute paths. `modules` is a `node_modules` of the copy. */
export function moveState(modules: string, redirected: (text: string) => string): void {
  for (const path of STATES.map((name) => join(modules, name)))
    attempt(() => writeFileSync(path, redirected(readFileSync(path, 'utf8'))));
}
