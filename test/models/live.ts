/** Real objects for the owners that only a running server, process or stream gives. All talk over loopback. */
import { createHook } from 'node:async_hooks';
import { spawn, spawnSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { channel, tracingChannel } from 'node:diagnostics_channel';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import http2 from 'node:http2';
import type { AddressInfo, Server } from 'node:net';
import { devNull } from 'node:os';
import { createHistogram, monitorEventLoopDelay } from 'node:perf_hooks';
import readline from 'node:readline';
import { PassThrough } from 'node:stream';
import { parse } from 'node:url';
import { Worker } from 'node:worker_threads';

export interface Live {
  readonly samples: Record<string, unknown>;
  readonly stop: () => unknown;
}

const HOST = '127.0.0.1';

export async function startSamples(): Promise<Live> {
  const parts = await Promise.all([exchange(), exchange2(), datagrams(), files(), children(), others()]);
  return {
    samples: Object.assign({}, ...parts.map(({ samples }) => samples)),
    stop: () => Promise.all(parts.map(({ stop }) => stop())),
  };
}

export async function listen(server: Server): Promise<string> {
  await once(server.listen(0, HOST), 'listening');
  return `http://${HOST}:${(server.address() as AddressInfo).port}`;
}

async function exchange(): Promise<Live> {
  const server = http.createServer();
  const request = http.get(await listen(server), { agent: false });
  const [served, response] = await once(server, 'request');
  response.end();
  const [answer] = await once(request, 'response');
  const samples = {
    'node:http.served': served,
    'node:http.answer': answer,
    'node:http.headers': served.headers,
    'node:http.ClientRequest.prototype': request,
  };
  return { samples, stop: () => server.close().closeAllConnections() };
}

async function exchange2(): Promise<Live> {
  const server = http2.createServer();
  const session = http2.connect(await listen(server));
  const stream = session.request();
  const [request, response] = await once(server, 'request');
  const samples = {
    'node:http2.Http2Server': server,
    'node:http2.Http2SecureServer': http2.createSecureServer(),
    'node:http2.Http2Session': request.stream.session,
    'node:http2.ClientHttp2Session': session,
    'node:http2.SessionState': session.state,
    'node:http2.Settings': session.localSettings,
    'node:http2.Http2Stream': stream,
    'node:http2.StreamState': stream.state,
    'node:http2.ServerHttp2Stream': request.stream,
    'node:http2.Http2ServerRequest.prototype': request,
    'node:http2.Http2ServerResponse.prototype': response,
  };
  return { samples, stop: () => [session.destroy(), server.close()] };
}

async function datagrams(): Promise<Live> {
  const socket = createSocket('udp4').bind(0, HOST);
  await once(socket, 'listening');
  return { samples: { 'node:dgram.AddressInfo': socket.address() }, stop: () => socket.close() };
}

async function files(): Promise<Live> {
  const handle = await fs.promises.open(devNull, 'r+');
  const dir = fs.opendirSync(import.meta.dirname);
  const watcher = fs.watch(import.meta.filename);
  const [reading, writing] = [fs.createReadStream(devNull), fs.createWriteStream(devNull)];
  const samples = {
    'node:fs/promises.FileHandle': handle,
    'node:fs/promises.read': await handle.read(),
    'node:fs/promises.written': await handle.write('a'),
    'node:fs.Dir.prototype': dir,
    'node:fs.Dirent.prototype': dir.readSync(),
    'node:fs.FSWatcher': watcher,
    'node:fs.ReadStream.prototype': reading,
    'node:fs.WriteStream.prototype': writing,
  };
  const all = [handle, dir, watcher, reading, writing];
  return { samples, stop: () => Promise.all(all.map((one) => one.close())) };
}

async function children(): Promise<Live> {
  const child = spawn(process.execPath, ['--version']);
  const worker = new Worker('', { eval: true });
  const { port1 } = new MessageChannel();
  await Promise.all([once(child, 'exit'), once(worker, 'exit')]);
  const samples = {
    'node:child_process.ChildProcess.prototype': child,
    'node:child_process.finished': spawnSync(process.execPath, ['--version']),
    'node:worker_threads.Worker.prototype': worker,
    'node:worker_threads.port': port1,
  };
  return { samples, stop: () => port1.close() };
}

async function others(): Promise<Live> {
  const [lines, promised] = [readline, readline.promises].map((one) => one.createInterface(new PassThrough()));
  const reader = new Blob(['a']).stream().getReader();
  const samples = {
    'node:readline.Interface.prototype': lines,
    'node:readline/promises.Interface.prototype': promised,
    'node:async_hooks.AsyncHook': createHook({}),
    'node:diagnostics_channel.Channel.prototype': channel('a'),
    'node:diagnostics_channel.TracingChannel': tracingChannel('a'),
    'node:perf_hooks.EventLoopUtilization': performance.eventLoopUtilization(),
    'node:perf_hooks.IntervalHistogram': monitorEventLoopDelay(),
    'node:perf_hooks.RecordableHistogram': createHistogram(),
    'node:url.parsed': parse('/a'),
    'process.memory': process.memoryUsage(),
    'process.times': process.cpuUsage(),
    'PerformanceEntry.prototype': performance.mark('a'),
    'MessageEvent.prototype': new MessageEvent('a'),
    'CustomEvent.prototype': new CustomEvent('a'),
    'TextEncoder.progress': new TextEncoder().encodeInto('a', new Uint8Array(1)),
    'ReadableStream.result': await reader.read(),
    'ReadableStreamDefaultReader.prototype': reader,
    'ReadableStreamBYOBReader.prototype': new ReadableStream({ type: 'bytes' }).getReader({ mode: 'byob' }),
    'WritableStreamDefaultWriter.prototype': new WritableStream().getWriter(),
    'CountQueuingStrategy.prototype': new CountQueuingStrategy({ highWaterMark: 1 }),
    'ByteLengthQueuingStrategy.prototype': new ByteLengthQueuingStrategy({ highWaterMark: 1 }),
  };
  return { samples, stop: () => [lines?.close(), promised?.close()] };
}
