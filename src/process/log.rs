//! What `-v` prints: a line for each `tracing` event, from whichever process.
//!
//! ```text
//!   0.014 s  invariants: proposes a certificate of 182 bytes
//! ```

use std::fs::File;
use std::os::fd::AsFd;
use std::time::Instant;
use std::{fmt, io};

use tracing::{Dispatch, Event, Level, Subscriber};
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields, FormattedFields};
use tracing_subscriber::registry::{LookupSpan, Scope};

/// A rejection may list thousands of variables.
const LONGEST_MESSAGE: usize = 400;

/// How often `-v` was given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Verbosity(pub u8);

/// The time since the start, the `message` field of each span, and the event's message.
struct Format {
    started: Instant,
}

impl Verbosity {
    pub fn is_quiet(self) -> bool {
        self.0 == 0
    }

    /// A log on a copy of standard error, since workers close the original.
    pub(super) fn log(self) -> io::Result<Dispatch> {
        let level = match self.0 {
            0 => return Ok(Dispatch::none()),
            1 => Level::INFO,
            _ => Level::DEBUG,
        };
        let file = File::from(io::stderr().as_fd().try_clone_to_owned()?);
        let log = tracing_subscriber::fmt().with_max_level(level).with_writer(file);
        Ok(log.event_format(Format { started: Instant::now() }).into())
    }
}

impl<S, F> FormatEvent<S, F> for Format
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    F: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        context: &FmtContext<S, F>,
        mut line: Writer,
        event: &Event,
    ) -> fmt::Result {
        write!(line, "{:7.3} s  ", self.started.elapsed().as_secs_f64())?;
        for span in context.event_scope().into_iter().flat_map(Scope::from_root) {
            if let Some(name) = span.extensions().get::<FormattedFields<F>>() {
                write!(line, "{name}: ")?;
            }
        }
        let mut message = String::new();
        context.format_fields(Writer::new(&mut message), event)?;
        let rest = if message.chars().count() > LONGEST_MESSAGE { " ..." } else { "" };
        writeln!(line, "{message:.LONGEST_MESSAGE$}{rest}")
    }
}
