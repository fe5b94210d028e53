import { createHash } from 'node:crypto';

/** `identity` has no position in it, and `occurrence` counts the earlier places of the file that share it. */
export function fingerprintOf(file: string, identity: string, occurrence: number): string {
  return createHash('sha256').update([file, identity, occurrence].join('\0')).digest('hex').slice(0, 16);
}

/** Gives 0 for the first use of each identity, then 1, and so on. */
export function occurrenceCounter(): (identity: string) => number {
  const counts = new Map<string, number>();
  return (identity) => {
    const occurrence = counts.get(identity) ?? 0;
    counts.set(identity, occurrence + 1);
    return occurrence;
  };
}
