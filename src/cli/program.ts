/** The commands and their flags. A command's code is loaded when it runs, so that help and usage errors come at once. */
import { existsSync } from 'node:fs';

import { Command, CommanderError, Option } from 'commander';
import { UsageError } from '../project/usage-error.ts';
import type { CaptureFlags } from './capture.ts';
import type { CheckFlags } from './check.ts';
import type { VerdictFlags } from './conclude.ts';
import type { ReportFlags } from './deliver.ts';
import type { ExploreFlags } from './explore.ts';
import type { MutabilityFlags } from './mutability.ts';
import { withOutFlags, withReportFlags, withTestFlags, withVerdictFlags } from './flags.ts';
import {
  parseHost,
  parsePackage,
  parseSeconds,
  parseSecretName,
  parseValue,
  parseShard,
  parseStrategy,
  parseWhole,
  parseWorkers,
} from './flag-values.ts';
import type { ReproduceFlags } from './reproduce.ts';
import { Status } from './status.ts';
import type { TestFlags } from './tests.ts';
import { ownVersion } from './version.ts';
import type { WindowsFlags } from './windows.ts';

type Finish = (status: number) => void;

const EPILOGUE = `
Examples:
  nullius                          check the project in this folder
  nullius check src --all          list the verdict of every dereference in src
  nullius check -- npm test        confirm warnings by what the tests do
  nullius --update-baseline        accept today's reports, and fail only on new ones
  nullius --changed origin/main    report only what this branch has brought in
  nullius explain src/app.js:41    show the reasoning for one line
  nullius confirm --out test       write a failing test for each finding that can be triggered
  nullius capture -- node app.js   save the state of each crash, for reproduce
  nullius explore -- npm start     find the requests that break a web app
  tsc --noEmit | nullius triage    sort the compiler's null errors into real, false and undecided

Exit status: 0 nothing to report, 1 findings, 2 nullius could not do its job.`;

export async function run(words: readonly string[]): Promise<number> {
  const divide = words.indexOf('--');
  const [args, command] = divide < 0 ? [words] : [words.slice(0, divide), words.slice(divide + 1)];
  let status: number = Status.clean;
  const finish: Finish = (result) => (status = result);
  const program = createProgram();
  program.hook('preAction', (_, action) => {
    if (command && !action.usage().includes('-- command'))
      throw new UsageError(`${action.name()} runs no command; leave out \`--\` and what follows it`);
  });
  addCheck(program, !looksLikeCommand(args[0]), command, finish);
  addExplain(program, finish);
  addTriage(program, finish);
  addMutability(program, command, finish);
  addWindows(program, command, finish);
  addGenerate(program, command, finish);
  addConfirm(program, command, finish);
  addCapture(program, command, finish);
  addReproduce(program, finish);
  addExplore(program, command, finish);
  addMerge(program, finish);
  addLsp(program);
  try {
    await program.parseAsync(args, { from: 'user' });
    return status;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return Status.clean;
    throw new UsageError(wordingOf(error));
  }
}

function createProgram(): Command {
  return new Command('nullius')
    .description('Proves dereferences safe, and explains null crashes, in JavaScript and TypeScript.')
    .version(ownVersion())
    .addHelpText('after', EPILOGUE)
    .configureOutput({ writeErr: () => undefined })
    .exitOverride();
}

function addCheck(program: Command, isDefault: boolean, toRun: readonly string[] | undefined, finish: Finish): void {
  const command = program
    .command('check', { isDefault })
    .description('find dereferences of null and undefined (the default command)')
    .usage('[options] [path...] [-- command]')
    .argument('[path...]', 'the files and folders to report on (default: the current folder)')
    .option('--all', 'list every dereference with its verdict, not only the likely crashes');
  withVerdictFlags(command)
    .addOption(
      new Option('--changed [ref]', 'report only what is new since the branch left this git ref').preset('HEAD'),
    )
    .option('--baseline <file>', 'the file of known reports (default: nullius-baseline.jsonl, if it is there)')
    .option('--no-baseline', 'report what the baseline knows too')
    .addOption(
      new Option('--update-baseline', 'accept all reports for now, so that only new ones fail').conflicts([
        'all',
        'format',
        'output',
        'changed',
        'watch',
        'shard',
        'printIr',
      ]),
    )
    .option('--watch', 'check again after each change')
    .option('--shard <i/n>', 'judge only one of n shares of the project, for `merge`', parseShard)
    .option('--no-cache', 'neither read nor write the results in .nullius/')
    .option('--workers <n>', 'how many threads analyse side by side (default: as many as pay)', parseWorkers)
    .option('--no-jumping', 'know nothing of the order of events, to measure what that gives')
    .addOption(
      new Option('--print-ir', 'print the intermediate representation instead, to debug nullius').conflicts([
        'all',
        'format',
        'changed',
        'watch',
        'shard',
      ]),
    )
    .action(async (paths: string[], flags: CheckFlags) => {
      const { runCheck } = await import('./check.ts');
      finish(await runCheck(paths, flags, toRun));
    });
}

function addExplain(program: Command, finish: Finish): void {
  const command = program
    .command('explain')
    .description('show the proof, the path to a crash, or the reason for giving up, for one place')
    .argument('<place>', 'file:line for each dereference of a line, or file:line:column for one');
  withReportFlags(command).action(async (place: string, flags: ReportFlags) => {
    const { runExplain } = await import('./explain.ts');
    finish(await runExplain(place, flags));
  });
}

function addTriage(program: Command, finish: Finish): void {
  const command = program
    .command('triage')
    .description('sort the null errors that tsc prints into real, false and undecided')
    .argument('[file]', 'the output of tsc, plain or --pretty (default: standard input)');
  withReportFlags(command).action(async (file: string | undefined, flags: ReportFlags) => {
    const { runTriage } = await import('./triage.ts');
    finish(await runTriage(file, flags));
  });
}

function addMutability(program: Command, toRun: readonly string[] | undefined, finish: Finish): void {
  const command = program
    .command('mutability')
    .description('say which parameters each function changes')
    .usage('[options] [path...] [-- command]')
    .argument('[path...]', 'the files and folders to report on (default: the current folder)')
    .option('--sound', 'never call a mutable parameter immutable, and leave more unknown')
    .option('--steps <n>', 'how many sequences of calls to generate at most; 0 for none (default: 6000)', parseWhole);
  withReportFlags(command).action(async (paths: string[], flags: MutabilityFlags) => {
    const { runMutability } = await import('./mutability.ts');
    finish(await runMutability(paths, flags, toRun));
  });
}

function addWindows(program: Command, toRun: readonly string[] | undefined, finish: Finish): void {
  const command = program
    .command('windows')
    .description('measure how far each dereference is from its last null check')
    .usage('[options] [path...] -- command')
    .argument('[path...]', 'the files and folders to report on (default: the current folder)')
    .option('--all', 'list every long window that has no proof, not only the first ten')
    .option('--no-heap', "count whatever is read from a field as a library's")
    .option('--compare <report>', 'show which windows are longer or shorter than in this JSON report');
  withReportFlags(command, ['text', 'json', 'html']).action(async (paths: string[], flags: WindowsFlags) => {
    const { runWindows } = await import('./windows.ts');
    finish(await runWindows(paths, flags, toRun));
  });
}

function addGenerate(program: Command, toRun: readonly string[] | undefined, finish: Finish): void {
  const command = program.command('generate').description('write regression tests, guided by a run');
  withTestFlags(command).action(async (paths: string[], flags: TestFlags) => {
    const { runGenerate } = await import('./tests.ts');
    finish(await runGenerate(paths, flags, toRun));
  });
}

function addConfirm(program: Command, toRun: readonly string[] | undefined, finish: Finish): void {
  const command = program.command('confirm').description('write a failing test for each finding that can be triggered');
  withTestFlags(command).action(async (paths: string[], flags: TestFlags) => {
    const { runConfirm } = await import('./tests.ts');
    finish(await runConfirm(paths, flags, toRun));
  });
}

function addCapture(program: Command, toRun: readonly string[] | undefined, finish: Finish): void {
  program
    .command('capture')
    .description('run a program, and save the state of each crash in .nullius/crashes/')
    .usage('[options] -- command')
    .option('--include <package>', 'watch this dependency too; may be repeated', parsePackage)
    .option('--copy <strategy>', 'reference, shallow, deep, or a depth (default: shallow)', parseStrategy)
    .option('--used-fields', 'also copy the fields that a function uses (the default)')
    .option('--no-used-fields', 'copy only the arguments themselves')
    .option('--every-call', 'copy for each call, whatever that costs')
    .option('--second-chance', 'watch only the functions of earlier crashes')
    .option('--redact <name>', 'one more name of secrets; may be repeated', parseSecretName)
    .option('--analyse', 'first find the immutable parameters, for this run and later ones')
    .action(async (flags: CaptureFlags) => finish(await (await import('./capture.ts')).runCapture(flags, toRun)));
}

function addReproduce(program: Command, finish: Finish): void {
  const command = program
    .command('reproduce')
    .description('turn crash files into failing unit tests')
    .usage('[options] [crash file...] --out <folder>')
    .argument('[crash file...]', 'files or folders of them (default: .nullius/crashes)');
  withReportFlags(withOutFlags(command)).action(async (paths: string[], flags: ReproduceFlags) => {
    const { runReproduce } = await import('./reproduce.ts');
    finish(await runReproduce(paths, flags));
  });
}

function addExplore(program: Command, toRun: readonly string[] | undefined, finish: Finish): void {
  const command = program
    .command('explore')
    .description('start a web app on the port in PORT, and find the requests that break it')
    .usage('[options] [path...] -- command')
    .argument('[path...]', 'the files and folders whose lines are counted (default: the current folder)')
    .option('--value <name=value>', 'a known input, such as a password; may be repeated', parseValue)
    .option('--seconds <n>', 'how long to search (default: 60, unless there is --steps)', parseSeconds)
    .option('--steps <n>', 'how many requests to make', parseWhole)
    .option('--seed <n>', 'of the random choices (default: 1)', parseWhole)
    .option('--random', 'use no path constraints, to measure what they give')
    .option('--reset <command>', 'a shell command that puts outside stores back, run before each start of the app')
    .option('--allow-child-process', 'let the app start processes')
    .option('--allow-host <host>', 'let the app connect to this machine; may be repeated', parseHost);
  withReportFlags(withOutFlags(command, false), ['text', 'json', 'html']).action(
    async (paths: string[], flags: ExploreFlags) => {
      const { runExplore } = await import('./explore.ts');
      finish(await runExplore(paths, flags, toRun));
    },
  );
}

function addMerge(program: Command, finish: Finish): void {
  const command = program
    .command('merge')
    .description('join the JSON reports of `check --shard i/n` into that of the whole run')
    .argument('<report...>', 'one report for each shard, in any order');
  withVerdictFlags(command).action(async (names: string[], flags: VerdictFlags) => {
    const { runMerge } = await import('./merge.ts');
    finish(await runMerge(names, flags));
  });
}

function addLsp(program: Command): void {
  program
    .command('lsp')
    .description('the language server, on standard input and output')
    // Editors pass these of their own accord.
    .addOption(new Option('--stdio').hideHelp())
    .addOption(new Option('--clientProcessId <pid>').hideHelp())
    .action(async () => (await import('../lsp/server.ts')).serve(ownVersion()));
}

/** A bare word that names no file is not handed to `check`, so that a slip like `explian` gets a suggestion. */
function looksLikeCommand(first: string | undefined): boolean {
  return first !== undefined && /^[a-z]+$/i.test(first) && !existsSync(first);
}

function wordingOf({ code, message }: CommanderError): string {
  if (code === 'commander.help') return 'there is no such command; `nullius --help` lists them';
  return message
    .replace(/^error: /, '')
    .replace(/^unknown command ('\w+')/, '$1 is not a command, a file or a folder')
    .replace('\n(Did you mean', ' (did you mean');
}
