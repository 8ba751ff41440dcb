//! Where other programs are installed, and where the cache is.

use std::env;
use std::path::{Path, PathBuf};

/// The folders to search, read from the environment once so that a test can supply its own.
#[derive(Default)]
pub struct Places {
    pub path: Vec<PathBuf>,
    pub home: Option<PathBuf>,
    pub data_home: Option<PathBuf>,
    pub current: Option<PathBuf>,
}

impl Places {
    pub fn from_env() -> Self {
        Self {
            path: env::var_os("PATH").map(|path| env::split_paths(&path).collect()).unwrap_or_default(),
            home: env::home_dir(),
            data_home: variable("XDG_DATA_HOME"),
            current: env::current_dir().ok(),
        }
    }

    pub fn on_path(&self, name: &str) -> impl Iterator<Item = PathBuf> {
        self.path.iter().filter_map(move |folder| program_in(folder, name))
    }

    pub fn node_modules(&self) -> impl Iterator<Item = PathBuf> {
        self.current.iter().flat_map(|folder| node_modules_above(folder))
    }
}

/// The path in an environment variable. An empty one counts as not set.
pub fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// One part of the user's cache.
pub fn cache_folder(part: &str) -> Option<PathBuf> {
    let users = || variable("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")));
    Some(variable("STIPULAC_CACHE").or_else(|| Some(users()?.join("stipulac")))?.join(part))
}

/// The `node_modules` of `folder` and of each of its parents, nearest first.
pub fn node_modules_above(folder: &Path) -> impl Iterator<Item = PathBuf> {
    folder.ancestors().map(|folder| folder.join("node_modules"))
}

pub fn program_in(folder: &Path, name: &str) -> Option<PathBuf> {
    let endings: &[&str] = if cfg!(windows) { &[".exe", ".cmd", ""] } else { &[""] };
    endings.iter().map(|ending| folder.join(format!("{name}{ending}"))).find(|file| file.is_file())
}

/// Writes a shell script that stands in for a program, for the tests of whatever searches these places.
#[cfg(unix)]
pub fn script(file: PathBuf, body: &str) -> PathBuf {
    std::fs::create_dir_all(file.parent().unwrap()).unwrap();
    // Were this process to write it, another test's fork could inherit the open file and make it "busy".
    let write = r#"printf '#!/bin/sh\n%s\n' "$1" > "$0" && chmod +x "$0""#;
    assert!(std::process::Command::new("sh").args(["-c", write]).arg(&file).arg(body).status().unwrap().success());
    file
}
