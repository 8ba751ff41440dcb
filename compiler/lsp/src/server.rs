//! The session: its stages, the open documents, and which function answers which message.

use std::collections::BTreeMap;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CompletionOptions, InitializeResult, LogMessageParams, MessageType, OneOf, PositionEncodingKind,
    PublishDiagnosticsParams, RenameOptions, ServerCapabilities, ServerInfo, TextDocumentIdentifier,
    TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value, json};

use super::document::Document;
use super::{diagnostics, features, outline, transport};
use crate::Error;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Starting,
    Running,
    ShutDown,
}

#[derive(Default)]
pub struct Server {
    pub has_exited: bool,
    pub undiagnosed_edits: usize,
    stage: Stage,
    reads_markdown: bool,
    nests_outline: bool,
    documents: BTreeMap<String, Document>,
}

type Answer = Result<Value, (ErrorCode, String)>;

impl Server {
    pub fn is_shut_down(&self) -> bool {
        self.stage == Stage::ShutDown
    }

    pub fn handle(&mut self, message: Message) -> Result<(), Error> {
        match message {
            Message::Request(Request { id, method, params }) => transport::send(match self.request(&method, params) {
                Ok(result) => Response { id, response_result: Ok(result) },
                Err((code, reason)) => Response::new_err(id, code as i32, reason),
            }),
            Message::Notification(Notification { method, .. }) if method == notice::Exit::METHOD => {
                self.has_exited = true;
                Ok(())
            }
            Message::Notification(Notification { method, params }) if self.stage == Stage::Running => {
                self.notification(&method, params).unwrap_or_else(|cause| {
                    let message = format!("ignored a malformed {method}: {cause}");
                    notify::<notice::LogMessage>(LogMessageParams { typ: MessageType::ERROR, message })
                })
            }
            Message::Notification(_) | Message::Response(_) => Ok(()),
        }
    }

    pub fn diagnose(&mut self) -> Result<(), Error> {
        self.undiagnosed_edits = 0;
        for document in self.documents.values_mut().filter(|document| !document.is_diagnosed) {
            document.is_diagnosed = true;
            let found = document.diagnostics().iter().map(|each| diagnostics::convert(document, each)).collect();
            let params = PublishDiagnosticsParams::new(document.uri.clone(), found, Some(document.version));
            notify::<notice::PublishDiagnostics>(params)?;
        }
        Ok(())
    }

    /// The outer error is the editor's, and the inner one ends the session.
    fn notification(&mut self, method: &str, params: Value) -> serde_json::Result<Result<(), Error>> {
        match method {
            notice::DidOpenTextDocument::METHOD => {
                let file = serde_json::from_value::<lsp_types::DidOpenTextDocumentParams>(params)?.text_document;
                self.documents.insert(file.uri.to_string(), Document::new(file.uri, file.version, file.text));
                self.undiagnosed_edits += 1;
            }
            notice::DidChangeTextDocument::METHOD => {
                let change: lsp_types::DidChangeTextDocumentParams = serde_json::from_value(params)?;
                if let Some(document) = self.documents.get_mut(change.text_document.uri.as_str()) {
                    document.change(change.text_document.version, change.content_changes);
                    self.undiagnosed_edits += 1;
                }
            }
            notice::DidCloseTextDocument::METHOD => {
                let uri = serde_json::from_value::<lsp_types::DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.documents.remove(uri.as_str());
                return Ok(notify::<notice::PublishDiagnostics>(PublishDiagnosticsParams::new(uri, Vec::new(), None)));
            }
            _ => {}
        }
        Ok(Ok(()))
    }

    fn request(&mut self, method: &str, params: Value) -> Answer {
        match (self.stage, method) {
            (Stage::Starting, request::Initialize::METHOD) => Ok(self.initialize(&params)),
            (Stage::Starting, _) => Err((ErrorCode::ServerNotInitialized, "send `initialize` first".to_owned())),
            (Stage::ShutDown, _) => Err((ErrorCode::InvalidRequest, "the server has been shut down".to_owned())),
            (_, request::Initialize::METHOD) => Err((ErrorCode::InvalidRequest, "already initialized".to_owned())),
            (_, request::Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                self.documents.clear();
                Ok(Value::Null)
            }
            _ => self.query(method, params),
        }
    }

    /// Reads only the capabilities that matter here, so that no other can stop an editor from connecting.
    fn initialize(&mut self, params: &Value) -> Value {
        let editor = &params["capabilities"]["textDocument"];
        let formats = editor["hover"]["contentFormat"].as_array();
        self.reads_markdown = formats.is_some_and(|formats| formats.contains(&"markdown".into()));
        self.nests_outline = editor["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true;
        self.stage = Stage::Running;
        // With the whole text in each edit, one lost message cannot leave the two sides apart for good.
        let change = Some(TextDocumentSyncKind::FULL);
        let sync = TextDocumentSyncOptions { open_close: Some(true), change, ..Default::default() };
        let rename = RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
        let completion = CompletionOptions { trigger_characters: Some(vec!["@".to_owned()]), ..Default::default() };
        let capabilities = ServerCapabilities {
            position_encoding: Some(PositionEncodingKind::UTF16),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Right(rename)),
            completion_provider: Some(completion),
            code_action_provider: Some(true.into()),
            document_symbol_provider: Some(OneOf::Left(true)),
            document_formatting_provider: Some(OneOf::Left(true)),
            ..Default::default()
        };
        let server = ServerInfo { name: "stipulac".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        json!(InitializeResult { capabilities, server_info: Some(server) })
    }

    fn query(&self, method: &str, params: Value) -> Answer {
        let open = |file: &TextDocumentIdentifier| self.documents.get(file.uri.as_str());
        match method {
            request::HoverRequest::METHOD => answer::<request::HoverRequest>(params, |params| {
                let at = params.text_document_position_params;
                features::hover(open(&at.text_document)?, at.position, self.reads_markdown)
            }),
            request::GotoDefinition::METHOD => answer::<request::GotoDefinition>(params, |params| {
                let at = params.text_document_position_params;
                features::definition(open(&at.text_document)?, at.position)
            }),
            request::References::METHOD => answer::<request::References>(params, |params| {
                let at = params.text_document_position;
                features::references(open(&at.text_document)?, at.position, params.context.include_declaration)
            }),
            request::PrepareRenameRequest::METHOD => answer::<request::PrepareRenameRequest>(params, |at| {
                features::prepare_rename(open(&at.text_document)?, at.position)
            }),
            request::Rename::METHOD => {
                let params = read::<request::Rename>(params)?;
                let at = params.text_document_position;
                let edit = open(&at.text_document).map(|file| features::rename(file, at.position, &params.new_name));
                edit.transpose().map(|edit| json!(edit)).map_err(|reason| (ErrorCode::RequestFailed, reason))
            }
            request::Completion::METHOD => answer::<request::Completion>(params, |params| {
                let at = params.text_document_position;
                features::complete(open(&at.text_document)?, at.position)
            }),
            request::CodeActionRequest::METHOD => answer::<request::CodeActionRequest>(params, |params| {
                Some(diagnostics::quick_fixes(open(&params.text_document)?, &params))
            }),
            request::DocumentSymbolRequest::METHOD => answer::<request::DocumentSymbolRequest>(params, |params| {
                Some(outline::outline(open(&params.text_document)?, self.nests_outline))
            }),
            request::Formatting::METHOD => {
                answer::<request::Formatting>(params, |params| features::format(open(&params.text_document)?))
            }
            _ => Err((ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
        }
    }
}

fn read<R: request::Request>(params: Value) -> Result<R::Params, (ErrorCode, String)> {
    serde_json::from_value(params).map_err(|cause| (ErrorCode::InvalidParams, format!("bad parameters: {cause}")))
}

fn answer<R: request::Request>(params: Value, respond: impl FnOnce(R::Params) -> R::Result) -> Answer {
    Ok(json!(respond(read::<R>(params)?)))
}

fn notify<N: notice::Notification>(params: N::Params) -> Result<(), Error> {
    transport::send(Notification::new(N::METHOD.to_owned(), params))
}
