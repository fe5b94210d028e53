/** What is known of one file that the editor has open. */
import type { Finding, Notice } from '../rules/finding.ts';
import { isReport } from '../report/verdicts.ts';
import { Revision } from './revision.ts';

/** The texts that an analysis has seen, by path. Other files were as on disk. */
export type Seen = ReadonlyMap<string, Revision>;

export interface Sighting<Item> {
  readonly item: Item;
  readonly seen: Seen;
}

export interface Checked {
  readonly seen: Seen;
  readonly findings: readonly Finding[];
  readonly notices: readonly Notice[];
  /** The draft of the text that was checked, made when the first edit needs it. */
  draft?: Promise<readonly Finding[] | undefined>;
}

interface Drafted {
  readonly seen: Seen;
  readonly before: readonly Finding[];
  readonly after: readonly Finding[];
}

export class OpenFile {
  latest: Revision;
  /** The latest text that is not known to have a syntax error. Only such texts are analysed. */
  good: Revision;
  checked: Checked | undefined;
  drafted: Drafted | undefined;

  constructor(
    readonly uri: string,
    readonly path: string,
    text: string,
    version: number,
  ) {
    this.latest = this.good = new Revision(text, version);
  }

  get isChecked(): boolean {
    return this.checked?.seen.get(this.path) === this.latest;
  }

  /** Those of the last check, with what has come and gone between two drafts. So what drafts get wrong cancels out. */
  get reports(): Sighting<Finding>[] {
    if (!this.checked) return [];
    const { findings, seen } = this.checked;
    const checked = findings.filter(isReport).map((item) => ({ item, seen }));
    if (!this.drafted) return checked;
    const { before, after, seen: seenNow } = this.drafted;
    const [had, has, was] = [before, after, checked.map(({ item }) => item)].map(
      (list) => new Set(list.map(({ fingerprint }) => fingerprint)),
    );
    return [
      ...checked.filter(({ item: { fingerprint } }) => !had?.has(fingerprint) && !has?.has(fingerprint)),
      ...after
        .filter(({ fingerprint }) => was?.has(fingerprint) || !had?.has(fingerprint))
        .map((item) => ({ item, seen: seenNow })),
    ];
  }
}
