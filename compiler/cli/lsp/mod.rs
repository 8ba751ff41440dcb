//! `stipulac lsp`: a language server on standard input and output.

mod diagnostics;
mod document;
mod features;
mod outline;
mod positions;
mod server;
mod transport;

use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use self::server::Server;
use crate::failure::Failure;

/// How long the editor must be silent before a lone edit is diagnosed, and before a burst of them is.
const PAUSE: Duration = Duration::from_millis(1);
const PAUSE_IN_BURST: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
pub struct Args {
    /// Talk on standard input and output, which is the default; some editors pass this flag
    #[arg(long)]
    stdio: bool,
}

pub fn run(_: &Args) -> Result<(), Failure> {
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
                let frame =
                    frame.map_err(|cause| Failure::input(format!("cannot read the editor's message: {cause}")))?;
                more_follows = frame.more_follows;
                if let Some(message) = transport::parse(&frame.body)? {
                    server.handle(message)?;
                }
            }
            Err(RecvTimeoutError::Timeout) => server.diagnose()?,
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    if server.is_shut_down() { Ok(()) } else { Err(Failure::input("the editor left without a shutdown request")) }
}
