/** A script that checks the paths in its arguments, and prints the time of that with and without the rule `leak`. */
import { DeclaredTypes } from '../src/frontend/types/declarations.ts';
import { analyse, lowerProject } from '../src/pipeline/analyse.ts';
import { judgeLeaks } from '../src/rules/leak/rule.ts';
import { Judge } from '../src/rules/null-dereference/judge.ts';

const options = { paths: process.argv.slice(2) };
const lowered = lowerProject(options);
const engine = analyse(lowered, options);
const sites = lowered.reported.flatMap((module) => module.sites);
const judge = new Judge(engine, sites, new DeclaredTypes([]));
for (const site of sites) judge.listed(site);

// Since the process began, so that its start counts as it does in a cold run.
const before = performance.now();
const reasons = judgeLeaks(engine, lowered.reported).map(({ verdict, reason }) => ({ verdict, reason }));
process.stdout.write(JSON.stringify({ reasons, before, added: performance.now() - before }));
