//! A fresh copy of the running executable, which answers one request.
//!
//! A library should not fork its host. The child would share the host's memory, at a cost for every
//! page, and inherit its sockets, its handlers, and locks that other threads hold. So the host's
//! executable is started again with a marker in its environment. A constructor sees that marker,
//! and calls [`serve_if_asked`] before `main`, which then never runs.

use std::io;
use std::os::fd::{AsFd, AsRawFd, OwnedFd, RawFd};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use nix::sys::prctl;
use nix::sys::signal::SigSet;
use nix::unistd::{self, Pid};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Crash, Line, Worker, worker};

/// Its value is the host's process number.
const MARKER: &str = "FARREACH_SERVES_PROCESS";
const EXECUTABLE: &str = "/proc/self/exe";

/// `None` if no fresh process can be had, and so nothing was done.
pub fn ask<A: DeserializeOwned>(request: &impl Serialize) -> Option<Result<A, Crash>> {
    if is_privileged() || !is_in_executable() {
        return None;
    }
    let worker = start().ok()?;
    // It may not get that far, say if the host has changed where libraries are looked for.
    worker.receive::<()>().ok()?;
    worker.send(request);
    Some(worker.receive())
}

/// In a process that [`ask`] has started, answers the request and exits. Elsewhere it does nothing.
pub fn serve_if_asked<R: DeserializeOwned, A: Serialize>(answer: impl FnOnce(R) -> A) {
    let Some(host) = std::env::var_os(MARKER).filter(|_| !is_privileged()) else { return };
    let host = host.to_str().and_then(|number| number.parse().ok()).map(Pid::from_raw);
    let (Some(host), Ok(line)) = (host, io::stdin().as_fd().try_clone_to_owned()) else {
        worker::exit()
    };
    close_all_but(line.as_raw_fd());
    let _ = prctl::set_name(c"farreach");
    let _ = SigSet::all().thread_unblock();
    worker::work_as_child(host, &Line::from(line), |line| {
        line.send(&());
        if let Some(request) = line.receive() {
            line.send(&answer(request));
        }
    })
}

/// With these settings the standard library starts a process without forking.
fn start() -> io::Result<Worker> {
    let (ours, theirs) = Line::pair()?;
    let mut command = Command::new(EXECUTABLE);
    command.arg0("farreach").env(MARKER, Pid::this().to_string()).process_group(0);
    command.stdin(OwnedFd::from(theirs)).stdout(Stdio::null()).stderr(Stdio::null());
    Ok(Worker::adopt(Pid::from_raw(command.spawn()?.id().cast_signed()), ours))
}

/// A set-user-ID program must take no orders from its environment.
fn is_privileged() -> bool {
    // SAFETY: this only reads a number that the kernel gave the process.
    unsafe { libc::getauxval(libc::AT_SECURE) != 0 }
}

/// Whether this code is part of the executable, and not of a shared library that it loads.
fn is_in_executable() -> bool {
    let address = is_in_executable as *const () as usize;
    let holds_address = |mapping: &&str| {
        let mut ends = mapping.split(['-', ' ']).map(|end| usize::from_str_radix(end, 16).ok());
        ends.next()
            .flatten()
            .zip(ends.next().flatten())
            .is_some_and(|(a, b)| (a..b).contains(&address))
    };
    let mappings = std::fs::read("/proc/self/maps").unwrap_or_default();
    let mappings = String::from_utf8_lossy(&mappings);
    let ours = mappings.lines().find(holds_address).zip(std::fs::read_link(EXECUTABLE).ok());
    ours.is_some_and(|(mapping, path)| mapping.ends_with(&*path.to_string_lossy()))
}

/// Closes what the host has left open across `exec`. The standard streams stay.
fn close_all_but(kept: RawFd) {
    let entries = std::fs::read_dir("/proc/self/fd").into_iter().flatten().flatten();
    let open: Vec<RawFd> = entries.filter_map(|fd| fd.file_name().to_str()?.parse().ok()).collect();
    for descriptor in open.into_iter().filter(|&fd| fd > libc::STDERR_FILENO && fd != kept) {
        let _ = unistd::close(descriptor);
    }
}
