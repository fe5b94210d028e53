/** Ends the command and removes the copy if nullius itself is killed, which it could not do from within. */
import { type ChildProcess, spawn } from 'node:child_process';

/** It reads the number of the process group to end, until the pipe closes. */
const SCRIPT = `
while read -r line; do group=$line; done
if [ -n "$group" ]; then kill -TERM "-$group"; sleep 1; kill -KILL "-$group"; fi
if [ -n "$1" ]; then chmod -R u+rwx "$1"; rm -rf -- "$1"; fi`;

export class Watchdog {
  private readonly shell: ChildProcess | undefined;

  constructor(folder = '') {
    if (process.platform === 'win32') return;
    this.shell = spawn('/bin/sh', ['-c', SCRIPT, 'sh', folder], {
      cwd: '/',
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    this.shell.on('error', () => undefined).unref();
    this.shell.stdin?.on('error', () => undefined);
  }

  /** The group that is running, if any. */
  guard(group: number | undefined): void {
    this.shell?.stdin?.write(`${group ?? ''}\n`);
  }

  dismiss(): void {
    this.shell?.stdin?.end();
  }
}
