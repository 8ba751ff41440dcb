//! Messages to and from the editor.
//!
//! `lsp_server::Connection` stops at the first message that it cannot read, and takes any length on trust. So frames
//! are read here, where a bad message gets an error and the session goes on.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

use crate::Error;

const MAX_HEADER_BYTES: u64 = 4096;

pub struct Frame {
    pub body: Vec<u8>,
    /// Whether the next frame has begun to arrive.
    pub more_follows: bool,
}

/// Reads standard input on a thread of its own, to its end or to the first broken frame.
pub fn listen() -> Result<Receiver<io::Result<Frame>>, Error> {
    let (sender, receiver) = mpsc::channel();
    let read_all = move || {
        let mut input = BufReader::with_capacity(1 << 16, io::stdin().lock());
        while let Some(body) = read_body(&mut input).transpose() {
            let is_broken = body.is_err();
            let frame = body.map(|body| Frame { body, more_follows: !input.buffer().is_empty() });
            if sender.send(frame).is_err() || is_broken {
                break;
            }
        }
    };
    let started = std::thread::Builder::new().spawn(read_all);
    started.map(|_| receiver).map_err(Error::NoThread)
}

fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    let length: u64 = loop {
        let mut line = String::new();
        if input.by_ref().take(MAX_HEADER_BYTES).read_line(&mut line)? == 0 {
            return Ok(None);
        }
        match line.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => length = value.trim().parse().ok(),
            Some(_) => {}
            None => break length.ok_or_else(|| io::Error::other("it has no valid Content-Length header"))?,
        }
    };
    let mut body = Vec::new();
    if (input.by_ref().take(length).read_to_end(&mut body)? as u64) < length {
        return Err(io::Error::other("it is shorter than its Content-Length"));
    }
    Ok(Some(body))
}

/// Answers with an error if the body is no message.
pub fn parse(body: &[u8]) -> Result<Option<Message>, Error> {
    let (id, code, reason) = match serde_json::from_slice::<Value>(body) {
        Err(cause) => (Value::Null, ErrorCode::ParseError, format!("this is not JSON: {cause}")),
        Ok(value) => {
            let (id, is_object) = (value["id"].clone(), value.is_object());
            match serde_json::from_value(value) {
                Ok(message) if is_object && (id.is_null() || !matches!(message, Message::Notification(_))) => {
                    return Ok(Some(message));
                }
                _ => (id, ErrorCode::InvalidRequest, "this is not a request, a response or a notification".to_owned()),
            }
        }
    };
    // `lsp_server::Response` cannot hold a null id.
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": reason } }).to_string();
    let mut stdout = io::stdout().lock();
    let written = write!(stdout, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| stdout.flush());
    written.map(|()| None).map_err(Error::Unwritable)
}

pub fn send(message: impl Into<Message>) -> Result<(), Error> {
    let written = message.into().write(&mut io::stdout().lock());
    written.map_err(Error::Unwritable)
}
