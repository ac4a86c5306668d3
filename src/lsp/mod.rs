//! The language server. It answers at once from the text, and verifies in the background.

mod colour;
mod document;
mod lookup;
mod place;
mod publish;

use crate::analysis::Analysis;
use crate::verifier::Options;
use document::{Document, Phase};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit, Notification as Notifies,
    PublishDiagnostics,
};
use lsp_types::request::{
    CodeActionRequest, GotoDefinition, HoverRequest, Request as Requests, SemanticTokensFullRequest, Shutdown,
};
use lsp_types::{PublishDiagnosticsParams, TextDocumentIdentifier, Uri};
use rayon::ThreadPool;
use serde_json::json;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use thiserror::Error;

/// Verification starts once the typing has paused for this long.
const TYPING_PAUSE: Duration = Duration::from_millis(150);
/// If it takes longer than this, the messages about an older text are taken down.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Debug, Error)]
pub enum ServerError {
    #[error("this speaks the Language Server Protocol, and is meant to be started by an editor: {0}")]
    Protocol(#[from] lsp_server::ProtocolError),
    #[error("the connection to the editor broke: {0}")]
    Connection(#[from] std::io::Error),
}

enum Event {
    Client(Message),
    /// With the flag that tells whether its text has changed since.
    Verified(Uri, Arc<AtomicBool>, Box<Analysis>),
    Disconnected,
}

/// How the client left.
pub enum Parting {
    /// It asked the server to shut down first.
    Orderly,
    Abrupt,
}

/// Serves on standard input and output, until the client leaves.
pub fn serve(pool: &ThreadPool, options: &Options) -> Result<Parting, ServerError> {
    let (connection, streams) = Connection::stdio();
    let (id, _) = connection.initialize_start()?;
    let about = json!({"name": env!("CARGO_PKG_NAME"), "version": env!("CARGO_PKG_VERSION")});
    connection.initialize_finish(id, json!({"capabilities": capabilities(), "serverInfo": about}))?;

    let (events, inbox) = mpsc::channel();
    let (messages, forward) = (connection.receiver.clone(), events.clone());
    std::thread::spawn(move || {
        messages.iter().map(Event::Client).chain([Event::Disconnected]).try_for_each(|event| forward.send(event).ok())
    });
    let mut server = Server { connection, pool, options, events, documents: BTreeMap::new(), is_shut_down: false };
    server.run(&inbox);
    let parting = if server.is_shut_down { Parting::Orderly } else { Parting::Abrupt };
    drop(server);
    streams.join()?;
    Ok(parting)
}

fn capabilities() -> serde_json::Value {
    json!({
        "textDocumentSync": {"openClose": true, "change": lsp_types::TextDocumentSyncKind::FULL},
        "hoverProvider": true,
        "definitionProvider": true,
        "codeActionProvider": {"codeActionKinds": [lsp_types::CodeActionKind::QUICKFIX]},
        "semanticTokensProvider": {"full": true, "legend": {"tokenTypes": colour::LEGEND, "tokenModifiers": []}},
    })
}

struct Server<'a> {
    connection: Connection,
    pool: &'a ThreadPool,
    options: &'a Options,
    events: mpsc::Sender<Event>,
    /// By the text of their addresses.
    documents: BTreeMap<String, Document>,
    is_shut_down: bool,
}

impl Server<'_> {
    fn run(&mut self, inbox: &mpsc::Receiver<Event>) {
        loop {
            self.attend_to_timers();
            let next_timer = self.documents.values().filter_map(|document| document.phase.timer()).min();
            let wait = next_timer.map_or(Duration::MAX, |time| time.saturating_duration_since(Instant::now()));
            match inbox.recv_timeout(wait) {
                Ok(Event::Disconnected) => return,
                Ok(Event::Client(Message::Notification(note))) if note.method == Exit::METHOD => return,
                Ok(Event::Client(Message::Notification(note))) => self.notice(note),
                Ok(Event::Client(Message::Request(request))) => self.respond(request),
                Ok(Event::Verified(uri, is_stale, analysis)) if !is_stale.load(Ordering::Relaxed) => {
                    if let Some(document) = self.documents.get_mut(uri.as_str()) {
                        document.finish(*analysis);
                        send(&self.connection, publish::diagnostics(document));
                    }
                }
                Ok(Event::Verified(..) | Event::Client(Message::Response(_))) | Err(_) => {}
            }
        }
    }

    fn attend_to_timers(&mut self) {
        let now = Instant::now();
        for document in
            self.documents.values_mut().filter(|document| document.phase.timer().is_some_and(|time| time <= now))
        {
            if let Phase::Typing { .. } = document.phase {
                let options = Options { cancel: Some(document.is_stale.clone()), ..self.options.clone() };
                let (uri, is_stale, events) = (document.uri.clone(), document.is_stale.clone(), self.events.clone());
                let (source, compiled) = (document.source.clone(), document.compiled());
                self.pool.spawn(move || {
                    let analysis = Box::new(Analysis::new(source, compiled, &options));
                    events.send(Event::Verified(uri, is_stale, analysis)).ok();
                });
                document.phase = Phase::Verifying { clear_at: document.replaces_another.then(|| now + PATIENCE) };
            } else {
                document.phase = Phase::Verifying { clear_at: None };
                send(&self.connection, publish::diagnostics(document));
            }
        }
    }

    /// A notification that is unknown or malformed has no answer, and is dropped.
    fn notice(&mut self, note: Notification) {
        fn read<N: Notifies>(note: &Notification) -> Option<N::Params> {
            (note.method == N::METHOD).then(|| serde_json::from_value(note.params.clone()).ok())?
        }
        if let Some(opened) = read::<DidOpenTextDocument>(&note) {
            let item = opened.text_document;
            self.update(item.uri, item.version, &item.text);
        } else if let Some(changed) = read::<DidChangeTextDocument>(&note)
            && let Some(whole) = changed.content_changes.last()
        {
            self.update(changed.text_document.uri, changed.text_document.version, &whole.text);
        } else if let Some(closed) = read::<DidCloseTextDocument>(&note) {
            let uri = closed.text_document.uri;
            self.documents.remove(uri.as_str());
            send(&self.connection, PublishDiagnosticsParams::new(uri, Vec::new(), None));
        }
    }

    fn update(&mut self, uri: Uri, version: i32, text: &str) {
        let replaces_another = self.documents.remove(uri.as_str()).is_some();
        let mut document = Document::new(uri, version, text, replaces_another);
        if document.program.is_some() {
            let pause = if replaces_another { TYPING_PAUSE } else { Duration::ZERO };
            document.phase = Phase::Typing { start_at: Instant::now() + pause };
        } else {
            send(&self.connection, publish::diagnostics(&document));
        }
        self.documents.insert(document.uri.as_str().to_owned(), document);
    }

    fn respond(&mut self, request: Request) {
        let response = match request.method.as_str() {
            _ if self.is_shut_down => refusal(request, ErrorCode::InvalidRequest, "the server has shut down"),
            Shutdown::METHOD => {
                self.is_shut_down = true;
                self.documents.clear();
                Response::new_ok(request.id, ())
            }
            HoverRequest::METHOD => self.answer::<HoverRequest>(request, |asked| {
                let at = asked.text_document_position_params;
                lookup::hover(self.document(&at.text_document)?, at.position)
            }),
            GotoDefinition::METHOD => self.answer::<GotoDefinition>(request, |asked| {
                let at = asked.text_document_position_params;
                lookup::definition(self.document(&at.text_document)?, at.position).map(Into::into)
            }),
            CodeActionRequest::METHOD => self.answer::<CodeActionRequest>(request, |asked| {
                Some(publish::quick_fixes(self.document(&asked.text_document)?, asked.range))
            }),
            SemanticTokensFullRequest::METHOD => self.answer::<SemanticTokensFullRequest>(request, |asked| {
                Some(colour::semantic_tokens(&self.document(&asked.text_document)?.source).into())
            }),
            _ => refusal(request, ErrorCode::MethodNotFound, "this request is not supported"),
        };
        self.connection.sender.send(response.into()).ok();
    }

    fn answer<R: Requests>(&self, request: Request, find: impl FnOnce(R::Params) -> R::Result) -> Response {
        match serde_json::from_value(request.params.clone()) {
            Ok(parameters) => Response::new_ok(request.id, find(parameters)),
            Err(error) => refusal(request, ErrorCode::InvalidParams, &error.to_string()),
        }
    }

    fn document(&self, identifier: &TextDocumentIdentifier) -> Option<&Document> {
        self.documents.get(identifier.uri.as_str())
    }
}

fn refusal(request: Request, code: ErrorCode, message: &str) -> Response {
    Response::new_err(request.id, code as i32, message.to_owned())
}

/// If the client is gone, the reading side notices too, and ends the server.
fn send(connection: &Connection, diagnostics: PublishDiagnosticsParams) {
    connection.sender.send(Notification::new(PublishDiagnostics::METHOD.to_owned(), diagnostics).into()).ok();
}
