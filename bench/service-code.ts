/** The code of the generated services. Some names are the same in all features, as in real projects, and some are not. */

export const CORE = `export interface Request {
  readonly params: Record<string, string>;
  readonly body: { name: string; tags?: string[] };
  readonly user?: { id: string; roles: string[] };
}

export interface Connection {
  query(text: string, values: unknown[]): Promise<{ rows: unknown[] }>;
  close(): void;
}

export class Failure extends Error {
  status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export function required<T>(value: T | null | undefined, name: string): T {
  if (value === null || value === undefined) throw new Failure(404, \`there is no \${name}\`);
  return value;
}

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}
`;

/** The files of one feature, which links its records to those of the feature `other`. */
export function featureOf(id: number, other: number, core: string): Record<string, string> {
  return {
    'model.ts': modelOf(id),
    'store.ts': storeOf(id, core),
    'logic.ts': logicOf(id, other, core),
    'routes.ts': routesOf(id, core),
  };
}

const modelOf = (id: number): string => `export interface Item${id} {
  id: string;
  name: string;
  tags: string[];
  parent: Item${id} | null;
  detail${id}: { total: number; note?: string };
}

export function newItem${id}(id: string, name: string, tags: string[] = []): Item${id} {
  return { id, name: name.trim(), tags, parent: null, detail${id}: { total: 0 } };
}

export function pathOf${id}(item: Item${id}): string {
  const names: string[] = [];
  for (let step: Item${id} | null = item; step; step = step.parent) {
    names.unshift(step.name);
  }
  return names.join('/');
}

export function describe${id}(item: Item${id} | undefined): string {
  if (item === undefined) return 'nothing';
  const note = item.detail${id}.note?.trim() ?? '';
  switch (item.tags.length) {
    case 0:
      return item.name;
    case 1:
      return \`\${item.name} (\${item.tags.join()})\`;
    default:
      return \`\${pathOf${id}(item)} \${note}\`;
  }
}
`;

const storeOf = (id: number, core: string): string => `import { type Connection, Failure } from '${core}';
import type { Item${id} } from './model.ts';

export class Store${id} {
  private readonly items = new Map<string, Item${id}>();
  private readonly listeners: ((item: Item${id}) => void)[] = [];
  private connection: Connection | null = null;
  private last${id}: Item${id} | undefined;

  open(connection: Connection): void {
    this.connection = connection;
  }

  close(): void {
    if (this.connection) this.connection.close();
    this.connection = null;
  }

  watch(listener: (item: Item${id}) => void): void {
    this.listeners.push(listener);
  }

  find(id: string): Item${id} | undefined {
    if (this.last${id} && this.last${id}.id === id) return this.last${id};
    return this.items.get(id);
  }

  all(): Item${id}[] {
    return [...this.items.values()].sort((a, b) => a.name.localeCompare(b.name));
  }

  async save(item: Item${id}): Promise<number> {
    const { connection } = this;
    if (!connection) throw new Failure(503, 'the store is closed');
    const result = await connection.query('insert into items${id}', [item.id, item.name]);
    this.items.set(item.id, item);
    this.last${id} = item;
    for (const listener of this.listeners) listener(item);
    return result.rows.length;
  }
}
`;

const logicOf = (id: number, other: number, core: string): string => `import { groupBy, required } from '${core}';
import { describe${other} as describeLink, newItem${other} as newLink } from '../feature${other}/model.ts';
import { type Item${id}, newItem${id} } from './model.ts';
import type { Store${id} } from './store.ts';

export async function create${id}(store: Store${id}, name: string, tags?: string[], parentId?: string) {
  const item = newItem${id}(\`\${name}-${id}\`, name, tags);
  if (parentId !== undefined) {
    item.parent = required(store.find(parentId), 'parent');
    item.parent.detail${id}.total += 1;
  }
  item.detail${id}.note = describeLink(newLink(item.id, name));
  try {
    await store.save(item);
  } catch (error) {
    if (item.parent) item.parent.detail${id}.total -= 1;
    throw error;
  }
  return item;
}

export function largest${id}(items: Item${id}[]): string {
  let best: Item${id} | null = null;
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    if (best === null || item.detail${id}.total > best.detail${id}.total) best = item;
  }
  return best ? best.name : '';
}

export function summary${id}(store: Store${id}): Record<string, string> {
  const groups = groupBy(store.all(), (item) => item.parent?.name ?? 'top');
  const summary: Record<string, string> = {};
  for (const [name, items] of groups) {
    summary[name] = largest${id}(items.filter((item) => item.tags.length > 0));
  }
  return summary;
}
`;

const routesOf = (
  id: number,
  core: string,
): string => `import { type Connection, Failure, type Request } from '${core}';
import { create${id}, summary${id} } from './logic.ts';
import { describe${id} } from './model.ts';
import { Store${id} } from './store.ts';

export function routes${id}(connection: Connection, options: { log?: (line: string) => void } = {}) {
  const store = new Store${id}();
  let timer: ReturnType<typeof setTimeout> | null = null;
  store.open(connection);
  store.watch((item) => {
    if (timer) clearTimeout(timer);
    timer = setTimeout(() => options.log?.(describe${id}(item)), 100);
  });

  function authorise({ user }: Request, role: string): string {
    if (!user || !user.roles.includes(role)) throw new Failure(403, 'forbidden');
    return user.id;
  }

  return {
    get(request: Request) {
      const item = store.find(request.params.id);
      return { status: item ? 200 : 404, text: describe${id}(item) };
    },
    async post(request: Request) {
      const owner = authorise(request, 'writer');
      const { name, tags } = request.body;
      const item = await create${id}(store, name, tags, request.params.parent);
      return { status: 201, text: \`\${owner} \${item.id}\` };
    },
    list(request: Request) {
      authorise(request, 'reader');
      return { status: 200, text: JSON.stringify(summary${id}(store)) };
    },
    stop() {
      if (timer) clearTimeout(timer);
      timer = null;
      store.close();
    },
  };
}
`;
