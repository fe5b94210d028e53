/** For the second chance: where earlier crashes have been. */
import { resolve } from 'node:path';
import { append } from '../../ir/collections.ts';
import { CrashFolder } from '../../runtime/serialise/folder.ts';
import type { Position } from '../../runtime/state/crash.ts';
import { Lines } from '../../runtime/state/shifts.ts';

/** With the digest that its file had then. */
type Mark = Position & { readonly digest: string | undefined };

export class Marks {
  readonly hasModules: boolean;
  private readonly byPath = new Map<string, Mark[]>();

  constructor(root: string) {
    const heads = new CrashFolder(root).heads();
    this.hasModules = heads.some(({ hasModules }) => hasModules);
    for (const { stack, digests } of heads)
      for (const position of stack)
        append(this.byPath, resolve(root, position.file), { ...position, digest: digests?.[position.file] });
  }

  has(path: string): boolean {
    return this.byPath.has(path);
  }

  /** Nothing if the file has been edited since one of its crashes, as the functions may then be anywhere in it. */
  offsetsIn(path: string, text: string, digest: string): number[] | undefined {
    const marks = this.byPath.get(path) ?? [];
    if (marks.some((mark) => mark.digest !== digest)) return undefined;
    const lines = new Lines(text);
    const offsets = new Set(marks.map(({ line, column }) => lines.offsetOf(line, column)));
    return [...offsets].sort((a, b) => a - b);
  }
}
