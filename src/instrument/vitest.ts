/** For a test in a DOM, Vite refuses a setup file that really lies outside the project, as that of a linked package does. */
import { readFileSync } from 'node:fs';
import { attempt } from '../project/attempt.ts';

const SETUP_FILES = /\bsetupFiles['"]?\s*:\s*(?:\[[^\]]*|\S+)/g;
const PACKAGE = /(?<=['"`](?:(?:\.\.?\/)*node_modules\/)?)(?!node_modules)(?:@[\w.-]+\/)?\w[\w.-]*/g;

export const isViteConfig = (name: string): boolean => /^vite(?:st)?\..*[jt]s$/.test(name);

/** The names may also be those of folders of the project. */
export function setupPackagesOf(config: string): string[] {
  const lists = attempt(() => readFileSync(config, 'utf8'))?.match(SETUP_FILES) ?? [];
  return lists.flatMap((list) => list.match(PACKAGE) ?? []);
}
