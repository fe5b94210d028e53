/** Puts the app into a copy with probes, and makes the parts that explore it. */
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { checkedBy } from '../../instrument/checked.ts';
import { loaderFor } from '../../instrument/loader.ts';
import type { Sandbox } from '../../instrument/sandbox.ts';
import { at } from '../../ir/collections.ts';
import { basesOf } from '../../observe/points.ts';
import { Disk } from '../../project/disk.ts';
import { realPath } from '../../project/file-system.ts';
import { slashed } from '../../project/paths.ts';
import type { SourceFile } from '../../project/project.ts';
import { UsageError } from '../../project/usage-error.ts';
import type { Text } from '../../rules/locations.ts';
import { freePort } from '../../runtime/visit/free-port.ts';
import type { Allowed, Settings, Trace } from '../../runtime/web/protocol.ts';
import type { Random } from '../../testgen/random.ts';
import { App } from '../../testgen/web/app/app.ts';
import { type Files, FileStates } from '../../testgen/web/app/files.ts';
import { type Source, Sources } from '../../testgen/web/app/sources.ts';
import { Stage } from '../../testgen/web/app/stage.ts';
import { Blame } from '../../testgen/web/oracle/blame.ts';
import { ExecutionOracle } from '../../testgen/web/oracle/execution.ts';
import { Oracle } from '../../testgen/web/oracle/oracle.ts';
import type { Parts } from '../../testgen/web/search/driver.ts';
import { Constraints } from '../../testgen/web/solver/constraints.ts';
import { User } from '../../testgen/web/user/user.ts';
import { Values } from '../../testgen/web/user/values.ts';
import { runtimeFile } from '../installation.ts';
import { withPool } from '../threads/pool.ts';

export interface Plan {
  readonly cwd: string;
  readonly command: readonly string[];
  readonly files: readonly SourceFile[];
  readonly allowed: Allowed;
  readonly given: ReadonlyMap<string, readonly string[]>;
  readonly reset: string | undefined;
  readonly random: Random;
  readonly warn: (warning: string) => void;
  readonly onStart: (trace: Trace) => void;
}

const [RUNTIME, NOTICES, TEMPORARY] = ['runtime.cjs', 'notices', 'tmp'];
/** Code and styles have no markup but in strings, and the project's own are searched as sources. */
const NO_TEMPLATE = /\.(?:[cm]?[jt]sx?|map|s?css|svg|lock)$|lock\.\w+$/;
const LARGEST_TEMPLATE = 2 ** 19;

export async function setUp(sandbox: Sandbox, plan: Plan): Promise<Parts> {
  const withOriginalPaths = (text: string): string => sandbox.withOriginalPaths(text);
  const { all, constants } = await instrument(sandbox, plan);
  const sources = new Sources(all, plan.cwd, { root: sandbox.ownPath(''), withOriginalPaths });
  const app = await appIn(sandbox, plan);
  const files = new FileStates([sandbox.placeOf('/'), sandbox.ownPath(TEMPORARY)]);
  const stage = new Stage({ app, files, reset: resetOf(sandbox, plan), onStart: plan.onStart });
  const blame = new Blame(sources, templatesIn(files.last, withOriginalPaths));
  return {
    app,
    stage,
    sources,
    user: new User(new Values(plan.given, constants, plan.random), sources, () => `${app.origin}:${app.port}`),
    oracle: new Oracle(new ExecutionOracle(sources, withOriginalPaths), blame),
    constraints: new Constraints(sources),
  };
}

async function instrument(
  sandbox: Sandbox,
  { cwd, command, files, warn }: Plan,
): Promise<{ all: Source[]; constants: string[] }> {
  const [bases, isChecked] = [basesOf(files), checkedBy(command, new Disk())];
  const texts = files.map(({ path, text }, number) => ({
    path,
    text,
    number,
    base: at(bases, number),
    mayBeChecked: isChecked(path),
  }));
  const [probed] = await withPool(1, (pool) =>
    Promise.all([
      pool.run({ kind: 'rewrite-web', files: texts, runtimeFile: sandbox.ownPath(RUNTIME) }),
      (async () => sandbox.fill())(),
    ]),
  );
  const all = files.map(({ path, text, reported }, index): Source => {
    const { text: rewritten, statements } = at(probed, index);
    if (typeof rewritten === 'string') sandbox.replace(path, rewritten);
    else warn(`${slashed(cwd, path)} runs without probes: ${rewritten.problem}`);
    return {
      path,
      text,
      base: at(bases, index),
      isReported: reported,
      statements: typeof rewritten === 'string' ? statements.toSorted((a, b) => a - b) : [],
    };
  });
  return { all, constants: [...new Set(probed.flatMap(({ constants }) => constants))] };
}

async function appIn(sandbox: Sandbox, { command, files, allowed }: Plan): Promise<App> {
  const [runtime, port] = [sandbox.ownPath(RUNTIME), await freePort()];
  const settings: Settings = {
    root: sandbox.ownPath(''),
    temporary: realPath(tmpdir()),
    originals: sandbox.originals,
    notices: sandbox.ownPath(NOTICES),
    secretPath: `/${randomUUID()}/`,
    points: files.reduce((sum, { text }) => sum + text.length + 1, 0),
    allowed,
  };
  sandbox.writeOwn(RUNTIME, loaderFor(readFileSync(runtimeFile('web'), 'utf8'), runtime, settings));
  sandbox.makeOwnFolder(TEMPORARY);
  const launch = sandbox.launch();
  const env = {
    ...launch.env,
    ...Object.fromEntries(['TMPDIR', 'TMP', 'TEMP'].map((name) => [name, sandbox.ownPath(TEMPORARY)])),
    PORT: String(port),
    NODE_OPTIONS: `--require ${JSON.stringify(runtime)} ${launch.env.NODE_OPTIONS ?? ''}`,
    npm_config_update_notifier: 'false',
  };
  return new App({ ...launch, ...settings, env, port, command: sandbox.wordsOf(command) }, (text) =>
    sandbox.withOriginalPaths(text),
  );
}

function resetOf(sandbox: Sandbox, { reset }: Plan): (() => Promise<void>) | undefined {
  if (reset === undefined) return undefined;
  return async () => {
    const status = await sandbox.run([...(process.platform === 'win32' ? ['cmd', '/c'] : ['sh', '-c']), reset]);
    if (status !== 0) throw new UsageError(`the command of --reset ended with status ${status}`);
  };
}

function templatesIn({ entries }: Files, originalOf: (path: string) => string): Text[] {
  return [...entries].flatMap(([path, { content }]) =>
    content && content.length <= LARGEST_TEMPLATE && !NO_TEMPLATE.test(path) && !content.includes(0)
      ? [{ path: originalOf(path), text: content.toString() }]
      : [],
  );
}
