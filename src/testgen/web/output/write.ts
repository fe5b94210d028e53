/** Saves a test for each failure, and the helper that replays it. */
import { basename, resolve } from 'node:path';
import { Disk } from '../../../project/disk.ts';
import { slashed } from '../../../project/paths.ts';
import { type Check, complaintOf } from '../../../runtime/visit/checks.ts';
import type { Scenario } from '../../../runtime/visit/replay.ts';
import { urlOf } from '../../../runtime/visit/request.ts';
import type { Setting } from '../../crash/write.ts';
import { Bindings } from '../../writer/bindings.ts';
import { type Code, group } from '../../writer/code.ts';
import { comment, printFile } from '../../writer/file.ts';
import { printPrimitive } from '../../writer/literals.ts';
import { styleOf } from '../../writer/style.ts';
import type { TestCase } from '../../writer/test-case.ts';
import type { Kind } from '../oracle/fault.ts';
import type { Flaw } from '../oracle/markup.ts';
import type { Failure } from '../search/replay.ts';

export interface WebSetting extends Setting, Pick<Scenario, 'command' | 'reset'> {
  /** The folder of the project, of which `root` may be a part. */
  readonly top: string;
}

const TIMEOUT = 90_000;
const EXCERPT = 80;
/** Milliseconds: an error that came later than this needs a wait of its own. */
const LATE = 100;

const CLAIMS: Readonly<Record<Kind, string>> = {
  crash: 'does not end the process',
  error: 'does not fail',
  hang: 'is answered',
  html: 'gives well-formed HTML',
};

/** Gives the name of the test file. `flaw` is that of the replayed page, for an HTML failure. */
export function writeTest({ fault, requests, replay }: Failure, flaw: Flaw | undefined, setting: WebSetting): string {
  const { root, top, folder, runner, saver, command, reset } = setting;
  const helper = basename(saver.saveBeside('replay', '.cjs', setting.helper));
  const entries = [{ path: resolve(folder, helper), hasNames: false, name: 'web' }];
  const bindings = new Bindings(entries);
  const callee = { is: 'export', entry: 0, path: ['replay'] } as const;
  const scenario: Scenario = {
    cwd: slashed(folder, root) || '.',
    root: top === root ? undefined : slashed(folder, top) || '.',
    command,
    reset,
    requests,
    wait: fault.delay > LATE ? Math.ceil(fault.delay / LATE + 3) * LATE : undefined,
    page: flaw && checkFor(flaw, replay?.reply.body ?? ''),
  };
  const last = requests.at(-1);
  const test: TestCase = {
    name: `${last?.method} ${last && urlOf(last).slice(0, EXCERPT)} ${CLAIMS[fault.kind]}`,
    isAsync: true,
    timeout: TIMEOUT,
    bindings: new Set([bindings.of(callee)]),
    statements: [
      ...(fault.place ? [{ code: comment(`${fault.place.file}:${fault.place.line}`) }] : []),
      { code: ['const problem = await ', bindings.print(callee), group('(', [printData(scenario)], ')'), ';'] },
      { asserts: 'same', actual: 'problem', expected: 'undefined' },
    ],
  };
  const style = styleOf(runner, folder, entries, [], new Disk());
  const topic = [
    fault.kind,
    ...(fault.place ? [basename(fault.place.file).replace(/\.\w+$/, ''), fault.place.line] : []),
  ].join('-');
  return saver.save(
    topic,
    style.extension,
    printFile({ topic, purpose: fault.message, tests: [test] }, entries, style),
  );
}

/** The most general check that the page fails. */
function checkFor({ rule, offset }: Flaw, page: string): Check {
  const start = Math.max(0, page.lastIndexOf('<', offset));
  const [whole = '<', tag = ''] = /^<\/?([^\s/>]*)[^<>]*>?/.exec(page.slice(start)) ?? [];
  const [id = ''] = /[^"'\s>]+/.exec(page.slice(offset)) ?? [];
  const general: Check[] =
    rule === 'close-order' ? [{ is: 'balanced', tag }] : rule === 'no-dup-id' ? [{ is: 'unique', id }] : [];
  // Tags in the wrong order are told by the end tag that follows.
  const end = rule === 'close-order' ? page.indexOf('>', page.indexOf('</', start + whole.length)) + 1 : 0;
  const text = page.slice(start, Math.max(end, start + whole.length, offset + 1));
  return (
    general.find((check) => complaintOf(check, page)) ?? {
      is: 'absent',
      text: rule === 'element-name' ? `<${tag}` : text,
    }
  );
}

function printData(data: unknown): Code {
  if (Array.isArray(data)) return group('[', data.map(printData), ']');
  if (typeof data !== 'object' || data === null) return printPrimitive(data as string);
  const entries = Object.entries(data).filter(([, value]) => value !== undefined);
  return group(
    '{',
    entries.map(([key, value]) => [/^[a-z]\w*$/i.test(key) ? key : `[${printPrimitive(key)}]`, ': ', printData(value)]),
    '}',
  );
}
