/** A client of the language server, as an editor is one. */
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { EventEmitter, on, once } from 'node:events';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as lsp from 'vscode-languageserver/node';

export class Editor {
  readonly connection: lsp.ProtocolConnection;
  /** What the server has asked to be shown. */
  readonly messages: string[] = [];
  private readonly server: ChildProcessWithoutNullStreams;
  private readonly events = new EventEmitter();
  private readonly versions = new Map<string, number>();

  constructor(
    bin: string,
    private readonly root: string,
  ) {
    this.server = spawn(process.execPath, [bin, 'lsp', '--stdio'], { cwd: root });
    this.connection = lsp.createProtocolConnection(this.server.stdout, this.server.stdin);
    this.connection.onNotification(
      lsp.PublishDiagnosticsNotification.type,
      (params) => void this.events.emit(params.uri, params),
    );
    this.connection.onNotification(lsp.ShowMessageNotification.type, ({ message }) => void this.messages.push(message));
    this.connection.listen();
  }

  async start(): Promise<lsp.InitializeResult> {
    const params = { processId: process.pid, rootUri: this.uriOf('.'), capabilities: {} };
    const result = await this.connection.sendRequest(lsp.InitializeRequest.type, params);
    await this.connection.sendNotification(lsp.InitializedNotification.type, {});
    return result;
  }

  uriOf(name: string): string {
    return pathToFileURL(resolve(this.root, name)).href;
  }

  /** Opens a file with a text, or gives an open one a new text. Resolves with the first diagnostics for that. */
  async write(name: string, text: string): Promise<lsp.Diagnostic[]> {
    const uri = this.uriOf(name);
    const version = (this.versions.get(uri) ?? 0) + 1;
    this.versions.set(uri, version);
    const next = this.published(name, (params) => params.version === version);
    if (version === 1)
      await this.connection.sendNotification(lsp.DidOpenTextDocumentNotification.type, {
        textDocument: { uri, version, text, languageId: '' },
      });
    else
      await this.connection.sendNotification(lsp.DidChangeTextDocumentNotification.type, {
        textDocument: { uri, version },
        contentChanges: [{ text }],
      });
    return next;
  }

  /** The next diagnostics of a file that pass a test. */
  async published(
    name: string,
    isWanted: (params: lsp.PublishDiagnosticsParams) => boolean = () => true,
  ): Promise<lsp.Diagnostic[]> {
    for await (const [params] of on(this.events, this.uriOf(name)) as AsyncIterable<[lsp.PublishDiagnosticsParams]>) {
      if (isWanted(params)) return params.diagnostics;
    }
    return [];
  }

  /** It is answered when the whole program has been checked. Lines and characters start at 0. */
  async hover(name: string, line: number, character: number): Promise<string | undefined> {
    const params = { textDocument: { uri: this.uriOf(name) }, position: { line, character } };
    const hover = await this.connection.sendRequest(lsp.HoverRequest.type, params);
    return (hover?.contents as lsp.MarkupContent | undefined)?.value;
  }

  /** Gives the server's exit status. */
  async quit(): Promise<unknown> {
    const exit = once(this.server, 'exit');
    await this.connection.sendRequest(lsp.ShutdownRequest.type);
    await this.connection.sendNotification(lsp.ExitNotification.type);
    const [status] = (await exit) as unknown[];
    this.connection.dispose();
    return status;
  }
}
