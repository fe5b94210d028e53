import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { decode } from '../project/decode.ts';

/** The lines of a file that a finding names; none if it can no longer be read. */
export type Sources = (file: string) => readonly string[];

export function sourcesIn(folder: string): Sources {
  const known = new Map<string, readonly string[]>();
  return (file) => {
    const lines = known.get(file) ?? readLines(resolve(folder, file));
    known.set(file, lines);
    return lines;
  };
}

function readLines(path: string): string[] {
  try {
    return decode(readFileSync(path))?.split(/\r\n?|\n/) ?? [];
  } catch {
    return [];
  }
}
