import type { Notice } from '../../../runtime/web/protocol.ts';

export type Refusal = Pick<Notice & { kind: 'refused' }, 'sort' | 'what'>;

export function hintFor({ sort, what }: Refusal): string {
  switch (sort) {
    case 'connection':
      return `the app was refused a connection to ${what}, which --allow-host allows`;
    case 'process':
      return `the app was refused the child process \`${what}\`, which --allow-child-process allows`;
    case 'write':
      return `the app was refused a change of ${what}, which lies outside its copy`;
  }
}
