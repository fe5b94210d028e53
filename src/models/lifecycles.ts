/**
 * The orders in which frameworks call their hooks, after section 5 of "Selective Control-Flow Abstraction via Jumping". A
 * missing edge gives a false proof, so each graph also has the orders that come about only on failure or in development.
 */
export const START = 'constructor';

export interface Lifecycle {
  /** Classes that have it, with their heirs: a built-in's owner, a name of the project's, or `package:Export`. */
  readonly classes: readonly string[];
  /** By hook: the hooks that may come next. A hook that an object lacks is passed over. */
  readonly order: Readonly<Record<string, readonly string[]>>;
  /** The hooks that also run when the one before has failed, or has not ended. */
  readonly afterFailure: readonly string[];
  /** The hooks that may come at any time, and often come before all others. */
  readonly early?: readonly string[];
  /** By hook: the parameter that it calls when it has ended. */
  readonly done?: Readonly<Record<string, number>>;
  /** A hook may start while another is under way. */
  readonly mayNest?: boolean;
  /** An option of the constructor that takes the place of a hook. */
  readonly replacedBy?: string;
  /** A user has declared it, so it also holds where the project itself is the framework. */
  readonly isDeclared?: boolean;
}

const words = (text: string): string[] => text.split(' ');

/** From lines such as `a b > c d`: each of `c` and `d` may follow each of `a` and `b`. */
function orderOf(...lines: string[]): Lifecycle['order'] {
  const order: Record<string, string[]> = Object.create(null);
  for (const line of lines) {
    const [before = '', after = ''] = line.split(' > ');
    for (const hook of words(before)) order[hook] = [...(order[hook] ?? []), ...words(after)];
  }
  return order;
}

const WORKING = '_read _write _writev _transform _final _flush';

const STREAM: Lifecycle = {
  classes: words('Readable Writable Duplex Transform PassThrough').map((name) => `node:stream.${name}`),
  order: orderOf(`${START} > _construct`, `_construct ${WORKING} > ${WORKING} _destroy`),
  afterFailure: ['_destroy'],
  done: { _construct: 0 },
  replacedBy: 'construct',
};

const ELEMENT: Lifecycle = {
  classes: ['HTMLElement', 'lit:LitElement'],
  order: orderOf(`${START} disconnectedCallback > connectedCallback`, 'connectedCallback > disconnectedCallback'),
  afterFailure: ['connectedCallback', 'disconnectedCallback'],
  early: ['attributeChangedCallback'],
  mayNest: true,
};

/** Strict mode and suspense unmount a component and mount it again, and it may render at any time. */
const REACT: Lifecycle = {
  classes: ['react:Component', 'react:PureComponent'],
  order: orderOf(
    `${START} componentWillUnmount > componentDidMount`,
    'componentDidMount componentDidUpdate > componentDidUpdate componentWillUnmount',
    'componentWillUnmount > componentWillUnmount',
  ),
  afterFailure: ['componentDidMount', 'componentWillUnmount'],
  early: ['render'],
};

const VUE_LIVE = 'beforeMount mounted beforeUpdate updated activated deactivated';
const VUE_ENDS = 'beforeUnmount beforeDestroy unmounted destroyed';

/**
 * Vue logs what a hook throws and goes on. `mounted` is queued, so an update or the end may overtake it. `data` runs after
 * `beforeCreate`, which is therefore left out.
 */
const VUE: Lifecycle = {
  classes: ['vue:defineComponent'],
  order: orderOf(`${START} > created`, `created ${VUE_LIVE} ${VUE_ENDS} > ${VUE_LIVE} ${VUE_ENDS}`),
  afterFailure: words(`${VUE_LIVE} ${VUE_ENDS}`),
};

/** A component may be destroyed before or while it is first checked, so `ngOnDestroy` has no place in the order. The checks go on after a throw. */
const ANGULAR: Lifecycle = {
  classes: words('Component Directive Injectable Pipe').map((name) => `@angular/core:${name}`),
  order: orderOf(`${START} > ngOnInit`, 'ngOnInit > ngAfterContentInit', 'ngAfterContentInit > ngAfterViewInit'),
  afterFailure: words('ngAfterContentInit ngAfterViewInit'),
  early: ['ngOnChanges'],
};

export const LIFECYCLES: readonly Lifecycle[] = [STREAM, ELEMENT, REACT, VUE, ANGULAR];

/** Here the hooks are the listeners of events, and `classes` are the functions that make the emitter. */
export const EMITTER_LIFECYCLES: readonly Lifecycle[] = [
  {
    classes: words('net.connect net.createConnection').map((name) => `node:${name}`),
    order: orderOf(`${START} > connect error close`, 'connect data end > data end error close', 'error > close'),
    afterFailure: [],
    early: ['error', 'close'],
  },
  {
    classes: words('net http https').map((name) => `node:${name}.createServer`),
    order: orderOf(`${START} > listening`, 'listening connection request > listening connection request'),
    afterFailure: [],
    early: ['error'],
  },
];
