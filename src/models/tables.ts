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
import { TIMERS } from './node/timers.ts';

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
];
