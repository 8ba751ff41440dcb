//! Reads files up to a limit, and writes them whole or not at all. A symbolic link is written through, and stays a link.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use stipulac_syntax::{Diagnostic, MAX_SOURCE_BYTES, Span};
use tempfile::NamedTempFile;

use crate::{Error, FileError, Result};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// A file that is complete on disk, but not yet under its name.
pub struct Staged {
    file: NamedTempFile,
    /// As the user gave it.
    path: PathBuf,
    target: PathBuf,
}

impl Staged {
    /// Creates the file's folder if need be.
    pub fn new(path: &Path, content: &[u8]) -> Result<Self> {
        let stage = || -> io::Result<Self> {
            // A rename would put a new file in place of a pipe or a device.
            match fs::metadata(path) {
                Ok(there) if there.is_dir() => return Err(io::Error::other("it is a folder")),
                Ok(there) if !there.is_file() => return Err(io::Error::other("it is not a regular file")),
                _ => {}
            }
            let target = behind_links(path)?;
            let folder = folder_of(&target);
            if target == path {
                fs::create_dir_all(folder)?;
            } else if !folder.is_dir() {
                return Err(io::Error::other(format!("it is a link into {}, which is no folder", folder.display())));
            }
            let mut builder = tempfile::Builder::new();
            // What the user's umask leaves of this is what any new file gets.
            #[cfg(unix)]
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
            let mut file = builder.tempfile_in(folder)?;
            if let Ok(existing) = fs::metadata(path) {
                file.as_file().set_permissions(existing.permissions())?;
            }
            file.write_all(content)?;
            file.as_file().sync_all()?;
            Ok(Self { file, path: path.into(), target })
        };
        stage().map_err(|cause| unwritable(path, cause))
    }

    pub fn commit(self) -> Result<()> {
        self.file.persist(&self.target).map(drop).map_err(|cause| unwritable(&self.path, cause.error))
    }

    /// Fails if the name is taken.
    pub fn commit_new(self) -> Result<()> {
        self.file.persist_noclobber(&self.target).map(drop).map_err(|cause| match cause.error.kind() {
            ErrorKind::AlreadyExists => unwritable(&self.path, io::Error::other("it exists; choose another name")),
            _ => unwritable(&self.path, cause.error),
        })
    }
}

/// Reads any of the language's files. An error concerns the whole file, so it is reported against an empty text.
pub fn read_text(path: &Path) -> std::result::Result<String, Box<Diagnostic>> {
    stipulac_syntax::decode(&read_bytes(path)?)
}

pub fn read_bytes(path: &Path) -> std::result::Result<Vec<u8>, Box<Diagnostic>> {
    File::open(path).and_then(read_bounded).map_err(|cause| {
        let reason = match cause.kind() {
            ErrorKind::NotFound => "there is no such file".to_owned(),
            _ if path.is_dir() => "this is a folder, not a file".to_owned(),
            _ => format!("this file cannot be read: {cause}"),
        };
        Diagnostic::error("unreadable", Span::default(), reason).into()
    })
}

/// Stops one byte past the limit, which is enough to refuse a file, even an endless one.
pub fn read_bounded(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Waits until no other run is between reading this file and rewriting it, and keeps them waiting while the result lives.
///
/// The lock is on the file's folder, since each rewrite replaces the file. Where a folder cannot be locked, as on
/// Windows, there is none.
pub fn take_turn(path: &Path) -> Option<File> {
    let folder = File::open(folder_of(&behind_links(path).ok()?)).ok()?;
    folder.lock().ok().map(|()| folder)
}

/// Where a chain of links ends. Unlike `canonicalize`, this needs no file to be there.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_path_buf();
    for _ in 0..=MOST_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("its links lead in a circle"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn unwritable(path: &Path, cause: io::Error) -> Error {
    Error::File(path.into(), FileError::Unwritable(cause))
}
