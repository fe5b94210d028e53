/** What `capture --analyse` leaves for the processes that are captured later. */
import { join } from 'node:path';
import type { Choice } from '../../observe/crashes/place-probes.ts';

/** By the digest of a file's text. */
export type Immutables = Readonly<Record<string, Choice['immutable']>>;

export const immutablesFile = (root: string): string => join(root, '.nullius', 'immutable.json');
