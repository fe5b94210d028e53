import { ARRAYS } from './core/array.ts';
import { BINARY } from './core/binary.ts';
import { COLLECTIONS } from './core/collections.ts';
import { ERRORS } from './core/errors.ts';
import { FORMATS } from './core/formats.ts';
import { OBJECTS } from './core/object.ts';
import { PRIMITIVES } from './core/primitives.ts';
import { PROMISES } from './core/promise.ts';
import { TEXT } from './core/text.ts';
import { GLOBALS } from './globals.ts';
import type { Table } from './model.ts';
import { ASSERT } from './node/assert.ts';
import { BUFFERS } from './node/buffer.ts';
import { CRYPTO } from './node/crypto.ts';
import { EVENTS } from './node/events.ts';
import { FILES } from './node/files.ts';
import { MODULES } from './node/modules.ts';
import { NETWORK } from './node/network.ts';
import { PROCESSES } from './node/process.ts';
import { STREAMS } from './node/streams.ts';
import { TIMERS } from './node/timers.ts';
import { UTILITIES } from './node/util.ts';
import { WEB_DATA } from './web/data.ts';
import { DOM } from './web/dom.ts';
import { WEB_EVENTS } from './web/events.ts';
import { REPORTING } from './web/reporting.ts';
import { URLS } from './web/url.ts';

export const TABLES: readonly Table[] = [
  GLOBALS,
  OBJECTS,
  ARRAYS,
  TEXT,
  PRIMITIVES,
  COLLECTIONS,
  PROMISES,
  ERRORS,
  FORMATS,
  BINARY,
  TIMERS,
  ASSERT,
  BUFFERS,
  CRYPTO,
  EVENTS,
  FILES,
  MODULES,
  NETWORK,
  PROCESSES,
  STREAMS,
  UTILITIES,
  WEB_DATA,
  DOM,
  WEB_EVENTS,
  REPORTING,
  URLS,
];
