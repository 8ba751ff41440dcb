//! Finds anvil, Foundry's local node, and runs one for as long as it is needed.

use std::env::consts;
use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use stipulac_solc::places::{self, Places};

const STARTUP_LIMIT: Duration = Duration::from_secs(60);
const HOW_TO_GET: &str = "Install Foundry (https://getfoundry.sh), or run `npm install @foundry-rs/anvil` in this \
    folder. If anvil is not on the path, name it in ANVIL.";

/// A running anvil on a loopback port. Dropping it stops the node, and on Linux so does this process's death.
#[derive(Debug)]
pub struct Anvil {
    child: Child,
    url: String,
}

#[derive(Debug)]
pub enum Error {
    NotFound,
    /// The program could not be run.
    Unusable {
        program: PathBuf,
        cause: io::Error,
    },
    /// The program ran, but never listened.
    Failed {
        program: PathBuf,
        reason: String,
    },
}

impl Error {
    /// 2 for a missing program, otherwise 1.
    pub fn exit_code(&self) -> u8 {
        if matches!(self, Self::Failed { .. }) { 1 } else { 2 }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotFound => write!(f, "anvil was not found\n{HOW_TO_GET}"),
            Self::Unusable { program, cause } => {
                write!(f, "cannot run `{}` as anvil: {cause}\n{HOW_TO_GET}", program.display())
            }
            Self::Failed { program, reason } => write!(f, "`{}` did not start: {reason}", program.display()),
        }
    }
}

impl std::error::Error for Error {}

impl Anvil {
    /// Starts the anvil named in `ANVIL`, or else the first on the path, in `~/.foundry/bin` or in `node_modules`.
    ///
    /// `args` are passed on. They must not silence anvil, which prints the port that it has chosen.
    pub fn start(args: &[&str]) -> Result<Self, Error> {
        Self::start_program(find(places::variable("ANVIL"), &Places::from_env())?, args)
    }

    /// As in `http://127.0.0.1:40123`.
    pub fn url(&self) -> &str {
        &self.url
    }

    fn start_program(program: PathBuf, args: &[&str]) -> Result<Self, Error> {
        let mut command = Command::new(&program);
        command.args(["--host", "127.0.0.1", "--port", "0"]).args(args);
        let (child, address, mut stderr) =
            spawn(command).map_err(|cause| Error::Unusable { program: program.clone(), cause })?;
        let mut anvil = Self { child, url: String::new() };
        let mut reason = match address.recv_timeout(STARTUP_LIMIT) {
            Ok(address) => {
                anvil.url = format!("http://{address}");
                return Ok(anvil);
            }
            Err(RecvTimeoutError::Timeout) => format!("it named no port in {} seconds\n", STARTUP_LIMIT.as_secs()),
            Err(RecvTimeoutError::Disconnected) => "it ended without naming a port\n".into(),
        };
        drop(anvil);
        // The reason stands even if anvil's own words cannot be added.
        let _ = stderr.rewind().and_then(|()| stderr.take(4096).read_to_string(&mut reason));
        Err(Error::Failed { program, reason: reason.trim_end().into() })
    }
}

impl Drop for Anvil {
    fn drop(&mut self) {
        // Either fails only if the node has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Returns the child, a channel for the address on which it listens, and its standard error.
fn spawn(mut command: Command) -> io::Result<(Child, Receiver<SocketAddr>, File)> {
    let stderr = tempfile::tempfile()?;
    let (reader, writer) = io::pipe()?;
    command.stdin(Stdio::null()).stdout(writer).stderr(stderr.try_clone()?);
    #[cfg(target_os = "linux")]
    die_with_parent(&mut command);

    let (send_child, child) = mpsc::channel();
    let (send_address, address) = mpsc::channel();
    // Linux ties a child to the thread that spawned it, so that must be one which lasts as long as the child.
    // It also drains anvil's log, or a full pipe would stall the node.
    thread::Builder::new().name("anvil".into()).spawn(move || {
        let _ = send_child.send(command.spawn());
        drop(command);
        for line in BufReader::new(reader).split(b'\n').map_while(Result::ok) {
            let address = line.strip_prefix(b"Listening on ").and_then(|rest| str::from_utf8(rest).ok());
            if let Some(address) = address.and_then(|text| text.trim().parse().ok()) {
                let _ = send_address.send(address);
            }
        }
    })?;
    Ok((child.recv().map_err(io::Error::other)??, address, stderr))
}

#[cfg(target_os = "linux")]
fn die_with_parent(command: &mut Command) {
    use std::os::unix::process::{CommandExt, parent_id};

    let parent = std::process::id();
    // SAFETY: between fork and exec the closure makes two system calls, and neither allocates nor locks.
    unsafe {
        command.pre_exec(move || {
            if libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong) != 0 {
                return Err(io::Error::last_os_error());
            }
            // The parent may have died before the request took effect.
            if parent_id() == parent { Ok(()) } else { Err(io::ErrorKind::Interrupted.into()) }
        });
    }
}

fn find(named: Option<PathBuf>, places: &Places) -> Result<PathBuf, Error> {
    let program = match named {
        Some(named) => named.to_str().and_then(|name| bare_name_on_path(name, places)).unwrap_or(named),
        None => (places.on_path("anvil").next())
            .or_else(|| places::program_in(&places.home.as_ref()?.join(".foundry/bin"), "anvil"))
            .or_else(|| places.node_modules().find_map(|folder| native_in(&folder)))
            .ok_or(Error::NotFound)?,
    };
    Ok(behind_npm_launcher(&program).unwrap_or(program))
}

fn bare_name_on_path(name: &str, places: &Places) -> Option<PathBuf> {
    if name.contains(std::path::is_separator) { None } else { places.on_path(name).next() }
}

/// npm's `anvil` is a node script. Killing that would leave the real one running.
fn behind_npm_launcher(program: &Path) -> Option<PathBuf> {
    let script = program.canonicalize().ok().filter(|file| file.ends_with("@foundry-rs/anvil/bin.mjs"))?;
    places::node_modules_above(script.parent()?).find_map(|folder| native_in(&folder))
}

fn native_in(node_modules: &Path) -> Option<PathBuf> {
    places::program_in(&node_modules.join(npm_package()).join("bin"), "anvil")
}

fn npm_package() -> String {
    let system = match consts::OS {
        "macos" => "darwin",
        "windows" => "win32",
        other => other,
    };
    let processor = match consts::ARCH {
        "x86_64" => "amd64",
        "aarch64" => "arm64",
        other => other,
    };
    format!("@foundry-rs/anvil-{system}-{processor}")
}

#[cfg(all(test, unix))]
mod tests;
