/** The analysis that `generate` and `confirm` need, in the thread that is made for it. */
import { staticMutability } from '../facts/mutability/classify.ts';
import { DeclaredTypes } from '../frontend/types/declarations.ts';
import { functionAt, type Module } from '../ir/program.ts';
import { readConfig } from '../project/config.ts';
import { loadCodebaseIn } from '../project/load.ts';
import type { Engine } from '../refute/context.ts';
import type { Finding } from '../rules/finding.ts';
import { Ignores } from '../rules/ignores.ts';
import { type Probe, Spots } from '../rules/investigation.ts';
import { Judge } from '../rules/null-dereference/judge.ts';
import { findingOf, notesOf, sitesOf } from '../rules/null-dereference/rule.ts';
import { otherFindings } from '../rules/other-rules.ts';
import type { Aim } from '../testgen/confirm/aim.ts';
import { aimOf } from '../testgen/confirm/aims.ts';
import { placeAim } from '../testgen/confirm/probes.ts';
import { type Extra, study } from '../testgen/subject/study.ts';
import type { Subject } from '../testgen/subject/subject.ts';
import { analyse, type Lowered, lowerLoaded, type ProjectOptions } from './analyse.ts';
import { typesWorkerFile } from './installation.ts';

export interface SubjectTask {
  /** A real path. */
  readonly cwd: string;
  readonly paths: readonly string[];
  /** The findings are wanted too, as aims. */
  readonly aims: boolean;
}

export interface Studied {
  readonly subject: Subject;
  readonly aims: readonly Aim[];
}

interface Placed {
  readonly aim: Aim;
  readonly module: Module;
  readonly probe: Probe;
}

export function studySubject(task: SubjectTask & Pick<ProjectOptions, 'onProgress'>): Studied {
  const codebase = loadCodebaseIn(task);
  const lowered = lowerLoaded(codebase.project, task);
  const engine = analyse(lowered, task);
  const { off } = readConfig(codebase.survey.disk, task.cwd);
  const ignores = new Ignores(lowered.reported, lowered.locations);
  const isOpen = ({ aim: { finding } }: Placed): boolean =>
    !off.includes(finding.rule) && !ignores.applyTo(finding).suppressed;
  const placed = task.aims ? [...dereferences(engine, lowered), ...methodCalls(engine, lowered)].filter(isOpen) : [];
  const place: Extra['place'] = (rewriter, module, blocks) =>
    placed.forEach(
      (one, number) => one.module === module && placeAim(rewriter, one.probe, number, blocks.add(one.aim.fn)),
    );
  const mutability = staticMutability(engine.facts);
  const subject = study(codebase, engine.facts, (fn, variable) => mutability.of(fn, variable), { place });
  const skipped = lowered.skipped.map(({ file, reason }) => `${file} was skipped: ${reason}`);
  return { subject: { ...subject, warnings: [...skipped, ...subject.warnings] }, aims: placed.map(({ aim }) => aim) };
}

const isAimedAt = ({ verdict }: Pick<Finding, 'verdict'>): boolean => verdict === 'likely' || verdict === 'unproven';

function dereferences(engine: Engine, { project, reported, locations }: Lowered): Placed[] {
  const types = new DeclaredTypes(project.files, typesWorkerFile());
  try {
    const judge = new Judge(
      engine,
      reported.flatMap(({ sites }) => sites),
      types,
    );
    return reported.flatMap(sitesOf).flatMap((described): Placed[] => {
      const { site } = described;
      const judgement = judge.listed(site);
      if (!judgement || judgement.verdict === 'safe' || !isAimedAt(judgement)) return [];
      const notes = notesOf(engine, site, judgement, false);
      const noted = notes.flatMap(({ module, pos }) =>
        'functions' in module ? [functionAt(module as Module, pos)] : [],
      );
      const finding = findingOf(described, judgement, notes, locations);
      const aim = aimOf(finding, functionAt(site.module, site.pos), site.instrs, noted, judgement.path, engine.facts);
      return [{ aim, module: site.module, probe: { sees: 'null', at: new Spots(locations).node(site.module, site) } }];
    });
  } finally {
    types.close();
  }
}

function methodCalls(engine: Engine, { reported, locations }: Lowered): Placed[] {
  const byName = new Map(reported.map((module) => [locations.nameOf(module.path), module]));
  const found = otherFindings(engine, reported, locations, { spots: new Spots(locations), off: ['leak'] });
  return found.flatMap(({ investigation, ...finding }): Placed[] => {
    const [probe, module] = [investigation?.places[0], byName.get(finding.file)];
    if (probe?.sees !== 'no-method' || !module || !isAimedAt(finding)) return [];
    return [
      { aim: aimOf(finding, functionAt(module, probe.at.start), [], [], undefined, engine.facts), module, probe },
    ];
  });
}
