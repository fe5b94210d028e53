/** What the user should know of an exploration, beside its failures. */
import type { App } from '../../testgen/web/app/app.ts';
import { hintFor } from '../../testgen/web/app/refusals.ts';
import type { Fault } from '../../testgen/web/oracle/fault.ts';
import { type Driver, TO_ANSWER } from '../../testgen/web/search/driver.ts';

const MOST_REFUSALS = 5;

export function remarksOn(driver: Driver, unrepeated: readonly Fault[], hasReset: boolean): string[] {
  const { app } = driver.parts;
  return [
    ...onRestart(app),
    ...onPorts(app),
    ...onSources(driver),
    ...onRefusals(app),
    ...(hasReset ? [] : onStores(driver)),
    ...onUnrepeated(unrepeated),
  ];
}

function onRestart({ restartFailure }: App): string[] {
  if (!restartFailure) return [];
  const { message, quoted } = restartFailure;
  const lines = quoted.split('\n');
  const telling = lines.findLast((line) => /^\w*Error\b/.test(line)) ?? lines.at(-1);
  return [`the app did not start again, so the work ended early: ${message} ${telling}`.trimEnd()];
}

function onPorts({ ignoresPort, port }: App): string[] {
  if (!ignoresPort) return [];
  return [`no server listened on the port in PORT, so the app's first one was explored, on port ${port}`];
}

function onSources({ parts: { sources, stage } }: Driver): string[] {
  if (sources.covered.size > 0 || stage.counts.starts === 0) return [];
  return [
    'the app ran none of the sources, so there were no path constraints; if it runs a build of them, build in the command',
  ];
}

function onRefusals({ refusals }: App): string[] {
  const hints = [...refusals.values()].map((one) => `${hintFor(one)}; what failed for that reason is not reported`);
  if (hints.length <= MOST_REFUSALS) return hints;
  return [...hints.slice(0, MOST_REFUSALS), `and ${hints.length - MOST_REFUSALS} more refusals`];
}

function onStores({ localPorts, parts: { app } }: Driver): string[] {
  const ports = [...localPorts].filter((port) => !app.ports.has(port)).join(', ');
  if (!ports) return [];
  return [
    `the app used port ${ports} of this machine; what the requests changed there stays, unless --reset puts it back`,
  ];
}

function onUnrepeated(faults: readonly Fault[]): string[] {
  const slow = placesOf(faults.filter(({ kind, place }) => kind === 'hang' && place));
  const lost = placesOf(faults.filter(({ kind }) => kind !== 'hang'));
  return [
    ...(lost ? [`left out, since a fresh process did not fail there again: ${lost}`] : []),
    ...(slow ? [`the search did not go on from answers that took over ${TO_ANSWER / 1000} s: ${slow}`] : []),
  ];
}

const placesOf = (faults: readonly Fault[]): string =>
  faults.map(({ place, message }) => (place ? `${place.file}:${place.line}` : message)).join(', ');
