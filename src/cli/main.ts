#!/usr/bin/env node
import { reportFailure } from './failure.ts';
import { inlineLess } from './optimiser.ts';
import { run } from './program.ts';
import { watchStreams } from './streams.ts';

watchStreams();
inlineLess();
// `process.exit` would cut off what a slow pipe has not yet taken.
process.exitCode = await run(process.argv.slice(2)).catch(reportFailure);
