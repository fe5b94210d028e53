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
import { CHILDREN } from './node/children.ts';
import { CRYPTO } from './node/crypto.ts';
import { DNS } from './node/dns.ts';
import { EVENTS } from './node/events.ts';
import { FILES } from './node/files.ts';
import { HTTP } from './node/http.ts';
import { HTTP2 } from './node/http2.ts';
import { MODULES } from './node/modules.ts';
import { NETWORK } from './node/network.ts';
import { PROCESSES } from './node/process.ts';
import { READLINE } from './node/readline.ts';
import { STREAMS } from './node/streams.ts';
import { TIMERS } from './node/timers.ts';
import { UTILITIES } from './node/util.ts';
import { CANVAS } from './web/canvas.ts';
import { WEB_DATA } from './web/data.ts';
import { DOM } from './web/dom.ts';
import { WEB_EVENTS } from './web/events.ts';
import { LISTS } from './web/lists.ts';
import { NODES } from './web/nodes.ts';
import { REPORTING } from './web/reporting.ts';
import { WEB_STREAMS } from './web/streams.ts';
import { URLS } from './web/url.ts';
import { WINDOW } from './web/window.ts';

/** What Node and browsers add to the language. */
export const PLATFORM_TABLES: readonly Table[] = [
  GLOBALS,
  TIMERS,
  ASSERT,
  BUFFERS,
  CRYPTO,
  EVENTS,
  FILES,
  MODULES,
  NETWORK,
  DNS,
  HTTP,
  HTTP2,
  PROCESSES,
  CHILDREN,
  READLINE,
  STREAMS,
  UTILITIES,
  WEB_DATA,
  WEB_STREAMS,
  NODES,
  LISTS,
  DOM,
  CANVAS,
  WINDOW,
  WEB_EVENTS,
  REPORTING,
  URLS,
];

export const TABLES: readonly Table[] = [
  ...PLATFORM_TABLES,
  OBJECTS,
  ARRAYS,
  TEXT,
  PRIMITIVES,
  COLLECTIONS,
  PROMISES,
  ERRORS,
  FORMATS,
  BINARY,
];
