/** The names by which programs say that something ends. They serve for reports, never for proofs. */
const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));

/** A class with one of these is short-lived. `@` begins the name of a symbol. */
export const TEAR_DOWNS = words(
  'close destroy dispose @Symbol.dispose @Symbol.asyncDispose disconnect shutdown unsubscribe unmount teardown tearDown terminate ' +
    '_destroy disconnectedCallback componentWillUnmount ngOnDestroy beforeUnmount beforeDestroy unmounted destroyed',
);

/** Beside such a method, the tear-down only closes a menu or leaves a topic. */
export const REVERSING: ReadonlyMap<string, RegExp> = new Map([
  ['close', /^toggle/],
  ['unsubscribe', /^subscribe$/],
]);

/** A method with such a first parameter ends one of many things that its object keeps. */
export const NAMING = /^(?:s?id|key|name|topic|req(?:uest)?)s?$|[a-z](?:Id|Key|Name)s?$/;

/** These end an object that is short-lived anyway, but mean other things too. */
export const LESSER_TEAR_DOWNS = words('cleanup cleanUp release detach remove unregister free kill end _final _flush');

/** The first hooks of frameworks that create and drop instances, whether or not the class has the last one. */
export const MOUNTING_HOOKS: ReadonlyMap<string, string> = new Map([
  ['componentDidMount', 'componentWillUnmount'],
  ['connectedCallback', 'disconnectedCallback'],
  ['ngOnInit', 'ngOnDestroy'],
  ['ngAfterViewInit', 'ngOnDestroy'],
]);

/** Frameworks call these once, and so do most programs what they name so. */
export const SETTING_UP = /^(?:_construct|main)$|init|setup|bootstrap/i;

/** The events of a page that come once. */
export const LOADING = words('DOMContentLoaded load');

/** A tear-down function that one of these methods returns ends the whole object. */
export const STARTING = words('mount activate attach connect start');

/** These run their callback once for each component or subscriber, and call what it returns at the end. */
export const EFFECTS = words('useEffect useLayoutEffect useInsertionEffect onMount onMounted $effect Observable');

export const SUBSCRIBING = /^(?:subscribe|mount|listen|watch|observe|register|attach|track|on[A-Z]|add\w*Listener$)/;
/** What such a function returns handles an event, though it may close things. */
export const HANDLER_MAKING = /(?:Handler|Listener|Callback)$/;
export const UNDOING =
  /^(?:un(?:sub|listen|watch|mount|register|observe|bind)|dispose|clean|tear|stop|off$|destroy|close|cancel|remove|detach)/i;

export const UNLISTENING = words(
  'off un removeListener removeEventListener removeAllListeners offAll unsubscribe unbind unlisten clearListeners',
);

/** With these a program shows that it owns an emitter, or expects it to end. */
export const ENDING = words('close destroy dispose disconnect end terminate kill abort remove shutdown stop');
export const LAST_EVENTS = words('close end finish exit disconnect destroy dispose');

/** These mostly never come, or only as the process ends, so `once` does not take their listeners off. */
export const RARE_EVENTS = words(
  'abort exit beforeExit SIGINT SIGTERM SIGHUP uncaughtException unhandledRejection beforeunload unload',
);

/** The events whose listeners get a request, a response or a socket. */
export const ARRIVALS = words('request connection secureConnection upgrade');
export const SERVERS = words('createServer createSecureServer');
export const REQUEST = /^_?req(?:uest)?$/;
export const RESPONSE = /^_?(?:res(?:ponse)?|reply)$/;
