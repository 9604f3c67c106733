//! The library leaves its host alone, and works whatever the host does.
//!
//! These tests change the state of their process, so they have one to themselves.

use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{ffi, fs, thread};

use farreach::{Judgement, Options, Verdict};
use nix::fcntl::{FcntlArg, FdFlag, fcntl};
use nix::sys::signal::{SigHandler, Signal, signal};
use nix::sys::stat::Mode;

const BUG: &str = "examples/watchdog.c";
const SAFE: &str = "examples/watchdog-fixed.c";

fn verdict(file: impl AsRef<std::path::Path>, options: &Options) -> Verdict {
    farreach::verify(file, options).unwrap().verdict().clone()
}

#[test]
fn a_large_host_is_not_forked_and_its_memory_does_not_count() {
    thread_local!(static HAS_FORKED: AtomicBool = const { AtomicBool::new(false) });
    extern "C" fn note_fork() {
        HAS_FORKED.with(|flag| flag.store(true, Ordering::Relaxed));
    }
    // SAFETY: the handler only sets a flag.
    assert_eq!(unsafe { libc::pthread_atfork(Some(note_fork), None, None) }, 0);
    let ballast = std::hint::black_box(vec![1_u8; 400_000_000]);
    assert_eq!(verdict(SAFE, &Options::new().memory_limit(200_000_000)), Verdict::True);
    assert!(!HAS_FORKED.with(|flag| flag.load(Ordering::Relaxed)));
    drop(ballast);
}

#[test]
fn another_thread_may_change_the_environment() {
    let is_over = AtomicBool::new(false);
    let verdicts = thread::scope(|scope| {
        scope.spawn(|| {
            while !is_over.load(Ordering::Relaxed) {
                // SAFETY: this process reads its environment only through Rust's lock.
                unsafe { std::env::set_var("FARREACH_TEST_NOISE", "1") };
            }
        });
        let reports = [BUG; 8].map(|file| farreach::verify(file, &Options::new()));
        is_over.store(true, Ordering::Relaxed);
        reports.map(|report| report.unwrap().verdict().clone())
    });
    assert!(verdicts.iter().all(|verdict| *verdict == Verdict::False), "{verdicts:?}");
}

#[test]
fn a_socket_that_the_host_closes_during_a_call_is_closed() {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("waits.c");
    nix::unistd::mkfifo(&source, Mode::S_IRWXU).unwrap();
    let (socket, mut peer) = UnixStream::pair().unwrap();
    fcntl(&socket, FcntlArg::F_SETFD(FdFlag::empty())).unwrap();
    peer.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
    thread::scope(|scope| {
        let call = scope.spawn(|| verdict(&source, &Options::new()));
        // This returns once the call reads the program, and that then waits for it.
        let mut pipe = fs::File::options().write(true).open(&source).unwrap();
        drop(socket);
        let end_of_file = peer.read(&mut [0]);
        pipe.write_all(&fs::read(BUG).unwrap()).unwrap();
        drop(pipe);
        assert_eq!((end_of_file.ok(), call.join().unwrap()), (Some(0), Verdict::False));
    });
}

#[test]
fn the_host_may_ignore_its_children() {
    // SAFETY: ignoring a signal runs no code, and no test here waits for a child of its own.
    unsafe { signal(Signal::SIGCHLD, SigHandler::SigIgn) }.unwrap();
    let (folder, options) = (tempfile::tempdir().unwrap(), Options::new());
    farreach::verify(SAFE, &options).unwrap().save(&folder).unwrap();
    let judgement = farreach::check(SAFE, folder.path().join("certificate.yml"), &options);
    assert_eq!(judgement.unwrap(), Judgement::Valid(Verdict::True));
}

#[test]
fn a_path_may_be_any_bytes_or_name_a_descriptor_of_the_host() {
    let folder = tempfile::tempdir().unwrap();
    let odd = folder.path().join(ffi::OsStr::from_bytes(b"caf\xe9.c"));
    fs::copy(BUG, &odd).unwrap();
    assert_eq!(verdict(&odd, &Options::new()), Verdict::False);
    let open = fs::File::open(BUG).unwrap();
    assert_eq!(verdict(format!("/dev/fd/{}", open.as_raw_fd()), &Options::new()), Verdict::False);
}
