/** Node's timers, with a time that passes only when the driver says so. */
type Callback = (...args: unknown[]) => unknown;

interface Task {
  readonly kind: 'timeout' | 'interval' | 'immediate';
  readonly delay: number;
  readonly run: () => void;
  due: number;
  isCleared: boolean;
}

/** An uncaught error need not be the end: a browser goes on, and so does Node with a handler. */
function surviving(callback: Callback, args: unknown[] = [], receiver?: object): () => void {
  return () => {
    try {
      callback.apply(receiver, args);
    } catch {
      // The debugger has seen it.
    }
  };
}

export class Clock {
  private readonly tasks = new Map<unknown, Task>();
  /** In the order in which they were armed. */
  private readonly pending = new Set<Task>();
  private now = 0;

  /** The queues of ticks and microtasks are the real ones, which are instant and keep their order. */
  readonly globals = {
    setTimeout: (callback: Callback, delay = 1, ...args: unknown[]) => this.add('timeout', callback, delay, args),
    setInterval: (callback: Callback, delay = 1, ...args: unknown[]) => this.add('interval', callback, delay, args),
    setImmediate: (callback: Callback, ...args: unknown[]) => this.add('immediate', callback, 0, args),
    clearTimeout: (handle: unknown) => this.clear(handle, false),
    clearInterval: (handle: unknown) => this.clear(handle, false),
    clearImmediate: (handle: unknown) => this.clear(handle, true),
    queueMicrotask: (callback: Callback) => queueMicrotask(surviving(callback)),
    process: { nextTick: (callback: Callback, ...args: unknown[]) => process.nextTick(surviving(callback, args)) },
  };

  get isIdle(): boolean {
    return this.pending.size === 0;
  }

  /** Runs one callback. Whether a timer is due before the next immediate depends on the machine, so the caller chooses. */
  fire(prefersImmediate: boolean): void {
    const immediate = [...this.pending].find(({ kind }) => kind === 'immediate');
    const [timer] = [...this.pending].filter(({ kind }) => kind !== 'immediate').sort((a, b) => a.due - b.due);
    const task = prefersImmediate ? (immediate ?? timer) : (timer ?? immediate);
    if (!task) return;
    this.now = Math.max(this.now, task.due);
    this.pending.delete(task);
    task.run();
    if (task.kind === 'interval') this.arm(task);
  }

  private add(kind: Task['kind'], callback: Callback, delay: number, args: unknown[]): object {
    const handle: object = {
      unref: () => handle,
      ...(kind !== 'immediate' && { refresh: () => (this.arm(task), handle) }),
    };
    const task = { kind, delay: Math.max(delay, 1), run: surviving(callback, args, handle), due: 0, isCleared: false };
    this.tasks.set(handle, task);
    this.arm(task);
    return handle;
  }

  private arm(task: Task): void {
    if (task.isCleared) return;
    task.due = task.kind === 'immediate' ? this.now : this.now + task.delay;
    this.pending.delete(task);
    this.pending.add(task);
  }

  private clear(handle: unknown, isImmediate: boolean): void {
    const task = this.tasks.get(handle);
    if (!task || (task.kind === 'immediate') !== isImmediate) return;
    task.isCleared = true;
    this.pending.delete(task);
  }
}
