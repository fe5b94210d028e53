import { resolve } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { Status } from '../src/cli/status.ts';
import { print, tell, watchStreams } from '../src/cli/streams.ts';
import { STRATEGIES } from '../src/project/capture-config.ts';
import { UsageError } from '../src/project/usage-error.ts';
import { visible } from '../src/report/visible.ts';
import { bugs } from './suites/bugs.ts';
import { capture, type CaptureOptions } from './suites/capture.ts';
import { confirm } from './suites/confirm.ts';
import { diff } from './suites/diff.ts';
import { evidence } from './suites/evidence.ts';
import { explore } from './suites/explore.ts';
import { generate } from './suites/generate.ts';
import { jumping } from './suites/jumping.ts';
import { alarms, leaks } from './suites/leaks.ts';
import { lsp } from './suites/lsp.ts';
import { methods } from './suites/methods.ts';
import { mutability } from './suites/mutability.ts';
import { mutants } from './suites/mutants.ts';
import { packages } from './suites/packages.ts';
import { queries } from './suites/queries.ts';
import { reproduce } from './suites/reproduce.ts';
import { scale } from './suites/scale.ts';
import { speed, type SpeedOptions } from './suites/speed.ts';
import { triage } from './suites/triage.ts';
import { crashWindows, windows } from './suites/windows.ts';

const program = new Command('npm run bench --').description('Measures nullius on packages from npm.');

function suite(usage: string, description: string): Command {
  return program
    .command(usage)
    .description(description)
    .argument('[names]', 'only the subjects whose name contains one of these, with commas between them', '');
}

function parseRounds(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1 up.');
  return Number(text);
}

function parseStrategy(text: string): string {
  if (/^\d+$/.test(text) || STRATEGIES.some((strategy) => strategy === text)) return text;
  throw new InvalidArgumentError(`It must be ${STRATEGIES.join(', ')} or a whole number.`);
}

async function printLines(lines: Iterable<string>): Promise<void> {
  for (const line of lines) await print(`${visible(line)}\n`);
}

suite('packages', 'how much of mature packages is proved').action((names: string) => printLines(packages(names)));
suite('bugs', 'the verdicts on crashes that shipped').action((names: string) => printLines(bugs(names)));
suite('mutants', 'the verdicts where a guard was taken out').action((names: string) => printLines(mutants(names)));
suite('jumping', 'what the order of events proves, and how its cost grows').action((names: string) =>
  printLines(jumping(names)),
);
suite('methods', 'how many alarms of missing-method the flow of control refutes').action((names: string) =>
  printLines(methods(names)),
);
suite('leaks', 'the verdicts on leaks that shipped').action((names: string) => printLines(leaks(names)));
suite('alarms', 'what becomes of the flow-insensitive alarms of leaks').action((names: string) =>
  printLines(alarms(names)),
);
suite('evidence', "what packages' own tests confirm, and how much slower they run").action((names: string) =>
  printLines(evidence(names)),
);
suite('windows', "how far dereferences are from their checks in packages' own tests").action((names: string) =>
  printLines(windows(names)),
);
suite('crash-windows', 'whether the places that crash without a guard have longer windows').action((names: string) =>
  printLines(crashWindows(names)),
);
suite('mutability', 'how many parameters are classified, and how often immutable is right')
  .option('--sample <seed>', 'list 100 parameters that are called immutable, to be labelled')
  .action((names: string, { sample }: { sample?: string }) => printLines(mutability(names, sample)));
suite('generate', 'how many mutants a suite catches that was generated without them')
  .option('--steps <n>', 'the budget of each search', parseRounds, 10_000)
  .action((names: string, { steps }: { steps: number }) => printLines(generate(names, steps)));
suite('confirm', 'how many of the reported crashes that shipped get a failing test').action((names: string) =>
  printLines(confirm(names)),
);
suite('capture', 'how much slower programs run while their crashes are captured')
  .option('--rounds <n>', 'how often each is run', parseRounds, 5)
  .option('--scale <n>', 'make each run so many times as long', parseRounds, 1)
  .option('--strategies', 'also run each other way of copying, once', false)
  .action((names: string, options: CaptureOptions) => printLines(capture(names, options)));
suite('reproduce', 'how many crashes that shipped become tests, and how many of those pass after the fix')
  .option('--copy <strategy>', 'how capture copies: reference, shallow, deep or a depth', parseStrategy)
  .action((names: string, { copy }: { copy?: string }) => printLines(reproduce(names, copy)));
suite('explore', 'what a guided and a random search find in web apps, and how much minimisation takes away')
  .option('--seconds <n>', 'the budget of each search', parseRounds, 120)
  .action((names: string, { seconds }: { seconds: number }) => printLines(explore(names, seconds)));
suite('triage', "how many of the compiler's null errors are proved false")
  .option('--pretty', 'have the compiler underline each expression', false)
  .action((names: string, { pretty }: { pretty: boolean }) => printLines(triage(names, pretty)));
suite('speed', "the time of a cold, an unchanged and an edited run, as multiples of the compiler's")
  .option('--rounds <n>', 'how often each is run', parseRounds, 3)
  .option('--no-eslint', 'leave out type-aware ESLint, which is installed on first use')
  .action((names: string, options: SpeedOptions) => printLines(speed(names, options)));
suite('scale', 'how time and memory grow with generated projects').action((names: string) => printLines(scale(names)));
suite('queries', 'the time for the verdict on one place').action((names: string) => printLines(queries(names)));
program
  .command('lsp')
  .description('the time from an edit to new diagnostics')
  .action(async () => printLines(await lsp()));
suite('diff <build>', 'the changes since another build, given as its checkout or its script')
  .option('--all', 'list every place', false)
  .action((build: string, names: string, { all }: { all: boolean }) =>
    // npm runs a script in the root of the package, wherever the user stood.
    printLines(diff(resolve(process.env.INIT_CWD ?? '.', build), names, all)),
  );

watchStreams();
await program.parseAsync().catch((error: unknown) => {
  if (!(error instanceof UsageError)) throw error;
  tell(error.message);
  process.exitCode = Status.failed;
});
