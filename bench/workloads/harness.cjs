/** What the workloads share. Each is run as `node <workload> <size> <input folder> [crash]`. */
const { createHash } = require('node:crypto');
const { readdirSync, readFileSync, writeSync } = require('node:fs');
const { join } = require('node:path');

const [size, input, ending] = process.argv.slice(2);

exports.size = Number(size);

/** Whether the input that crashes is to follow the others. */
exports.crashes = ending === 'crash';

exports.inputs = (extension) =>
  readdirSync(input, { recursive: true })
    .filter((name) => name.endsWith(extension))
    .sort()
    .map((name) => readFileSync(join(input, name), 'utf8'));

exports.newDigest = () => createHash('sha1');

/** Prints it as the process ends, with the CPU time of all its threads and of none of its children. */
exports.report = (output) =>
  process.on('exit', () => {
    const { user, system } = process.cpuUsage();
    writeSync(1, JSON.stringify({ output, cpuSeconds: (user + system) / 1e6 }));
  });
