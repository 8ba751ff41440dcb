//! Writes files whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::Failure;

/// A file that is complete on disk, but not yet under its name.
pub struct Staged {
    file: NamedTempFile,
    path: PathBuf,
}

impl Staged {
    /// Creates the file's folder if need be.
    pub fn new(path: &Path, content: &[u8]) -> Result<Self, Failure> {
        let stage = || -> io::Result<NamedTempFile> {
            if path.is_dir() {
                return Err(io::Error::other("it is a folder"));
            }
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            fs::create_dir_all(folder)?;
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
            Ok(file)
        };
        Ok(Self { file: stage().map_err(|cause| unwritable(path, &cause))?, path: path.into() })
    }

    pub fn commit(self) -> Result<(), Failure> {
        self.file.persist(&self.path).map(drop).map_err(|cause| unwritable(&self.path, &cause.error))
    }

    /// Fails if the name is taken.
    pub fn commit_new(self) -> Result<(), Failure> {
        self.file.persist_noclobber(&self.path).map(drop).map_err(|cause| match cause.error.kind() {
            io::ErrorKind::AlreadyExists => unwritable(&self.path, &io::Error::other("it exists; choose another name")),
            _ => unwritable(&self.path, &cause.error),
        })
    }
}

fn unwritable(path: &Path, cause: &io::Error) -> Failure {
    Failure::input(format!("cannot write {}: {cause}", path.display()))
}
