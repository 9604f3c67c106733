//! Messages between a worker and its parent: JSON, each with its length in front.

use std::io::{self, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// One end of the connection.
pub struct Line(UnixStream);

/// Why a process died before its work was done: a panic's message and place, or a signal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{0}")]
pub struct Crash(pub String);

impl Line {
    pub(super) fn pair() -> io::Result<(Line, Line)> {
        UnixStream::pair().map(|(one, other)| (Line(one), Line(other)))
    }

    /// A message to a process that is gone is lost.
    pub fn send(&self, message: &impl Serialize) {
        self.write(Ok(message));
    }

    /// Waits for a message. `None` means that the other process is gone.
    pub fn receive<T: DeserializeOwned>(&self) -> Option<T> {
        self.read()?.ok()
    }

    pub(super) fn write<T: Serialize>(&self, frame: Result<T, Crash>) {
        let bytes = serde_json::to_vec(&frame).expect("messages are plain data");
        let _ = (&self.0).write_all(&[&bytes.len().to_le_bytes()[..], &bytes].concat());
    }

    /// `None` if the other process is gone without a word.
    pub(super) fn read<T: DeserializeOwned>(&self) -> Option<Result<T, Crash>> {
        let mut length = [0; size_of::<usize>()];
        (&self.0).read_exact(&mut length).ok()?;
        let mut bytes = vec![0; usize::from_le_bytes(length)];
        (&self.0).read_exact(&mut bytes).ok()?;
        let unreadable = |error| Err(Crash(format!("it sent an unreadable message: {error}")));
        Some(serde_json::from_slice(&bytes).unwrap_or_else(unreadable))
    }
}

impl AsFd for Line {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
