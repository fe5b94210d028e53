import { basename, dirname, join } from 'node:path';
import type { Disk } from './disk.ts';
import { isSource, stemOf } from './file-kinds.ts';

/** `maybe-test` is for a name that product code also goes by, such as `src/commands/test.js`. */
export type TestKind = 'test' | 'maybe-test';

const TEST_FOLDER = /^__(?:tests?|mocks?|fixtures?|snapshots|testfixtures)__$/;
const USUAL_TEST_FOLDER = /^(?:tests?|specs?|e2e|cypress|test-d)$/;
const FIXTURE_FOLDER = /^(?:fixtures?|test-?fixtures|test-?data)$/;
const TEST_FILE = /\.(?:test|tests|spec|test-d|e2e|e2e-spec|cy)\./;
const USUAL_TEST_FILE = /^(?:tests?|spec)$|^test[-_]|[-_](?:tests?|spec)$/;
const TEST_CALL = /^[ \t]*(?:describe|it|test|suite)(?:\.\w+)*\s*\(\s*['"`]/m;
const TEST_IMPORT =
  /(?:from|require\()\s*['"](?:(?:node:|bun:)test|(?:node:)?assert|vitest|mocha|chai|should|sinon|tape?|ava|uvu|@jest|@testing-library|@playwright)['"/]/;
const SEARCH_DEPTH = 3;

export function testKindOfFolder(disk: Disk, folder: string, root: string): TestKind | undefined {
  const name = basename(folder);
  if (TEST_FOLDER.test(name)) return 'test';
  if (FIXTURE_FOLDER.test(name)) return 'maybe-test';
  if (!USUAL_TEST_FOLDER.test(name)) return undefined;
  if (dirname(folder) === root) return /^(?:tests?|test-d)$/.test(name) ? 'test' : 'maybe-test';
  const isPackage = disk.isFile(join(folder, 'package.json'));
  return !isPackage && holdsTests(disk, folder, SEARCH_DEPTH) ? 'maybe-test' : undefined;
}

export function testKindOfFile(disk: Disk, file: string, root: string): TestKind | undefined {
  const name = basename(file);
  if (TEST_FILE.test(name)) return 'test';
  const stem = stemOf(name);
  if (dirname(file) === root && /^tests?$/.test(stem)) return 'test';
  return USUAL_TEST_FILE.test(stem) && readsLikeTest(disk.text(file)) ? 'maybe-test' : undefined;
}

function holdsTests(disk: Disk, folder: string, depth: number): boolean {
  return disk.children(folder).some((child) => {
    const path = join(folder, child.name);
    if (child.isDirectory()) return depth > 1 && holdsTests(disk, path, depth - 1);
    return isSource(path) && (TEST_FILE.test(child.name) || readsLikeTest(disk.text(path)));
  });
}

function readsLikeTest(text: string): boolean {
  return TEST_CALL.test(text) || TEST_IMPORT.test(text);
}
