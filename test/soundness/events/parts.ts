/**
 * The parts of event programs, in a notation that `hosts.ts` turns into fields, private fields or variables.
 *
 * - `§s` is the value that may be null, `§k` its flag, `§h` a timer's handle, `§p` a promise, `§g` a listener and `§n` a count.
 * - `¤s` is the same of an instance that may be another. `§self` is the instance, and `§name()` calls one of its members.
 * - Every member has a choice `a`, a callback `b` and an instance `c` from outside. It is async if it has an `await`.
 */
import { type Code, code, pick, weighted } from '../syntax/grammar.ts';

type Part = Code | string;

/** Mostly the right way. A program has several of these, and about half of all programs should be correct. */
export const slip = (right: Part, ...wrong: Part[]): Code => weighted([4, right], [1, pick(...wrong)]);
export const seldom = (part: Part): Code => weighted([3, ''], [1, part]);

/** The same, with the state of an instance that may be another. */
export const elsewhere = (part: Part): Code => code`${part}`.map((text) => text.replace(/§(?=\w\b)/g, '¤'));

export const keywordFor = (body: string): string => (body.includes('await') ? 'async ' : '');

export const callback = (body: Part): Code =>
  weighted(
    [6, code`${body}`.map((text) => `${keywordFor(text)}() => {\n${text}\n}`)],
    [1, code`${body}`.map((text) => `${keywordFor(text)}function () {\n${text}\n}.bind(this)`)],
  );

export const FILL = '§s = {};';
export const empty = weighted([5, '§s = null;'], [1, '§s = undefined;']);
export const use = weighted([8, '§s.f;'], [1, '§s.f = 1;'], [1, '{\nconst v = §s;\nv.f;\n}']);

export const harmless = weighted([8, ''], [1, '§n = 1;'], [1, 'Math.random();'], [1, '§idle();']);

/** Ends the function, now and then, and runs no outside code. */
export const exit = pick('if (a) return;', 'if (a) throw 0;', "JSON.parse(a ? '{' : '1');", '§fail();');

export const outsideCall = weighted(
  [4, 'b();'],
  [2, 'try {\nb();\n} catch {}'],
  [2, '§g?.();'],
  [2, '§tell();'],
  [1, '[0].forEach(b);'],
  [1, 'new Promise(() => b());'],
);

export const pause = weighted(
  [4, 'await 0;'],
  [1, 'await b();'],
  [2, 'await new Promise((resolve) => setTimeout(resolve, 1));'],
  [1, 'await §rest();'],
  [1, 'if (a) await 0;'],
  [1, 'for await (const item of [0]);'],
);

/** Reaches a public member without outside code. */
const ownCall = pick('§use();', '§close();', '§open();', 'c.use?.(a, b, c);', 'c.close?.(a, b, c);');

export const syncHazard = weighted([4, exit], [5, outsideCall], [1, ownCall]);
export const hazard = weighted([5, syncHazard], [2, pause]);
/** Lets other code run, and goes on. */
export const opening = weighted([4, outsideCall], [4, pause], [1, ownCall]);

/** Runs the body once, after the present code has ended. */
export function deferred(body: Part): Code {
  const run = callback(body);
  return weighted(
    [4, code`setTimeout(${run}, ${pick('0', '10')});`],
    [1, code`setImmediate(${run});`],
    [1, code`queueMicrotask(${run});`],
    [1, code`process.nextTick(${run});`],
    [2, code`${pick('Promise.resolve()', '§rest()')}.${pick('then', 'then', 'finally')}(${run});`],
    [1, code`(async () => {\nawait 0;\n${body}\n})();`],
  );
}

/** Looks like `deferred`, and runs the body at once, or may. */
export function immediate(body: Part): Code {
  const run = callback(body);
  return pick(
    code`[0, 1].forEach(${run});`,
    code`new Promise(${run});`,
    code`(async () => {\n${pick('', 'if (a) await 0;')}\n${body}\n})();`,
    code`setTimeout((${run})() ?? (() => {}), 0);`.filter((text) => !text.includes('await')),
  );
}

export const repeated = (body: Part): Code => code`setInterval(${callback(body)}, ${pick('1', '10')});`;

/** Runs the body at some moment at which other code may have run. */
export function sometime(body: Part): Code {
  return weighted(
    [5, body],
    [3, code`${pause}\n${body}`],
    [2, code`${outsideCall}\n${body}`],
    [4, deferred(body)],
    [1, repeated(body)],
    [1, immediate(body)],
    [1, code`[0, 1].forEach(${callback(code`${body}\n${outsideCall}`)});`],
    [1, code`for (let i = 0; i < 2; i++) {\n${body}\n${opening}\n}`],
    [1, code`try {\n${hazard}\n} ${pick('catch', 'finally')} {\n${body}\n}`],
  );
}
