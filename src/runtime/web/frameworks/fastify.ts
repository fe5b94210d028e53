/** Fastify 4 and 5, which announce each instance on a diagnostics channel. */
import type { Json } from '../../visit/request.ts';
import type { Route } from '../protocol.ts';
import type { Watch } from '../watch.ts';

const { subscribe } = process.getBuiltinModule('node:diagnostics_channel');

interface Schema {
  readonly type?: unknown;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly items?: Schema;
  readonly enum?: readonly Json[];
  readonly const?: Json;
  readonly minimum?: number;
  readonly minLength?: number;
  readonly format?: string;
}

interface Options {
  readonly method: string | readonly string[];
  readonly url: string;
  readonly schema?: { readonly body?: Schema; readonly querystring?: Schema; readonly query?: Schema };
}

interface Fastify {
  readonly addHook: (name: string, hook: (...args: never[]) => void) => void;
}

type Fields = NonNullable<Route['fields']>;

const FORMATS: Readonly<Record<string, string>> = {
  email: 'ada@example.test',
  date: '2020-01-02',
  'date-time': '2020-01-02T03:04:05Z',
  uri: 'http://example.test/',
  uuid: '00000000-0000-4000-8000-000000000000',
};
const MOST_DEPTH = 4;

export function watchFastify(watch: Watch): void {
  const routes: Route[] = [];
  watch.routeSources.push(() => routes);
  subscribe('fastify.initialization', (message) => {
    const { fastify } = message as { fastify: Fastify };
    fastify.addHook('onRoute', (options: Options) => void routes.push(...routesOf(options)));
    fastify.addHook('preValidation', (request: object, _: unknown, done: () => void) => {
      watch.sessions.holder = request;
      watch.containers?.watchIn(request);
      done();
    });
    fastify.addHook('onError', (_: unknown, __: unknown, error: unknown, done: () => void) => {
      watch.threw(error, 'handed');
      done();
    });
  });
}

/** No handler runs for a request that its schema refuses, so the schema gives the first one. */
function routesOf({ method, url, schema = {} }: Options): Route[] {
  const fields = [...fieldsOf('query', schema.querystring ?? schema.query), ...fieldsOf('body', schema.body)];
  return [method].flat().map((one) => ({ method: one, path: url, prefix: '', fields }));
}

function fieldsOf(place: 'query' | 'body', schema: Schema | undefined, name = '', depth = 0): Fields {
  if (!schema || depth > MOST_DEPTH) return [];
  const parts = schema.items ? { 0: schema.items } : schema.properties;
  if (!parts) return name ? (schema.enum ?? [sampleOf(schema)]).map((value) => ({ place, name, value })) : [];
  return Object.entries(parts).flatMap(([key, part]) =>
    fieldsOf(place, part, name ? `${name}[${key}]` : key, depth + 1),
  );
}

function sampleOf({ type, const: constant, minimum = 1, minLength, format = '' }: Schema): Json | undefined {
  if (constant !== undefined) return constant;
  if (type === 'integer' || type === 'number') return minimum;
  if (type === 'boolean') return true;
  if (type === 'object' || type === 'array') return type === 'array' ? [] : {};
  return FORMATS[format] ?? (minLength ? 'a'.repeat(Math.min(minLength, 1000)) : undefined);
}
