import type { Flow, Owner, Table } from '../model.ts';
import {
  arrayOf,
  builtins,
  defineClass,
  each,
  inspecting,
  instanceOf,
  keeping,
  type Members,
  pure,
  throwing,
  value,
} from '../rows.ts';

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

const ENTRY: Flow = { instance: 'PerformanceEntry.prototype' };

const HISTOGRAM: Members = {
  ...each('count exceeds max mean min stddev', value('number')),
  percentile: throwing('number'),
  percentiles: value('object'),
  reset: pure('void'),
};

export const REPORTING: Table = {
  console: CONSOLE,
  'node:console': CONSOLE,
  performance: {
    members: {
      now: pure('number'),
      timeOrigin: value('number'),
      ...each('mark measure', inspecting(ENTRY)),
      ...each('clearMarks clearMeasures clearResourceTimings setResourceTimingBufferSize', pure('void')),
      ...each('getEntries getEntriesByName getEntriesByType', pure(arrayOf(ENTRY))),
      eventLoopUtilization: inspecting({ instance: 'node:perf_hooks.EventLoopUtilization' }),
      toJSON: pure('object'),
      timerify: keeping('object'),
    },
  },
  ...defineClass('PerformanceObserver', {
    construct: keeping(instanceOf('PerformanceObserver')),
    members: { observe: inspecting('void'), disconnect: pure('void'), takeRecords: pure(arrayOf(ENTRY)) },
  }),
  ...defineClass('PerformanceEntry', {
    members: {
      ...each('entryType name', value('string')),
      ...each('duration startTime', value('number')),
      toJSON: pure('object'),
    },
  }),
  'node:perf_hooks.EventLoopUtilization': { members: each('active idle utilization', value('number')) },
  'node:perf_hooks.IntervalHistogram': { members: { ...HISTOGRAM, ...each('disable enable', pure('boolean')) } },
  'node:perf_hooks.RecordableHistogram': {
    members: { ...HISTOGRAM, ...each('add record recordDelta', throwing('void')) },
  },
  'node:perf_hooks': {
    members: {
      ...builtins('performance PerformanceObserver'),
      createHistogram: inspecting({ instance: 'node:perf_hooks.RecordableHistogram' }),
      monitorEventLoopDelay: inspecting({ instance: 'node:perf_hooks.IntervalHistogram' }),
      constants: value('object'),
    },
  },
};
