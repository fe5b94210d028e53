/** The functions that start and end the registration of a callback, by the last part of their names. */
const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));

export const LISTENING = words('on once addListener prependListener prependOnceListener addEventListener');
export const REMOVING = words('off removeListener removeEventListener');

export const ONE_SHOT = words(
  'setTimeout setImmediate requestAnimationFrame queueMicrotask nextTick then catch finally once prependOnceListener',
);

/** A handle is good only within its family: `clearTimeout` ends an interval, and no immediate. */
export const TIMERS: ReadonlyMap<string, string> = new Map([
  ['setTimeout', 'timer'],
  ['setInterval', 'timer'],
  ['setImmediate', 'immediate'],
  ['requestAnimationFrame', 'frame'],
]);

export const CANCELLERS: ReadonlyMap<string, string> = new Map([
  ['clearTimeout', 'timer'],
  ['clearInterval', 'timer'],
  ['clearImmediate', 'immediate'],
  ['cancelAnimationFrame', 'frame'],
  ['abort', 'signal'],
  ['removeEventListener', 'listener'],
]);

/** These throw only if the callback that they are given is no function. */
export const REGISTERING = words(
  `setTimeout setInterval setImmediate requestAnimationFrame queueMicrotask nextTick then catch finally useEffect useLayoutEffect useInsertionEffect ${[...LISTENING].join(' ')}`,
);

/** These neither throw nor run code, whatever they are given. */
export const HARMLESS =
  /^(?:.*\.)?(?:clear(?:Timeout|Interval|Immediate)|cancelAnimationFrame)$|^(?:Map|Set)\.prototype\.(?:get|set|add|has|delete|clear)$|^(?:Date\.now|Array\.isArray|Math\.random)$/;
