/**
 * What event programs are about: each plot is one reason why `§s` is there when it is used, and the ways to get it wrong.
 * To add a near miss, add it to a `slip`. `parts.ts` has the notation.
 */
import fc from 'fast-check';
import { type Code, code, pick, weighted } from '../syntax/grammar.ts';
import {
  callback,
  deferred,
  elsewhere,
  empty,
  exit,
  FILL,
  harmless,
  hazard,
  immediate,
  opening,
  outsideCall,
  pause,
  repeated,
  seldom,
  slip,
  sometime,
  syncHazard,
  use,
} from './parts.ts';

/** Bodies by name. `setup` is the constructor's and cannot await; `open`, `close` and `use` are public. */
export type Plot = Readonly<Record<string, string>>;

const plot = (bodies: Record<string, Code | string>): fc.Arbitrary<Plot> =>
  fc.record(Object.fromEntries(Object.entries(bodies).map(([name, body]) => [name, code`${body}`])));

interface Flag {
  readonly on: string;
  readonly off: Code | string;
  readonly isOn: Code | string;
}

const FLAGS: readonly Flag[] = [
  { on: 'false', off: 'true', isOn: pick('!§k', '§k === false', '§k !== true') },
  { on: 'true', off: slip(pick('false', 'null'), 'a'), isOn: pick('§k', '§k === true') },
  { on: "'open'", off: pick("'closed'", "'idle'"), isOn: slip("§k === 'open'", "§k !== 'closed'", '§k') },
  { on: "'open'", off: slip("'closed'", "'closing'"), isOn: pick("§k !== 'closed'", "§k != 'closed'") },
  { on: '1', off: slip('0', '2'), isOn: pick('§k', '§k > 0', '§k === 1', '§k !== 0') },
];

/** Two writes that belong together, of which `first` may safely stand alone. */
function inStep(first: Code | string, second: Code | string): Code {
  return slip(
    weighted(
      [5, code`${first}\n${harmless}\n${second}`],
      [5, code`${second}\n${harmless}\n${first}`],
      [2, code`${first}\n${exit}\n${second}`],
      [2, code`${first}\n${opening}\n${second}`],
      [1, code`${second}\ntry {\n${exit}\n} finally {\n${first}\n}`],
    ),
    code`${second}\n${hazard}\n${first}`,
    code`${second}\n${hazard}\n${first}`,
    code`${second}\ntry {\n${opening}\n} finally {\n${first}\n}`,
    code`${second}\n${pick('', code`if (a) ${first}`, deferred(first))}`,
    code`${elsewhere(first)}\n${second}`,
    code`${first}\n${elsewhere(second)}`,
  );
}

function guardedUse(isOn: Code | string): Code {
  const guarding = (body: Code): Code => pick(code`if (${isOn}) {\n${body}\n}`, code`if (!(${isOn})) return;\n${body}`);
  return slip(
    sometime(guarding(code`${harmless}\n${use}`)),
    guarding(sometime(use)),
    sometime(guarding(code`${opening}\n${use}`)),
    code`const was = ${isOn};\n${sometime(code`if (was) {\n${use}\n}`)}`,
    sometime(code`if (${elsewhere(isOn)}) {\n${use}\n}`),
  );
}

function flagged({ on, off, isOn }: Flag, reopens: boolean): fc.Arbitrary<Plot> {
  const [raise, lower] = [`§k = ${on};`, code`§k = ${off};`];
  const opened = `${FILL}\n${raise}`;
  const closing = inStep(lower, weighted([4, empty], [1, '§drop();']));
  return plot({
    setup: weighted(
      [12, reopens ? pick(opened, code`${empty}\n${lower}`) : opened],
      [1, pick(code`${empty}\n${raise}`, empty, code`${raise}\nb(§self);\n${FILL}`)],
    ),
    open: reopens ? code`${seldom(hazard)}\n${inStep(FILL, raise)}\n${seldom(hazard)}` : '',
    close: weighted(
      [4, code`${seldom(code`if (!(${isOn})) return;`)}\n${closing}\n${seldom(hazard)}`],
      [1, sometime(closing)],
    ),
    use: guardedUse(isOn),
    drop: empty,
  });
}

const leak = pick(
  'b(§self);',
  'b({ use: () => §use() });',
  '§use();',
  code`try {\nb(§self);\n} catch {}`,
  code`${deferred('§use();')}\n${exit}`,
  code`${deferred('b(§self);')}\n${exit}`,
  code`last = §self;\n${pick(exit, 'b();')}`,
  immediate(use),
  'if (a) return §self;',
);

/** Null at first, and filled before the constructor ends. */
const constructed = plot({
  setup: code`${pick(empty, empty, '')}\n${weighted(
    [4, pick(harmless, 'b();', 'if (a) throw 0;', '§fail();')],
    [2, pick(deferred(use), deferred('b(§self);'), 'last = §self;')],
    [3, leak],
  )}\n${slip(pick(FILL, '§init();'), `if (a) ${FILL}`, deferred(FILL), '¤s = {};')}\n${seldom(leak)}`,
  open: pick('', FILL, 'last?.use(a, b, c);'),
  close: weighted([3, ''], [2, code`${empty}\n${weighted([2, harmless], [1, hazard])}\n${FILL}`]),
  use: sometime(use),
  init: code`${slip(harmless, hazard)}\n${FILL}`,
});

/** Null only for a moment. */
const replaced = plot({
  setup: FILL,
  close: pick(
    code`${pick(empty, '§drop();')}\n${weighted([3, harmless], [2, hazard])}\n${slip(FILL, '¤s = {};', deferred(FILL))}`,
    code`const old = §s;\n${empty}\ntry {\n${pick(exit, hazard)}\n} ${slip('finally', 'catch')} {\n§s = ${pick('old', '{}')};\n}`,
  ),
  use: sometime(use),
  drop: empty,
});

function after(promise: string): Code {
  const run = callback(code`${slip(harmless, opening)}\n${use}`);
  return weighted(
    [5, code`await ${promise};\n${seldom(opening)}\n${use}`],
    [4, code`${promise}.then(${run}${seldom(', () => {}')})${seldom('.catch(() => {})')};`],
    [1, code`${promise}.${pick('then', 'finally')}(() => {}).then(${run});`],
    [1, code`await Promise.all([${promise}, 0]);\n${use}`],
    [1, code`await ${promise};\n${deferred(use)}`],
    [
      4,
      pick(
        code`${promise}.${pick('catch', 'finally')}(${run});`,
        code`${promise}.then(${pick('() => {}', 'null')}, ${run});`,
        code`${promise}.${pick('catch(() => {})', 'then(null, () => {})')}.then(${run});`,
        code`try {\nawait ${promise};\n} ${pick('catch {}\n{', 'finally {', 'catch {')}\n${use}\n}`,
        code`${pick(`${promise};`, `await [${promise}];`, `if (a) await ${promise};`)}\n${use}`,
        code`await Promise.${pick('race', 'any', 'allSettled')}([${promise}, 0]);\n${use}`,
      ),
    ],
  );
}

/** Filled by an async function that the use waits for. */
function awaited(promise: string, setup: Code | string): fc.Arbitrary<Plot> {
  const filling = slip(FILL, `if (a) ${FILL}`, deferred(FILL), '¤s = {};', `try {\nb();\n${FILL}\n} catch {}`);
  return plot({
    setup: code`${empty}\n${setup}`,
    open: setup ? slip(pick('', '§p = §init();'), '§p = §rest();', '§p = null;') : '',
    close: weighted([5, ''], [1, empty]),
    use: after(promise),
    init: code`${pick(pause, pause, 'if (false) await 0;')}\n${pick('', hazard, '§fail();', 'b();')}\n${filling}\n${seldom(hazard)}`,
  });
}

/** A timer uses it, and whoever empties it clears the timer. */
function timed([set, unset]: readonly [string, string], restarts: boolean): fc.Arbitrary<Plot> {
  const clear = `${unset}(§h);`;
  const cancel = pick(clear, `if (§h) ${clear}`, `${clear}\n§h = null;`, '§cancel();');
  const wrongly = pick(`clearTimeout(¤h);`, `§h = null;\n${clear}`, '§h = null;', '§h?.unref();', 'clearTimeout(§h);');
  const again = code`§h = ${set}(${callback(use)});`;
  const run = callback(
    slip(
      code`${pick(harmless, harmless, '§h = null;')}\n${use}\n${seldom(pick(outsideCall, again))}`,
      code`${opening}\n${use}`,
      deferred(use),
      code`${outsideCall}\n${again}`,
    ),
  );
  const arm = slip(
    code`§h = ${set}(${run})${seldom('.unref()')};`,
    code`${pick('', '¤h = ', '§n = ')}${set}(${run});`,
    code`${again}\n${again}`,
    code`for (let i = 0; i < 2; i++) ${again}`,
    code`const handle = ${set}(${run});\n${syncHazard}\n§h = handle;`,
  );
  const started = code`${FILL}\n${seldom('b(§self);')}\n${arm}`;
  const restart = slip(
    pick(code`${cancel}\n${FILL}\n${arm}`, code`${cancel}\n${arm}\n${FILL}`, code`if (§h) return;\n${FILL}\n${arm}`),
    code`${FILL}\n${arm}`,
    code`${cancel}\n${arm}`,
    code`${cancel}\n${pick(code`${FILL}\n${hazard}\n${arm}`, code`${hazard}\n${FILL}\n${arm}`, code`${arm}\n${hazard}\n${FILL}`)}`,
  );
  return plot({
    setup: restarts ? pick(started, FILL, empty) : started,
    open: restarts ? restart : '',
    close: inStep(
      slip(cancel, wrongly).map((text) => `{\n${text}\n}`),
      empty,
    ),
    use: seldom(pick('§h?.refresh?.();', cancel, '§h = null;')),
    cancel: clear,
  });
}

const spend = code`${use}\n${seldom(hazard)}\n${empty}`;

/** The callback that uses it empties it, so it must not run twice. */
const spent = fc.oneof(
  plot({
    setup: code`${FILL}\n${weighted(
      [5, deferred(spend)],
      [
        1,
        code`§h = setInterval(${callback(code`${slip('clearInterval(§h);', '', 'if (a) clearInterval(§h);')}\n${spend}`)}, 1);`,
      ],
      [1, code`§h = setTimeout(${callback(spend)}, 1);`],
      [1, repeated(spend)],
      [1, code`${deferred(pick(spend, use, empty))}\n${deferred(pick(spend, use, empty))}`],
      [
        1,
        code`const run = ${callback(spend)};\nsetTimeout(run, 1);\n${pick('setTimeout(run, 1);', 'if (a) run();', '§g = run;', 'b({ use: run });', '')}`,
      ],
      [1, pick(code`for (let i = 0; i < 2; i++) ${deferred(spend)}`, immediate(deferred(spend)))],
    )}`,
    use: seldom(pick('§h?.refresh();', '§g?.();', code`${FILL}\n${deferred(spend)}`)),
  }),
  plot({
    setup: code`${empty}\n§k = false;`,
    use: code`${slip(pick('if (§s) return;', 'if (§k) return;'), '', code`if (§s) return;\n${opening}`)}\n§k = true;\n${FILL}\n${deferred(
      code`${seldom(opening)}\n${spend}\n${pick('', '§k = false;')}`,
    )}`,
    close: slip('', '§k = false;', empty),
  }),
);

/** Assigned just after the callback that uses it is registered. */
function assignedLate(name: string, using: Code | string): Code {
  const register = weighted([7, deferred(using)], [1, repeated(using)], [1, immediate(using)]);
  const value = slip('{}', 'JSON.parse(a ? "{" : "{}")', '(b(), {})', '(§fail(), {})', 'a ? {} : null');
  return code`${register}\n${weighted([3, harmless], [1, syncHazard])}\n${name} = ${value};`;
}

const local = (body: Code): Code => code`${pick('let w;', 'let w = null;', 'var w;')}\n${body}`;

const registered = fc.oneof(
  plot({ setup: code`${empty}\n${assignedLate('§s', use)}` }),
  plot({ setup: empty, use: assignedLate('§s', use), close: slip('', empty) }),
  plot({ use: local(code`${assignedLate('w', 'w.f;')}\n${slip('', code`${hazard}\nw = null;`)}`) }),
  plot({
    use: local(
      pick(
        code`w = ${pick('setTimeout', 'setInterval', 'setImmediate')}(${callback(code`w.f;\n${seldom('w = null;')}`)});`,
        code`w = new Promise(${callback(pick(deferred('w.f;'), immediate('w.f;'), code`${deferred('w.f;')}\n${exit}`))});`,
        code`${deferred('w.f;')}\n${pick(pause, outsideCall)}\nw = {};`,
        code`for (let i = 0; i < 2; i++) {\nw = null;\n${seldom(hazard)}\n${assignedLate('w', 'w.f;')}\n}`,
      ),
    ),
  }),
);

const TIMERS = [
  ['setTimeout', 'clearTimeout'],
  ['setTimeout', 'clearTimeout'],
  ['setInterval', 'clearInterval'],
  ['setInterval', 'clearTimeout'],
  ['setImmediate', 'clearImmediate'],
] as const;

export const plots: fc.Arbitrary<Plot> = fc.oneof(
  { weight: 6, arbitrary: fc.oneof(...FLAGS.flatMap((flag) => [flagged(flag, false), flagged(flag, true)])) },
  { weight: 3, arbitrary: constructed },
  { weight: 1, arbitrary: replaced },
  { weight: 3, arbitrary: fc.oneof(awaited('§init()', ''), awaited('§init()', ''), awaited('§p', '§p = §init();')) },
  { weight: 4, arbitrary: fc.oneof(...TIMERS.flatMap((timer) => [timed(timer, false), timed(timer, true)])) },
  { weight: 2, arbitrary: spent },
  { weight: 2, arbitrary: registered },
);
