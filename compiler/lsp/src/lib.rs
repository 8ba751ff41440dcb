//! A language server on standard input and output. Internal to stipulac: nothing here is a stable API.

mod diagnostics;
mod document;
mod features;
mod outline;
mod positions;
mod server;
mod transport;

use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;
use std::{fmt, io};

use self::server::Server;

/// How long the editor must be silent before a lone edit is diagnosed, and before a burst of them is.
const PAUSE: Duration = Duration::from_millis(1);
const PAUSE_IN_BURST: Duration = Duration::from_millis(100);

/// Why the server stopped before the editor shut it down.
#[derive(Debug)]
pub enum Error {
    NoThread(io::Error),
    Unreadable(io::Error),
    Unwritable(io::Error),
    NoShutdown,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoThread(cause) => write!(f, "cannot start a thread: {cause}"),
            Self::Unreadable(cause) => write!(f, "cannot read the editor's message: {cause}"),
            Self::Unwritable(cause) => write!(f, "cannot write to the editor: {cause}"),
            Self::NoShutdown => f.write_str("the editor left without a shutdown request"),
        }
    }
}

impl std::error::Error for Error {}

/// Serves until the editor leaves.
pub fn serve() -> Result<(), Error> {
    let (incoming, mut server) = (transport::listen()?, Server::default());
    let mut more_follows = false;
    while !server.has_exited {
        let received = match server.undiagnosed_edits {
            0 => incoming.recv().map_err(RecvTimeoutError::from),
            1 if !more_follows => incoming.recv_timeout(PAUSE),
            _ => incoming.recv_timeout(PAUSE_IN_BURST),
        };
        match received {
            Ok(frame) => {
                let frame = frame.map_err(Error::Unreadable)?;
                more_follows = frame.more_follows;
                if let Some(message) = transport::parse(&frame.body)? {
                    server.handle(message)?;
                }
            }
            Err(RecvTimeoutError::Timeout) => server.diagnose()?,
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    if server.is_shut_down() { Ok(()) } else { Err(Error::NoShutdown) }
}
