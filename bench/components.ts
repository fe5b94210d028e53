/** Generated projects of any size. Their components share nothing, so the cost of each should not depend on the others. */
export function projectOf(size: number): Record<string, string> {
  const ids = Array.from({ length: size }, (_, id) => id);
  return {
    'package.json': JSON.stringify({ name: 'components', type: 'module', exports: './index.js' }),
    'index.js': ids.map((id) => `export { Client${id}, Sink${id} } from './component${id}.js';\n`).join(''),
    ...Object.fromEntries(ids.map((id) => [`component${id}.js`, componentOf(id)])),
  };
}

const componentOf = (id: number): string =>
  ["import { Writable } from 'node:stream';\n", clientOf(id), sinkOf(id)].join('\n');

const clientOf = (id: number): string => `export class Client${id} {
  constructor() {
    this.closed${id} = false;
    this.socket${id} = { sent: 0 };
    this.pulse${id} = { beats: 0 };
    this.timer${id} = setTimeout(() => {
      this.pulse${id}.beats += 1;
    }, 1000);
  }

  async send(ready) {
    await ready;
    if (this.closed${id}) return;
    this.socket${id}.sent += 1;
  }

  close() {
    clearTimeout(this.timer${id});
    this.pulse${id} = null;
    this.closed${id} = true;
    this.socket${id} = null;
  }
}
`;

const sinkOf = (id: number): string => `export class Sink${id} extends Writable {
  constructor() {
    super();
    this.file${id} = null;
  }

  _construct(done) {
    this.file${id} = { writes: 0 };
    done();
  }

  _write(chunk, encoding, done) {
    this.file${id}.writes += 1;
    done();
  }
}
`;
