/** Puts test files into the user's folder. This is the only write to the project. */
import { accessSync, constants, lstatSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ancestors, slashed } from '../../project/paths.ts';
import { attempt } from '../../project/attempt.ts';
import { UsageError } from '../../project/usage-error.ts';

export interface Destination {
  readonly cwd: string;
  /** An absolute path, which need not exist. */
  readonly folder: string;
  /** Replace files of the same name, instead of choosing another. */
  readonly force: boolean;
}

/** Before the user has waited for the tests. */
export function checkDestination({ cwd, folder }: Destination, typed: string): void {
  if (typed === '') throw new UsageError('--out needs the name of a folder');
  const existing = ancestors(folder).find((path) => attempt(() => lstatSync(path))) ?? folder;
  const refusal = (cause: string): UsageError =>
    new UsageError(`cannot write tests into ${slashed(cwd, folder) || '.'}: ${cause}`);
  if (!attempt(() => statSync(existing))?.isDirectory()) throw refusal(`${slashed(cwd, existing)} is no folder`);
  if (!attempt(() => (accessSync(existing, constants.W_OK), true))) throw refusal('permission denied');
}

export class Saver {
  /** Relative to the current folder. */
  readonly files: string[] = [];
  /** Those that are no tests. */
  readonly others: string[] = [];
  readonly warnings: string[] = [];

  constructor(private readonly destination: Destination) {}

  /** Gives the name that the file got. */
  save(topic: string, extension: string, text: string): string {
    const { cwd, force } = this.destination;
    const nameOf = (count: number): string => this.nameOf(topic, count, `.test${extension}`);
    const isTaken = (name: string): boolean => this.files.includes(name) || (!force && exists(join(cwd, name)));
    let count = 1;
    while (isTaken(nameOf(count))) count++;
    const name = nameOf(count);
    if (count > 1 && !this.files.includes(nameOf(1)))
      this.warnings.push(`${nameOf(1)} exists, so the new tests are in ${name}; --force replaces it`);
    this.write(name, text);
    this.files.push(name);
    return name;
  }

  /** For a file that tests need. One with the same text serves as well; one with another may serve older tests, and stays. */
  saveBeside(topic: string, extension: string, text: string): string {
    for (let count = 1; ; count++) {
      const name = this.nameOf(topic, count, extension);
      const path = join(this.destination.cwd, name);
      if (!exists(path)) this.write(name, text);
      else if (attempt(() => readFileSync(path, 'utf8')) !== text) continue;
      if (!this.others.includes(name)) this.others.push(name);
      return name;
    }
  }

  private nameOf(topic: string, count: number, ending: string): string {
    const { cwd, folder } = this.destination;
    const stem = topic
      .replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '-')
      .replace(/[^a-z\d]+/gi, '-')
      .replace(/^-|-$/g, '');
    return slashed(
      cwd,
      join(folder, `${stem.toLowerCase().slice(0, 80) || 'index'}${count > 1 ? `-${count}` : ''}${ending}`),
    );
  }

  private write(name: string, text: string): void {
    const { cwd, folder, force } = this.destination;
    try {
      mkdirSync(folder, { recursive: true });
      // A link is replaced, and not what it leads to.
      if (force) rmSync(join(cwd, name), { force: true });
      writeFileSync(join(cwd, name), text, { flag: 'wx' });
    } catch (error) {
      throw new UsageError(`cannot write ${name} (${(error as NodeJS.ErrnoException).code})`);
    }
  }
}

const exists = (path: string): boolean => attempt(() => lstatSync(path)) !== undefined;
