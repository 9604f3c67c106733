//! The command line: its arguments, what it prints, and its exit statuses.

mod arguments;
mod progress;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::CommandFactory;
use itertools::Itertools;

use crate::api::{self, Error, Judgement};
use crate::report::text::{BAD, DOUBTFUL, GOOD, Statistics, Text, VerdictLine, printable};
use crate::report::{Verdict, folder};
use crate::task::Options;
use arguments::{Arguments, Command};
use progress::ProgressLine;

#[derive(Clone, Copy)]
enum Status {
    /// `true`, or a valid certificate.
    Success = 0,
    InvalidCertificate = 1,
    BadInput = 2,
    False = 10,
    Unknown = 20,
}

/// Runs the `farreach` command on this process's arguments.
pub fn command_line() -> ExitCode {
    let arguments = Arguments::read();
    let outcome = match &arguments.command {
        Some(Command::Check { files, question }) => match &files[..] {
            [file, linked @ .., certificate] => check(file, certificate, &question.options(linked)),
            _ => Err(Error("check takes the program's files, and then the certificate".into())),
        },
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "farreach", &mut script);
            print(String::from_utf8_lossy(&script)).map(|()| Status::Success)
        }
        None => verify(&arguments),
    };
    let status = outcome.unwrap_or_else(|error| {
        let cause = error.to_string().lines().map(printable).join("\n");
        complain(format_args!("{BAD}error:{BAD:#} {cause}"));
        Status::BadInput
    });
    ExitCode::from(status as u8)
}

fn verify(arguments: &Arguments) -> Result<Status, Error> {
    let (file, options, output) = (&arguments.files[0], arguments.options(), &arguments.output);
    let unwritable = |error: io::Error| {
        Error(format!("{}: cannot write to the output folder: {error}", output.folder.display()))
    };
    folder::prepare(&output.folder, &arguments.files).map_err(unwritable)?;
    let mut progress = ProgressLine::new(&options);
    let mut report =
        api::verify_with(file, &options, &arguments.research(), &mut |now| progress.show(now))?;
    drop(progress);
    if output.sarif {
        report.add_sarif();
    }
    let files = report.write(&output.folder).map_err(unwritable)?;
    let summary = &report.summary;
    if output.json {
        print(report.json_with(&files) + "\n")?;
    } else {
        let statistics = if output.stats { Statistics(summary).to_string() } else { "".into() };
        print(format_args!("{}{statistics}{}", Text(summary, &files), VerdictLine(summary)))?;
    }
    Ok(match report.verdict() {
        Verdict::True => Status::Success,
        Verdict::False => Status::False,
        Verdict::Unknown(_) => Status::Unknown,
    })
}

fn check(file: &Path, certificate: &Path, options: &Options) -> Result<Status, Error> {
    let checked = api::check_with(file, certificate, options)?;
    if checked.is_for_another_file {
        let warning = "the certificate was written for a file with another content";
        complain(format_args!("{DOUBTFUL}warning:{DOUBTFUL:#} {warning}"));
    }
    let (style, word, detail, status) = match checked.judgement {
        Judgement::Valid(verdict) => {
            let proved = format!("it proves {}", verdict.answer(&checked.property));
            (GOOD, "valid", proved, Status::Success)
        }
        Judgement::Invalid(why) => (BAD, "invalid", why, Status::InvalidCertificate),
        Judgement::Undecided(why) => (DOUBTFUL, "undecided", why, Status::Unknown),
    };
    print(format_args!("{style}Certificate: {word}{style:#} ({})\n", printable(&detail)))?;
    Ok(status)
}

/// Colours are dropped unless a terminal wants them. A reader that has left, such as `head`, is no
/// error.
fn print(text: impl Display) -> Result<(), Error> {
    match anstream::stdout().write_all(text.to_string().as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

fn complain(line: impl Display) {
    // If standard error is gone, there is nowhere to say so.
    let _ = writeln!(anstream::stderr(), "{line}");
}
