/** `// nullius-ignore <rule>: <reason>` */
import type { Module } from '../ir/program.ts';
import { isRule, type Rule } from '../project/rule-names.ts';
import type { Finding, Location, Notice } from './finding.ts';
import type { Locations } from './locations.ts';

interface Ignore extends Location {
  readonly covers: NonNullable<Notice['covers']>;
  readonly reason: string;
}

const FORM = /^nullius-ignore ([\w-]+(?: ?, ?[\w-]+)*) ?: ?(\S.*)$/;
const HOW = 'write `// nullius-ignore <rule>: <reason>`';

export class Ignores {
  private readonly byPlace = new Map<string, Ignore>();
  private readonly mistakes: Notice[] = [];

  constructor(
    modules: readonly Module[],
    private readonly locations: Locations,
  ) {
    for (const module of modules) {
      for (const mark of module.marks.values())
        if (mark.kind === 'directive')
          this.add(mark.words, locations.of(module, mark.pos), locations.of(module, mark.covers).line);
    }
  }

  covers(rule: Rule, module: Module, pos: number): boolean {
    return this.byPlace.size > 0 && this.byPlace.has(keyOf({ rule, ...this.locations.of(module, pos) }));
  }

  /** An unproven finding is marked too, since a run may confirm it. */
  applyTo<Found extends Finding>(finding: Found): Found {
    const ignore = this.byPlace.size > 0 && finding.verdict !== 'safe' ? this.byPlace.get(keyOf(finding)) : undefined;
    return ignore ? { ...finding, suppressed: { by: 'comment', reason: ignore.reason } } : finding;
  }

  /** Every comment counts as unused here. Only all units and the run together can tell which are not. */
  noticesBut(off: readonly Rule[]): Notice[] {
    const unused = [...this.byPlace.values()].filter(({ covers }) => !off.includes(covers.rule));
    return [
      ...this.mistakes,
      ...unused.map(({ file, line, column, covers }) => ({
        file,
        line,
        column,
        message: `this comment is unused: line ${covers.line} has no ${covers.rule} to ignore`,
        covers,
      })),
    ];
  }

  private add(words: string, location: Location, line: number): void {
    const [, names, reason] = FORM.exec(words) ?? [];
    if (!names || !reason) return this.refuse(location, `it needs a rule and a reason: ${HOW}`);
    for (const rule of names.split(/ ?, ?/)) {
      if (isRule(rule))
        this.byPlace.set(keyOf({ file: location.file, rule, line }), { ...location, covers: { rule, line }, reason });
      else this.refuse(location, `there is no rule named ${rule}`);
    }
  }

  private refuse(location: Location, why: string): void {
    this.mistakes.push({ ...location, message: `this comment ignores nothing, since ${why}` });
  }
}

export const keyOf = ({ file, line, rule }: Pick<Finding, 'file' | 'line' | 'rule'>): string =>
  `${rule} ${line} ${file}`;
