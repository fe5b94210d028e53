/** Keeps the source map of a compiled file true after text was put into its lines. */
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { decode, encode } from '@jridgewell/sourcemap-codec';
import { attempt } from '../../project/attempt.ts';
import { type Insertion, Lines, Shifts } from '../../runtime/state/shifts.ts';

const COMMENT = /^\/\/[#@] sourceMappingURL=(\S+)\s*$/gm;

/** A comment to end the file with, which outweighs its own; or nothing. */
export function shiftedSourceMap(path: string, text: string, insertions: readonly Insertion[]): string {
  const shifted = attempt(() => {
    const map = readSourceMap(path, text);
    return map && shift(map, text, new Shifts(insertions));
  });
  return shifted
    ? `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(shifted).toString('base64')}`
    : '';
}

interface SourceMap {
  readonly mappings: string;
  readonly sourceRoot?: string;
  readonly sources: readonly string[];
}

/** That of a file with this text. Throws if it names one that cannot be read. */
export function readSourceMap(path: string, text: string): SourceMap | undefined {
  const name = [...text.matchAll(COMMENT)].at(-1)?.[1];
  if (name === undefined) return undefined;
  const url = new URL(name, pathToFileURL(path));
  if (url.protocol === 'data:') return JSON.parse(Buffer.from(url.pathname.split(',')[1] ?? '', 'base64').toString());
  const map = JSON.parse(readFileSync(url, 'utf8')) as SourceMap;
  // They were relative to the map's own file.
  const sources = map.sources.map((source) => new URL((map.sourceRoot ?? '') + source, url).href);
  return { ...map, sourceRoot: undefined, sources };
}

function shift(map: SourceMap, text: string, shifts: Shifts): string {
  const [lines, segments] = [new Lines(text), decode(map.mappings)];
  segments.forEach((ofLine, index) => {
    const start = lines.offsetOf(index + 1, 1);
    const movedStart = start === 0 ? 0 : shifts.forth(start - 1) + 1;
    if (Number.isFinite(start))
      for (const segment of ofLine) segment[0] = shifts.forth(start + segment[0]) - movedStart;
  });
  return JSON.stringify({ ...map, mappings: encode(segments) });
}
