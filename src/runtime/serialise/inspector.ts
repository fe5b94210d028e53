/** What only the engine knows of a value. A session within the thread answers at once, opens no port, and runs none of the user's code. */
import type { Debugger, Runtime, Session } from 'node:inspector';

export interface Internals {
  /** By names such as `[[Scopes]]`. */
  readonly slots: ReadonlyMap<string, unknown>;
  /** In the order of their making, and so those of a base class first. */
  readonly privates: readonly (readonly [string, unknown])[];
}

interface Properties {
  readonly result: readonly Runtime.PropertyDescriptor[];
  readonly internalProperties?: readonly Runtime.InternalPropertyDescriptor[];
  readonly privateProperties?: readonly Runtime.InternalPropertyDescriptor[];
}

interface Answers {
  'Debugger.enable': object;
  'Debugger.getScriptSource': Debugger.GetScriptSourceReturnType;
  'Runtime.evaluate': Runtime.EvaluateReturnType;
  'Runtime.callFunctionOn': Runtime.CallFunctionOnReturnType;
  'Runtime.getProperties': Properties;
}

const KEY = 'nullius.inspected';

export class Inspector {
  /** By id, in the order of loading: the name of each script. */
  readonly scripts = new Map<string, string>();
  private readonly session: Session;
  /** Values pass between the two worlds through it. */
  private readonly box: { value?: unknown } = {};
  private readonly boxId: string | undefined;

  /** Throws where Node has no inspector, or may not use it. */
  constructor() {
    this.session = new (process.getBuiltinModule('node:inspector').Session)();
    this.session.connect();
    this.session.on('Debugger.scriptParsed', ({ params }) => this.scripts.set(params.scriptId, params.url));
    this.post('Debugger.enable', {});
    Reflect.set(process, Symbol.for(KEY), this.box);
    const expression = `process[Symbol.for("${KEY}")]`;
    this.boxId = this.post('Runtime.evaluate', { expression }).result.objectId;
    Reflect.deleteProperty(process, Symbol.for(KEY));
  }

  sourceOf(scriptId: string): string {
    return this.post('Debugger.getScriptSource', { scriptId }).scriptSource;
  }

  internalsOf(value: object): Internals {
    const found = this.propertiesOf(this.remoteIdOf(value));
    const slots = (found.internalProperties ?? []).filter(({ name }) => name !== '[[Prototype]]');
    const privates = (found.privateProperties ?? []).filter((field) => field.value);
    const all = [...slots, ...privates];
    const values = this.valuesOf(all);
    const pairs = all.map(({ name }, index) => [name, values[index]] as const);
    return { slots: new Map(pairs.slice(0, slots.length)), privates: pairs.slice(slots.length) };
  }

  close(): void {
    this.session.disconnect();
  }

  /** To list the box costs less than a call on it, for which the engine compiles a script. */
  private remoteIdOf(value: object): string | undefined {
    this.box.value = value;
    return this.propertiesOf(this.boxId).result[0]?.value?.objectId;
  }

  private propertiesOf(objectId: string | undefined): Properties {
    return this.post('Runtime.getProperties', { objectId, ownProperties: true });
  }

  private valuesOf(remotes: readonly Runtime.InternalPropertyDescriptor[]): unknown[] {
    const functionDeclaration = 'function (...values) { this.value = values; }';
    const request = { objectId: this.boxId, functionDeclaration, arguments: remotes.map(argumentOf) };
    this.post('Runtime.callFunctionOn', request);
    return this.box.value as unknown[];
  }

  private post<Method extends keyof Answers>(method: Method, params: object): Answers[Method] {
    const reply: { error?: Error | null; answer?: object } = {};
    this.session.post(method, params, (error, answer) => Object.assign(reply, { error, answer }));
    if (!reply.answer) throw reply.error ?? new Error(`the inspector did not answer ${method}`);
    return reply.answer as Answers[Method];
  }
}

function argumentOf({ value: remote }: Runtime.InternalPropertyDescriptor): Runtime.CallArgument {
  const { objectId, unserializableValue, value } = remote ?? {};
  return objectId ? { objectId } : unserializableValue ? { unserializableValue } : { value };
}
