/** SARIF 2.1.0, with each witness as a code flow. */
import { posix } from 'node:path';
import type * as sarif from 'sarif';
import type { CheckResult } from '../pipeline/check-result.ts';
import type { Finding, Location } from '../rules/finding.ts';
import { RULE_SUMMARIES } from './rule-summaries.ts';
import { isReport } from './verdicts.ts';
import { visible, visibleJson } from './visible.ts';

export interface Origin {
  /** The way from the root of the repository to the current folder. */
  readonly prefix: string;
  readonly version: string;
}

const SCHEMA = 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';
const RULE_IDS = Object.keys(RULE_SUMMARIES);

/** It has the reports alone, since viewers take every result for an alert. */
export function formatSarif(result: CheckResult, { prefix, version }: Origin): string {
  const run: sarif.Run = {
    tool: { driver: { name: 'nullius', semanticVersion: version, rules: Object.entries(RULE_SUMMARIES).map(ruleOf) } },
    columnKind: 'utf16CodeUnits',
    invocations: [{ executionSuccessful: true, toolExecutionNotifications: notificationsOf(result, prefix) }],
    results: result.findings.filter(isReport).map((report) => resultOf(report, prefix)),
  };
  const log: sarif.Log = { $schema: SCHEMA, version: '2.1.0', runs: [run] };
  return `${visibleJson(JSON.stringify(log, null, 2))}\n`;
}

function ruleOf([id, text]: [string, string]): sarif.ReportingDescriptor {
  return {
    id,
    shortDescription: { text },
    fullDescription: { text },
    help: { text },
    properties: { tags: ['correctness'] },
  };
}

function resultOf(report: Finding, prefix: string): sarif.Result {
  const { rule, verdict, reason, certainty, evidence, message, hint, trace, range, fingerprint } = report;
  const region = {
    startLine: range.start.line,
    startColumn: range.start.column,
    endLine: range.end.line,
    endColumn: range.end.column,
  };
  const steps = [...trace, { ...report, note: message }].map((step) => ({
    location: { ...locationOf(step, prefix), message: messageOf(step.note) },
  }));
  return {
    ruleId: rule,
    ruleIndex: RULE_IDS.indexOf(rule),
    level: verdict === 'confirmed' ? 'error' : 'warning',
    message: messageOf(hint === undefined ? message : `${message} ${hint}`),
    locations: [{ physicalLocation: { artifactLocation: artifactOf(report.file, prefix), region } }],
    partialFingerprints: { 'nullius/v1': fingerprint },
    codeFlows: [{ threadFlows: [{ locations: steps }] }],
    properties: { verdict, reason, certainty, evidence },
  };
}

function notificationsOf({ skipped, notices = [], warnings = [] }: CheckResult, prefix: string): sarif.Notification[] {
  const warning = (text: string, ...locations: sarif.Location[]): sarif.Notification => ({
    level: 'warning',
    message: messageOf(text),
    locations,
  });
  return [
    ...warnings.map((text) => warning(text)),
    ...notices.map((notice) => warning(notice.message, locationOf(notice, prefix))),
    ...skipped.map(({ file, reason }) =>
      warning(`skipped: ${reason}`, { physicalLocation: { artifactLocation: artifactOf(file, prefix) } }),
    ),
  ];
}

function locationOf({ file, line, column }: Location, prefix: string): sarif.Location {
  return {
    physicalLocation: { artifactLocation: artifactOf(file, prefix), region: { startLine: line, startColumn: column } },
  };
}

function artifactOf(file: string, prefix: string): sarif.ArtifactLocation {
  const names = posix.join(prefix, file).split('/');
  return {
    uri: names.map((name) => encodeURIComponent(name.replace(/\p{Surrogate}/gu, '\uFFFD'))).join('/'),
    uriBaseId: '%SRCROOT%',
  };
}

/** In a message, braces mark an argument, and `[text](target)` is a link. */
function messageOf(plain: string): sarif.Message {
  const text = visible(plain).replace(/[{}]/g, '$&$&');
  return { text: text.includes('](') ? text.replace(/[[\]\\]/g, '\\$&') : text };
}
