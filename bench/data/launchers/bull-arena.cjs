/** Arena, a dashboard of job queues, with a Redis of its own on a Unix socket. */
const { spawn } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const Bull = require('bull');
const arena = require('./index.js');
const { scratchFolder } = require('./scratch.cjs');

/** Milliseconds. */
const [TO_START, PAUSE, DAY] = [10_000, 50, 86_400_000];

async function startRedis() {
  const folder = scratchFolder('arena-');
  const path = join(folder, 'redis.sock');
  const args = ['--port', '0', '--unixsocket', path, '--save', '', '--dir', folder];
  const server = spawn('redis-server', args, { stdio: 'ignore' });
  process.prependListener('exit', () => server.kill());
  for (let waited = 0; !existsSync(path); waited += PAUSE) {
    if (waited > TO_START) throw new Error('redis-server did not start');
    await sleep(PAUSE);
  }
  return { path };
}

/** Ten jobs wait, two are delayed, one is done and one has failed. */
async function addJobs(redis) {
  const queue = new Bull('mail', { redis });
  for (let n = 1; n <= 14; n++) await queue.add({ n }, n > 12 ? { delay: DAY } : {});
  await (await queue.getNextJob()).moveToCompleted('sent', true, true);
  await (await queue.getNextJob()).moveToFailed(new Error('bounced'), true);
  await queue.close();
}

async function main() {
  const redis = await startRedis();
  await addJobs(redis);
  const queues = [{ name: 'mail', hostId: 'local', type: 'bull', redis }];
  arena({ Bull, queues }, { host: '127.0.0.1', port: Number(process.env.PORT), useCdn: false });
}

void main();
