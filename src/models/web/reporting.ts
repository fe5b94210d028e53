import type { Owner, Table } from '../model.ts';
import { arrayOf, builtins, defineClass, each, inspecting, instanceOf, keeping, pure, value } from '../rows.ts';

const CONSOLE: Owner = {
  members: {
    ...each(
      `assert clear count countReset debug dir dirxml error group groupCollapsed groupEnd info log table time timeEnd
       timeLog trace warn`,
      inspecting('void'),
    ),
    Console: value('object'),
  },
};

export const REPORTING: Table = {
  console: CONSOLE,
  'node:console': CONSOLE,
  performance: {
    members: {
      now: pure('number'),
      timeOrigin: value('number'),
      ...each('mark measure', inspecting('object')),
      ...each('clearMarks clearMeasures', pure('void')),
      ...each('getEntries getEntriesByName getEntriesByType', pure(arrayOf('object'))),
      eventLoopUtilization: pure('object'),
      timerify: keeping('object'),
    },
  },
  ...defineClass('PerformanceObserver', {
    construct: keeping(instanceOf('PerformanceObserver')),
    members: { observe: inspecting('void'), disconnect: pure('void'), takeRecords: pure(arrayOf('object')) },
  }),
  'node:perf_hooks': {
    members: {
      ...builtins('performance PerformanceObserver'),
      ...each('createHistogram monitorEventLoopDelay', inspecting('object')),
      constants: value('object'),
    },
  },
};
