/** The language server: the protocol, and which project each open file belongs to. */
import {
  CodeActionKind,
  type Connection,
  createConnection,
  DidChangeWatchedFilesNotification,
  type InitializeResult,
  MessageType,
  ShowMessageNotification,
  TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { cached } from '../ir/collections.ts';
import { Workbench } from '../pipeline/live/workbench.ts';
import { Pool } from '../pipeline/threads/pool.ts';
import { isSource } from '../project/file-kinds.ts';
import { isInside, slashed } from '../project/paths.ts';
import { UsageError } from '../project/usage-error.ts';
import { visible } from '../report/visible.ts';
import { diagnosticsOf, type Where } from './diagnostics.ts';
import { hoverAt } from './hover.ts';
import { OpenFile } from './open-file.ts';
import { ProjectSession } from './project-session.ts';
import { quickFixesIn } from './quick-fix.ts';
import { pathOf, rootOf } from './roots.ts';

const CAPABILITIES: InitializeResult['capabilities'] = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
};
const WATCHED = '**/*.{js,mjs,cjs,jsx,ts,mts,cts,tsx,vue,svelte,json,jsonl}';
/** What tools write all the time. */
const UNREAD = /\/(?:node_modules|\.[^/]+)\//;

export function serve(version: string): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const server = new Server(connection);
  let canWatch = false;
  connection.onInitialize(({ capabilities }) => {
    canWatch = capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration === true;
    return { capabilities: CAPABILITIES, serverInfo: { name: 'nullius', version } };
  });
  connection.onInitialized(() => {
    const watchers = [{ globPattern: WATCHED }];
    if (canWatch)
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => undefined);
  });
  documents.onDidChangeContent(({ document }) => server.update(document));
  documents.onDidClose(({ document }) => server.close(document.uri));
  documents.onDidSave(() => server.refresh());
  connection.onDidChangeWatchedFiles(({ changes }) => server.refresh(changes.map(({ uri }) => uri)));
  connection.onHover(async ({ textDocument, position }) => {
    const open = server.files.get(textDocument.uri);
    // A proof may rest on any file, so it waits for all edits.
    await open?.session.settled();
    return open ? hoverAt(open.file, position, open.where) : null;
  });
  connection.onCodeAction(({ textDocument, range }) => {
    const open = server.files.get(textDocument.uri);
    return open ? quickFixesIn(open.file, range, open.where) : [];
  });
  documents.listen(connection);
  connection.listen();
}

class Server {
  readonly files = new Map<string, { file: OpenFile; session: ProjectSession; where: Where }>();
  private readonly sessions = new Map<string, ProjectSession>();
  private readonly pools = { checks: new Pool(), drafts: new Pool() };
  private lastFailure: string | undefined;

  constructor(private readonly connection: Connection) {}

  update(document: TextDocument): void {
    const open = this.files.get(document.uri);
    if (!open) return this.open(document);
    open.file.latest = open.file.latest.followedBy(document.getText(), document.version);
    open.session.edit(open.file);
  }

  close(uri: string): void {
    const open = this.files.get(uri);
    if (!open) return;
    this.files.delete(uri);
    open.session.close(open.file);
    if (open.session.files.size === 0) this.sessions.delete(open.where.cwd);
    void this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }

  /** Without `uris`, anything may have changed. */
  refresh(uris?: readonly string[]): void {
    const paths = uris?.flatMap((uri) => pathOf(uri) ?? []);
    for (const [cwd, session] of this.sessions)
      if (paths?.some((path) => isInside(path, cwd) && !UNREAD.test(`/${slashed(cwd, path)}`)) ?? true)
        session.refresh();
  }

  private open(document: TextDocument): void {
    const path = pathOf(document.uri);
    if (path === undefined || !isSource(path)) return;
    const cwd = rootOf(path);
    const session = cached(this.sessions, cwd, () => this.startSession(cwd));
    const file = new OpenFile(document.uri, path, document.getText(), document.version);
    const uriOf = (wanted: string): string | undefined =>
      [...session.files].find((other) => other.path === wanted)?.uri;
    this.files.set(file.uri, { file, session, where: { cwd, uriOf } });
    session.open(file);
  }

  private startSession(cwd: string): ProjectSession {
    for (const pool of Object.values(this.pools)) pool.warmUp();
    return new ProjectSession(new Workbench(cwd, this.pools), {
      onResults: (file) => this.publish(file),
      onFailure: (error) => this.complain(error),
    });
  }

  private publish(file: OpenFile): void {
    const where = this.files.get(file.uri)?.where;
    if (where)
      void this.connection.sendDiagnostics({
        uri: file.uri,
        version: file.latest.version,
        diagnostics: diagnosticsOf(file, where),
      });
  }

  /** Once, and not again after each keystroke. */
  private complain(error: unknown): void {
    const isUsage = error instanceof UsageError;
    const message = visible(`nullius: ${isUsage ? error.message : `internal error: ${String(error)}`}`);
    if (message === this.lastFailure) return;
    this.lastFailure = message;
    if (!isUsage && error instanceof Error) this.connection.console.error(error.stack ?? message);
    void this.connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Error, message });
  }
}
