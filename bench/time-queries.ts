/** A script that judges the paths in its arguments, and prints the time of each verdict. Its own process starts it cold. */
import { DeclaredTypes, type Question } from '../src/frontend/types/declarations.ts';
import { analyse, lowerProject } from '../src/pipeline/analyse.ts';
import { Judge } from '../src/rules/null-dereference/judge.ts';

/** Otherwise the first place that needs a type would be charged with the compiler's whole run. */
class AnsweredAhead extends DeclaredTypes {
  override ask(questions: readonly Question[]): ReturnType<DeclaredTypes['ask']> {
    const answers = super.ask(questions)();
    return () => answers;
  }
}

const options = { paths: process.argv.slice(2) };
const lowered = lowerProject(options);
const sites = lowered.reported.flatMap((module) => module.sites);
const judge = new Judge(analyse(lowered, options), sites, new AnsweredAhead(lowered.project.files));

const all: number[] = [];
const searched: number[] = [];
for (const site of sites) {
  const start = performance.now();
  const judgement = judge.listed(site);
  const milliseconds = performance.now() - start;
  // Most callees are not places: they are listed only where they are reported.
  if (!judgement) continue;
  all.push(milliseconds);
  if (judgement.verdict !== 'safe' || judgement.reason === 'refuted') searched.push(milliseconds);
}
process.stdout.write(JSON.stringify({ all, searched }));
