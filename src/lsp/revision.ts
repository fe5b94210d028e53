import { type Position, TextDocument } from 'vscode-languageserver-textdocument';
import type { Location } from '../rules/finding.ts';
import { type Shift, shiftBetween } from './shift.ts';

/** One text of an open file. It knows the next, and not the one before, so a text goes when no result refers to it. */
export class Revision {
  private next: { revision: Revision; shift: Shift } | undefined;
  private readonly document: TextDocument;

  constructor(
    readonly text: string,
    readonly version: number,
  ) {
    this.document = TextDocument.create('', '', version, text);
  }

  followedBy(text: string, version: number): Revision {
    const revision = new Revision(text, version);
    this.next = { revision, shift: shiftBetween(this.text, text) };
    return revision;
  }

  /** Where a place of this text is in the latest. */
  positionNow({ line, column }: Omit<Location, 'file'>): Position {
    let offset = this.document.offsetAt({ line: line - 1, character: column - 1 });
    let { document, next } = this;
    while (next) {
      offset = next.shift(offset);
      ({ document, next } = next.revision);
    }
    return document.positionAt(offset);
  }
}
