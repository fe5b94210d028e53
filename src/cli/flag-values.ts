import { InvalidArgumentError } from 'commander';
import type { Shard } from '../pipeline/check-result.ts';
import { type CaptureChoices, PACKAGE_NAME, SECRET_NAME, STRATEGIES } from '../project/capture-config.ts';

export function parseWorkers(text: string): number {
  if (!/^\d{1,3}$/.test(text)) throw new InvalidArgumentError('It must be a whole number below 1000.');
  return Number(text);
}

export function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) throw new InvalidArgumentError('Write i/n, with i from 1 to n, as in 2/4.');
  return { index, count };
}

export function parseWhole(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It must be a whole number of at most nine digits.');
  return Number(text);
}

export function parseSeconds(text: string): number {
  if (!/^\d{1,6}(?:\.\d+)?$/.test(text) || Number(text) === 0)
    throw new InvalidArgumentError('It must be a number above 0.');
  return Number(text);
}

export function parseStrategy(text: string): CaptureChoices['copy'] {
  const strategy = /^\d{1,6}$/.test(text) ? Number(text) : STRATEGIES.find((name) => name === text);
  if (strategy === undefined) throw new InvalidArgumentError(`It must be ${STRATEGIES.join(', ')} or a whole number.`);
  return strategy;
}

export function parsePackage(text: string, earlier: readonly string[] = []): string[] {
  if (!PACKAGE_NAME.test(text)) throw new InvalidArgumentError('It must be the name of a package.');
  return [...earlier, text];
}

export function parseSecretName(text: string, earlier: readonly string[] = []): string[] {
  if (!SECRET_NAME.test(text)) throw new InvalidArgumentError('It must have a letter or a digit.');
  return [...earlier, text];
}

export function parseValue(
  text: string,
  earlier: ReadonlyMap<string, readonly string[]> = new Map(),
): Map<string, readonly string[]> {
  const [, name, value = ''] = /^([^=]+)=([^]*)$/.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write name=value, as in password=secret.');
  return new Map(earlier).set(name, [...(earlier.get(name) ?? []), value]);
}

export function parseHost(text: string, earlier: readonly string[] = []): string[] {
  if (!/^(?:[\w.-]+|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i.test(text))
    throw new InvalidArgumentError('It must be the name or the address of a host, without a scheme or a port.');
  return [...earlier, text];
}
