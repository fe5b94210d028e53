/** The work that needs the analysis. Tasks and their results are plain data, which can pass between threads. */
import type { CallRewriteTask } from '../../observe/calls/watch-run.ts';
import type { RewriteTask, Rewritten } from '../../observe/evidence/rewrite.ts';
import type { MutationRewriteTask } from '../../observe/mutations/rewrite.ts';
import type { ProbedFile, WebRewriteTask } from '../../observe/web/rewrite.ts';
import type { WindowsRewriteTask } from '../../observe/windows/rewrite.ts';
import type { CheckResult } from '../../rules/finding.ts';
import type { Target } from '../explain.ts';
import type { MutabilityTask, Study } from '../mutability-study.ts';
import { checkParcel, type ParcelOutcome, type ParcelTask } from '../units/check-parcel.ts';
import type { Studied, SubjectTask } from '../test-subject.ts';
import type { TriageResult } from '../triage/result.ts';
import type { Studied as StudiedWindows, WindowsTask } from '../windows/study.ts';
import type { Host } from './messages.ts';

export type Task =
  | ({ readonly kind: 'check' } & ParcelTask)
  | ({ readonly kind: 'rewrite' } & RewriteTask)
  | ({ readonly kind: 'mutability' } & MutabilityTask)
  | ({ readonly kind: 'rewrite-mutations' } & MutationRewriteTask)
  | ({ readonly kind: 'subject' } & SubjectTask)
  | ({ readonly kind: 'rewrite-calls' } & CallRewriteTask)
  | ({ readonly kind: 'rewrite-windows' } & WindowsRewriteTask)
  | ({ readonly kind: 'windows' } & WindowsTask)
  | ({ readonly kind: 'rewrite-web' } & WebRewriteTask)
  | { readonly kind: 'immutables'; readonly cwd: string }
  | { readonly kind: 'explain'; readonly target: Target }
  | { readonly kind: 'triage'; readonly output: string }
  | { readonly kind: 'print-ir'; readonly paths: readonly string[] };

export interface Results {
  check: ParcelOutcome;
  rewrite: Rewritten[];
  mutability: Study;
  'rewrite-mutations': Rewritten[];
  subject: Studied;
  'rewrite-calls': Rewritten[];
  'rewrite-windows': Rewritten[];
  windows: StudiedWindows;
  'rewrite-web': ProbedFile[];
  immutables: number;
  explain: CheckResult;
  triage: TriageResult;
  'print-ir': string;
}

export async function perform(task: Task, host: Host): Promise<Results[Task['kind']]> {
  const { onProgress } = host;
  switch (task.kind) {
    case 'check':
      return checkParcel(task, host);
    case 'rewrite':
      return (await import('../../observe/evidence/rewrite.ts')).rewriteAll(task);
    case 'mutability':
      return (await import('../mutability-study.ts')).studyProject({ ...task, onProgress });
    case 'rewrite-mutations':
      return (await import('../../observe/mutations/rewrite.ts')).rewriteAll(task);
    case 'subject':
      return (await import('../test-subject.ts')).studySubject({ ...task, onProgress });
    case 'rewrite-calls':
      return (await import('../../observe/calls/watch-run.ts')).rewriteAll(task);
    case 'rewrite-windows':
      return (await import('../../observe/windows/rewrite.ts')).rewriteAll(task);
    case 'windows':
      return (await import('../windows/study.ts')).studyWindows({ ...task, onProgress });
    case 'rewrite-web':
      return (await import('../../observe/web/rewrite.ts')).rewriteAll(task);
    case 'immutables':
      return (await import('../capture/immutables.ts')).saveImmutables({ ...task, onProgress });
    case 'explain':
      return (await import('../explain.ts')).explain(task.target, { onProgress });
    case 'triage':
      return (await import('../triage/triage.ts')).triage(task.output, { onProgress });
    case 'print-ir':
      return (await import('../print-ir.ts')).printIr({ paths: task.paths });
  }
}
