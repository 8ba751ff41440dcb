//! An editor's side of the protocol, spoken to the real binary.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

pub const URI: &str = "file:///contratti/Locazione%20citt%C3%A0.stipula";
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    server: Child,
    incoming: Receiver<Value>,
    /// Numbers both the requests and the document's versions.
    count: i32,
}

pub fn frame(body: impl ToString) -> String {
    let body = body.to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

fn read(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&length| length > 0)?;
    }
    let mut body = vec![0; header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap()];
    output.read_exact(&mut body).unwrap();
    Some(serde_json::from_slice(&body).unwrap())
}

impl Client {
    pub fn spawn(args: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_stipulac"));
        let mut server = command.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, incoming)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || std::iter::from_fn(|| read(&mut output)).try_for_each(|each| sender.send(each)));
        Client { server, incoming, count: 0 }
    }

    /// A server that has opened this text, and its diagnostics.
    pub fn open(text: &str) -> (Self, Vec<Value>) {
        let editor = json!({
            "hover": { "contentFormat": ["markdown"] },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        });
        Client::open_with(editor, text)
    }

    pub fn open_with(editor: Value, text: &str) -> (Self, Vec<Value>) {
        let mut client = Client::spawn(&["lsp"]);
        client.request("initialize", json!({ "capabilities": { "textDocument": editor } }));
        client.notify("initialized", json!({}));
        let document = json!({ "uri": URI, "languageId": "stipula", "version": client.count, "text": text });
        client.notify("textDocument/didOpen", json!({ "textDocument": document }));
        let diagnostics = client.diagnostics();
        (client, diagnostics)
    }

    pub fn write(&mut self, bytes: &str) {
        self.server.stdin.as_mut().unwrap().write_all(bytes.as_bytes()).unwrap();
    }

    pub fn receive(&mut self) -> Value {
        self.incoming.recv_timeout(PATIENCE).expect("the server has stopped")
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.write(&frame(json!({ "jsonrpc": "2.0", "method": method, "params": params })));
    }

    /// The whole response, which must be the next message.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        self.write(&frame(json!({ "jsonrpc": "2.0", "id": self.count, "method": method, "params": params })));
        let response = self.receive();
        assert_eq!(response["id"], self.count, "{response}");
        response
    }

    /// The frame of an edit, for `write`.
    pub fn edit(&mut self, changes: Value) -> String {
        self.count += 1;
        let params = json!({ "textDocument": { "uri": URI, "version": self.count }, "contentChanges": changes });
        frame(json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": params }))
    }

    /// Those of the latest version, which must be the next message.
    pub fn diagnostics(&mut self) -> Vec<Value> {
        let message = self.receive();
        assert_eq!(message["method"], "textDocument/publishDiagnostics", "{message}");
        assert_eq!((&message["params"]["uri"], &message["params"]["version"]), (&json!(URI), &json!(self.count)));
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    pub fn replace(&mut self, text: &str) -> Vec<Value> {
        let edit = self.edit(json!([{ "text": text }]));
        self.write(&edit);
        self.diagnostics()
    }

    /// Closes the server's input, and waits for its exit code.
    pub fn hang_up(mut self) -> Option<i32> {
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
