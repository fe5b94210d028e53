/** The flags that several commands have. */
import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import type { ReportFlags } from './deliver.ts';
import { parseSeconds, parseWhole } from './flag-values.ts';

export function withOutFlags(command: Command, isRequired = true): Command {
  return command
    .addOption(new Option('--out <folder>', 'where the tests go').makeOptionMandatory(isRequired))
    .option('--force', 'replace files of the same name, instead of choosing another')
    .addOption(
      new Option('--runner <runner>', "what will run the tests (default: the project's)").choices([
        'node',
        'vitest',
        'jest',
      ]),
    );
}

export function withTestFlags(command: Command): Command {
  withOutFlags(command)
    .usage('[options] [path...] --out <folder> [-- command]')
    .argument('[path...]', 'the files and folders to aim at (default: the current folder)')
    .option('--seconds <n>', 'how long to search (default: 20, unless there is --steps)', parseSeconds)
    .option('--steps <n>', 'how many sequences of calls to try', parseWhole)
    .option('--seed <n>', 'of the random choices (default: 1)', parseWhole);
  return withReportFlags(command);
}

export function withVerdictFlags(command: Command): Command {
  return withReportFlags(command, ['text', 'json', 'sarif', 'github', 'html']).addOption(
    new Option(
      '--fail-on <verdict>',
      'end with status 1 if a finding has this verdict or a worse one (default: likely)',
    ).choices(['confirmed', 'likely', 'none']),
  );
}

export function withReportFlags(
  command: Command,
  formats: readonly ReportFlags['format'][] = ['text', 'json'],
): Command {
  return command
    .addOption(
      new Option('--format <format>', 'the form of the report')
        .choices(formats)
        .default('text', 'text, or the extension of --output'),
    )
    .option('--output <file>', 'write the report to this file instead of standard output')
    .hook('preAction', (action) => {
      const { output = '' } = action.opts<ReportFlags>();
      const named = formats.find((format) => extname(output).toLowerCase() === `.${format}`);
      if (named && action.getOptionValueSource('format') === 'default') action.setOptionValue('format', named);
    });
}
