/** A line of source, cut where its marked part begins and ends. */
export type SourceLine = [line: number, before: string, value: string, after: string];
