//! Why the command stops without a result.

use std::io;
use std::path::Path;

#[derive(Debug)]
pub(crate) enum Failure {
    /// Bad input or usage, or output that cannot be written.
    Message(String),
    /// Whoever reads the output has had enough, which is no error.
    ClosedPipe,
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self::Message(message.into())
    }

    /// A failure to write to `path`.
    pub fn writing(path: &Path, cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::new(format!("cannot write {}: {cause}", path.display())),
        }
    }

    /// A failure to write to standard output.
    pub fn printing(cause: io::Error) -> Self {
        Self::writing(Path::new("to standard output"), cause)
    }
}

impl From<homap::Error> for Failure {
    fn from(error: homap::Error) -> Self {
        Self::new(error.to_string())
    }
}
