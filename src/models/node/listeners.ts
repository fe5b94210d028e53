/** The arguments that Node's own emitters may pass to a listener as null or undefined. */

export interface ListenerArgument {
  /** The emitter, as the tables name it. */
  readonly owner: string;
  readonly index: number;
  readonly kinds: 'null' | 'undefined';
  /** Completes "the argument is null …". */
  readonly when: string;
}

function endOf(owner: string): ListenerArgument[] {
  return [
    { owner, index: 0, kinds: 'null', when: 'when a signal ended the process' },
    { owner, index: 1, kinds: 'null', when: 'when the process ended by itself' },
  ];
}

const CHILD = 'node:child_process.ChildProcess.prototype';
const SOCKET = 'node:net.Socket.prototype';

export const LISTENER_ARGUMENTS: ReadonlyMap<string, readonly ListenerArgument[]> = new Map<string, ListenerArgument[]>(
  [
    ['exit', endOf(CHILD)],
    ['close', endOf(CHILD)],
    [
      'message',
      [CHILD, 'process'].map((owner) => ({
        owner,
        index: 1,
        kinds: 'undefined',
        when: 'when no handle was sent along',
      })),
    ],
    [
      'goaway',
      [{ owner: 'node:http2.Http2Session', index: 2, kinds: 'undefined', when: 'when the frame has no data' }],
    ],
    [
      'drop',
      [{ owner: 'node:net.Server.prototype', index: 0, kinds: 'undefined', when: 'when the server is not for TCP' }],
    ],
    [
      'lookup',
      [
        { owner: SOCKET, index: 0, kinds: 'null', when: 'when the name was found' },
        { owner: SOCKET, index: 1, kinds: 'undefined', when: 'when the name was not found' },
        { owner: SOCKET, index: 2, kinds: 'undefined', when: 'when the name was not found' },
      ],
    ],
    [
      'change',
      [{ owner: 'node:fs.FSWatcher', index: 1, kinds: 'null', when: 'when the system does not name the file' }],
    ],
  ],
);

/** An event's name does not tell its emitter: check `owner` unless the name is as telling as `goaway`. */
export function optionalListenerArguments(event: string): readonly ListenerArgument[] {
  return LISTENER_ARGUMENTS.get(event) ?? [];
}
