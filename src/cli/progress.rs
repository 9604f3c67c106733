//! The live line on a terminal's standard error. Nothing is shown when either stream is piped, or
//! beside a log.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use crate::task::Options;

/// A quick run shows no line at all.
const PAUSE: Duration = Duration::from_millis(200);
const ERASE: &str = "\r\x1b[K";

pub struct ProgressLine {
    started: Instant,
    limit: Duration,
    /// When to draw next. `None` without a terminal.
    due: Option<Instant>,
    is_drawn: bool,
}

impl ProgressLine {
    pub fn new(options: &Options) -> ProgressLine {
        let can_erase = std::env::var_os("TERM").is_some_and(|name| name != "dumb");
        let is_watched = can_erase && io::stderr().is_terminal() && io::stdout().is_terminal();
        let started = Instant::now();
        let due = (is_watched && options.verbosity.is_quiet()).then(|| started + PAUSE);
        ProgressLine { started, limit: options.timeout, due, is_drawn: false }
    }

    pub fn show(&mut self, status: &str) {
        if self.due.is_none_or(|due| Instant::now() < due) {
            return;
        }
        let (elapsed, limit) = (self.started.elapsed().as_secs_f64(), self.limit.as_secs_f64());
        let line = format!("{elapsed:.1} s of {limit} s: {status}");
        // A line that wraps cannot be erased.
        let width = columns().saturating_sub(1);
        let _ = write!(io::stderr(), "{ERASE}{line:.width$}");
        (self.due, self.is_drawn) = (Some(Instant::now() + PAUSE), true);
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if self.is_drawn {
            let _ = write!(io::stderr(), "{ERASE}");
        }
    }
}

fn columns() -> usize {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: this request writes only to the structure.
    unsafe { libc::ioctl(libc::STDERR_FILENO, libc::TIOCGWINSZ, &mut size) };
    if size.ws_col == 0 { 80 } else { size.ws_col.into() }
}
