//! Where output goes: the standard streams, and files that are never seen half written.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::failure::Failure;
use crate::text::printable;

pub(crate) fn print(text: &str) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    output.write_all(text.as_bytes()).and_then(|()| output.flush()).map_err(Failure::printing)
}

/// Writes a line to standard error. If that fails there is nowhere left to say so.
pub(crate) fn warn(label: &str, message: &str) {
    _ = writeln!(io::stderr(), "{label}: {}", printable(message));
}

/// Whether both paths lead to one regular file.
pub(crate) fn same_file(first: &Path, second: &Path) -> bool {
    let place = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
    place(first).is_some_and(|first| Some(first) == place(second))
}

/// Whether `path` is a device or a pipe, which can be written once but not replaced.
pub(crate) fn is_special(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| !found.is_file())
}

/// The next content of a file, which is written beside it and then takes its place.
pub(crate) struct Draft {
    pub file: File,
    path: PathBuf,
    /// The temporary file and the one that it will replace.
    pending: Option<(PathBuf, PathBuf)>,
}

impl Draft {
    pub fn new(path: &Path) -> Result<Self, Failure> {
        Self::open(path).map_err(|cause| Failure::writing(path, cause))
    }

    fn open(path: &Path) -> io::Result<Self> {
        if is_special(path) {
            return Ok(Self { file: File::create(path)?, path: path.to_owned(), pending: None });
        }
        // A link is followed, so that it is not itself replaced.
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let permissions = real.metadata().map(|old| old.permissions()).ok();
        if permissions.as_ref().is_some_and(|old| old.readonly()) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        let temporary = real.with_file_name(format!(".homap-{}.tmp", std::process::id()));
        // A killed process may have left one of the same name.
        _ = fs::remove_file(&temporary);
        let file = File::create_new(&temporary)?;
        if let Some(permissions) = permissions {
            // Some file systems have no permissions to keep.
            _ = file.set_permissions(permissions);
        }
        Ok(Self { file, path: path.to_owned(), pending: Some((temporary, real)) })
    }

    pub fn failure(&self, cause: io::Error) -> Failure {
        Failure::writing(&self.path, cause)
    }

    /// Puts the draft in the file's place. Whatever is written later goes to the file itself.
    pub fn publish(&mut self) -> Result<(), Failure> {
        if let Some((temporary, real)) = &self.pending {
            fs::rename(temporary, real).map_err(|cause| self.failure(cause))?;
        }
        self.pending = None;
        Ok(())
    }

    /// Replaces the content of `path` in one step.
    pub fn save(path: &Path, text: &str) -> Result<(), Failure> {
        let mut draft = Self::new(path)?;
        draft.file.write_all(text.as_bytes()).map_err(|cause| draft.failure(cause))?;
        draft.publish()
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some((temporary, _)) = &self.pending {
            _ = fs::remove_file(temporary);
        }
    }
}

/// JSON Lines, to a file or else to standard output. Only whole lines are ever written.
pub(crate) struct Lines {
    file: Option<Draft>,
    buffer: String,
}

impl Lines {
    const BUFFER_BYTES: usize = 1 << 16;

    pub fn new(path: Option<&Path>) -> Result<Self, Failure> {
        Ok(Self { file: path.map(Draft::new).transpose()?, buffer: String::new() })
    }

    pub fn push(&mut self, line: &str) -> Result<(), Failure> {
        self.buffer.extend([line, "\n"]);
        if self.buffer.len() < Self::BUFFER_BYTES { Ok(()) } else { self.flush() }
    }

    pub fn is_flushed(&self) -> bool {
        self.buffer.is_empty()
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        let text = std::mem::take(&mut self.buffer);
        let Some(draft) = &mut self.file else { return print(&text) };
        draft.file.write_all(text.as_bytes()).map_err(|cause| draft.failure(cause))?;
        draft.publish()
    }
}
