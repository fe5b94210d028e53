import { dirname, resolve } from 'node:path';
import type { Disk } from './disk.ts';
import { isSource } from './file-kinds.ts';
import { asString, asStrings, parseJson } from './json.ts';
import { segments } from './paths.ts';

const COMMENT = /^\/\/[#@] sourceMappingURL=(\S+)\s*$/;

/** The sources on disk that a file's source map says it was made from. `root` is the root of its package. */
export function mappedSources(disk: Disk, file: string, root: string): string[] {
  const { text, folder } = findMap(disk, file);
  const map = text === '' ? undefined : parseJson(text);
  if (!map) return [];
  const base = resolve(folder, asString(map.sourceRoot) ?? '');
  return asStrings(map.sources)
    .flatMap((source) => placesOf(source, [base, folder], root).find((place) => disk.isFile(place)) ?? [])
    .map((path) => disk.realPath(path))
    .filter((path) => path !== file && isSource(path) && !segments(root, path).includes('node_modules'));
}

function findMap(disk: Disk, file: string): { text: string; folder: string } {
  const code = disk.text(file).trimEnd();
  const url = COMMENT.exec(code.slice(code.lastIndexOf('\n') + 1))?.[1];
  const folder = dirname(file);
  if (url?.startsWith('data:')) {
    return { text: Buffer.from(url.slice(url.indexOf(',') + 1), 'base64').toString(), folder };
  }
  const path = url === undefined ? `${file}.map` : resolve(folder, url);
  return { text: disk.isListed(path) ? disk.text(path) : '', folder: dirname(path) };
}

function placesOf(source: string, bases: readonly string[], root: string): string[] {
  const bundled = /^webpack:\/\/(?:@[^/]+\/)?[^/]*\/(.*)/.exec(source)?.[1];
  if (bundled !== undefined) return [resolve(root, bundled)];
  return bases.map((base) => resolve(base, source.replace(/^file:\/\//, '')));
}
