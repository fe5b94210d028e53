/** Without `node_modules`, Yarn finds its packages by a map of relative paths, which mostly lead to a cache outside the project. */
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { attempt } from '../project/attempt.ts';
import { isInside, slashed } from '../project/paths.ts';
import type { Mirror } from './mirror.ts';

const LOCATION = /(?<="packageLocation": ")[^"]+/g;
/** That of a package with peers. The number says how many folders to go up from the one that holds `__virtual__`. */
const VIRTUAL = /^((.*)\/__virtual__\/[^/]+)\/(\d+)\/(.*)$/;

export const isYarnMap = (name: string): boolean => name === '.pnp.cjs' || name === '.pnp.data.json';

/** Links would not do: Yarn refuses a file whose real path is not in the map. */
export function moveMap(map: string, mirror: Mirror): void {
  const moved = (location: string): string => movedLocation(location, dirname(map), mirror);
  attempt(() => writeFileSync(mirror.placeOf(map), readFileSync(map, 'utf8').replace(LOCATION, moved)));
}

function movedLocation(location: string, folder: string, mirror: Mirror): string {
  const [, virtual, holder = '.', steps = '0', rest = location] = VIRTUAL.exec(location) ?? [];
  const start = join(folder, holder);
  const target = resolve(start, '../'.repeat(Number(steps)), rest);
  if (mirror.holds(target) || isInside(target, folder)) return location;
  const way = `${slashed(mirror.placeOf(start), target)}/`;
  const down = way.replace(/^(?:\.\.\/)+/, '');
  return virtual === undefined ? way : `${virtual}/${(way.length - down.length) / '../'.length}/${down}`;
}
