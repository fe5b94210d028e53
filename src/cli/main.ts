#!/usr/bin/env node
import { writeFileSync } from 'node:fs';
import { program } from 'commander';
import { check } from '../pipeline/check.ts';

program
  .command('check [path...]', { isDefault: true })
  .option('--all')
  .option('--format <format>')
  .option('--output <file>')
  .action(async (paths: string[], { all, output }: { all?: boolean; output?: string }) => {
    const result = await check({ paths, all });
    const json = `${JSON.stringify(result, null, 2)}\n`;
    if (output) writeFileSync(output, json);
    else process.stdout.write(json);
    process.exitCode = result.summary.likely > 0 ? 1 : 0;
  });
await program.parseAsync();
