//! The grammar of the command line, and its help.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{ArgAction, Args, Parser, Subcommand, ValueHint};

use crate::api::Research;
use crate::engine::Settings;
use crate::frontend::Flags;
use crate::portfolio::Selection;
use crate::process::Verbosity;
use crate::task::{Arithmetic, Check, DataModel, Options};

const EXAMPLES: &str = "\
gcc's flags work too: -U, -include, -isystem, -iquote, -std=, -m32, -funsigned-char, -fwrapv,
-fshort-enums and more. One that may change what the program means is honoured or refused.

Examples:
  farreach program.c                               Can an assert fail, at any depth?
  farreach program.c --report                      Also write output/report.html
  farreach program.c --check all                   Also memory errors, leaks and overflows
  farreach harness.c src/*.c -p build              Link files, with the flags of their build
  farreach task.yml --timeout 900                  Run an SV-COMP task
  farreach check program.c output/certificate.yml  Check a verdict, with no search

Exit status: 0 true, 10 false, 20 unknown, 2 bad usage or input.";

const CHECK_STATUS: &str = "Exit status: 0 valid, 1 invalid, 20 undecided, 2 bad usage or input.";

/// A verifier for C programs that proves bugs at any depth, or their absence.
#[derive(Parser)]
#[command(name = "farreach", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(args_override_self = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// C files (.c or .i) that are linked into one program, or an SV-COMP task (.yml)
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub question: Question,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check a certificate against a program, with no search
    #[command(after_help = CHECK_STATUS)]
    #[command(override_usage = "farreach check [OPTIONS] <FILE>... <CERTIFICATE>")]
    Check {
        /// C files (.c or .i) or an SV-COMP task (.yml), and last a certificate.yml
        #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        question: Box<Question>,
    },
    /// Print the script that completes farreach's options in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
#[command(next_help_heading = "The question")]
pub struct Question {
    /// What must not happen, with commas between [default: the task's property, else assertions]
    #[arg(long = "check", value_name = "LIST", value_delimiter = ',', conflicts_with = "spec")]
    #[arg(value_parser = one_of(Check::NAMED))]
    checks: Vec<Check>,
    /// An SV-COMP property file, or the name of a property, such as valid-memsafety
    #[arg(long, value_name = "FILE.prp", value_hint = ValueHint::FilePath)]
    spec: Option<PathBuf>,
    /// The widths of long and of pointers [default: the task's, else LP64]
    #[arg(long, value_name = "MODEL", ignore_case = true)]
    #[arg(value_parser = one_of([("ILP32", DataModel::Ilp32), ("LP64", DataModel::Lp64)]))]
    data_model: Option<DataModel>,
    /// Start here, with any values for the parameters [default: the property's, else main]
    #[arg(long, value_name = "FUNCTION")]
    entry: Option<String>,
    /// With `ideal`, integer types are unbounded and floating types are the reals
    #[arg(long, value_name = "KIND", default_value = "machine")]
    #[arg(value_parser = one_of([("machine", Arithmetic::Machine), ("ideal", Arithmetic::Ideal)]))]
    arithmetic: Arithmetic,
    /// Ask for entry parameters with which every choice reaches the error
    #[arg(long)]
    universal: bool,
    /// With `input`, each read of a volatile object or of a fixed address gives any value
    #[arg(long = "volatile", value_name = "KIND", default_value = "memory", action = ArgAction::Set)]
    #[arg(value_parser = one_of([("memory", false), ("input", true)]))]
    volatile_is_input: bool,
    /// Take each file's flags from this compile_commands.json, or from the one in this folder
    #[arg(short = 'p', value_name = "PATH", value_hint = ValueHint::AnyPath)]
    database: Option<PathBuf>,
    /// gcc's flags, in their order. clap gets only a `-I` or a `-D` that follows another letter.
    #[arg(skip)]
    flags: Vec<OsString>,
    /// Look for headers in this folder
    #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath)]
    include_folders: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    definitions: Vec<String>,
    /// Give up after this much wall time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    #[arg(default_value_t = Options::DEFAULT_SECONDS as f64)]
    timeout: f64,
    /// Give up after this much CPU time, of all processes together [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    cpu_limit: Option<f64>,
    /// Say on standard error what is tried, what it costs, and why it fails; twice for more
    #[arg(short, long, action = ArgAction::Count, help_heading = "Output")]
    verbose: u8,
}

#[derive(Args)]
#[command(next_help_heading = "The search")]
pub struct Search {
    /// The memory of all workers together
    #[arg(long, value_name = "MB", default_value_t = Options::DEFAULT_MEGABYTES)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..1 << 40), help_heading = "Limits")]
    memory: u64,
    /// `auto` runs all engines, and `irw` those that end in an inductive reachability witness
    #[arg(long, value_name = "NAME", default_value = "auto")]
    #[arg(value_parser = PossibleValuesParser::new(Selection::names()))]
    engine: String,
    /// Look for a bug until the time limit, even after a run has met C that is not supported
    #[arg(long)]
    keep_going: bool,
    /// Pin k, the number of inequalities in a template
    #[arg(short = 'k', long, value_name = "K", value_parser = within(1..=64))]
    rows: Option<usize>,
    /// Pin d, the degree of a template
    #[arg(short = 'd', long, value_name = "D", value_parser = within(1..=16))]
    degree: Option<usize>,
    /// Pin Υ₁…Υ₄, the degrees of the multipliers: four numbers, or one for all
    #[arg(long, value_name = "Υ1,Υ2,Υ3,Υ4", value_parser = multiplier_degrees)]
    upsilon: Option<[usize; 4]>,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Where the files go
    #[arg(long = "output", value_name = "DIR", default_value = "output")]
    #[arg(value_hint = ValueHint::DirPath)]
    pub folder: PathBuf,
    /// Print one JSON object in place of the text
    #[arg(long)]
    pub json: bool,
    /// Write report.html: the source, the proof beside each loop, and the control-flow graph
    #[arg(long)]
    report: bool,
    /// Write report.sarif, for code-review tools
    #[arg(long)]
    pub sarif: bool,
    /// Print the sizes of the program and of the template engine's constraints
    #[arg(long)]
    pub stats: bool,
    /// Write cfg.dot, the control-flow graph
    #[arg(long)]
    dump_cfg: bool,
    /// Write system.txt, the transition system
    #[arg(long)]
    dump_system: bool,
    /// Write constraints.smt2, the template engine's latest constraints
    #[arg(long)]
    dump_constraints: bool,
}

impl Question {
    /// `linked` are the files after the first.
    pub fn options(&self, linked: &[PathBuf]) -> Options {
        let options = Options {
            specification: self.spec.clone(),
            checks: self.checks.clone(),
            data_model: self.data_model,
            entry: self.entry.clone(),
            arithmetic: self.arithmetic,
            universal: self.universal,
            linked: linked.into(),
            flags: self.flags.clone(),
            database: self.database.clone(),
            volatile_is_input: self.volatile_is_input,
            cpu_limit: self.cpu_limit.map_or(Duration::MAX, Duration::from_secs_f64),
            verbosity: Verbosity(self.verbose),
            ..Options::new().timeout(Duration::from_secs_f64(self.timeout))
        };
        let options = self.include_folders.iter().fold(options, Options::include);
        self.definitions.iter().fold(options, Options::define)
    }
}

impl Arguments {
    /// The arguments of this process. gcc's flags are taken out first, since clap would read `-std=c99`
    /// as `-s -t -d`.
    pub fn read() -> Arguments {
        let (mut own, mut flags, mut words) = (Vec::new(), Vec::new(), std::env::args_os());
        while let Some(word) = words.next() {
            if word == "--" {
                own.extend([word].into_iter().chain(&mut words));
            } else if is_for_gcc(&word.to_string_lossy()) {
                let value = Flags::takes_next_word(&word).then(|| words.next()).flatten();
                flags.extend([word].into_iter().chain(value));
            } else {
                own.push(word);
            }
        }
        let mut arguments = Arguments::parse_from(own);
        match &mut arguments.command {
            Some(Command::Check { question, .. }) => question.flags = flags,
            _ => arguments.question.flags = flags,
        }
        arguments
    }

    pub fn options(&self) -> Options {
        self.question.options(&self.files[1..]).memory_limit(self.search.memory * 1_000_000)
    }

    pub fn research(&self) -> Research {
        let Arguments { search, output, .. } = self;
        let constraints = crate::report::Artifact::Constraints.path_in(&output.folder);
        Research {
            selection: Selection::named(&search.engine).unwrap_or_default(),
            settings: Settings {
                rows: search.rows,
                degree: search.degree,
                multiplier_degrees: search.upsilon,
                dump_constraints: output.dump_constraints.then_some(constraints),
            },
            keeps_going: search.keep_going,
            page: output.report,
            graph: output.dump_cfg,
            system: output.dump_system,
        }
    }
}

/// `-o` is not among them: whoever gives it means `--output`.
fn is_for_gcc(word: &str) -> bool {
    let starts = "-D -I -L -M -O -U -W -ansi -f -g -i -l -m -no -pedantic -pipe -pthread -std= \
        -static -trigraphs -undef -x --sysroot";
    ["-c", "-w"].contains(&word) || starts.split_whitespace().any(|start| word.starts_with(start))
}

fn one_of<T: Copy + Send + Sync + 'static, const COUNT: usize>(
    choices: [(&'static str, T); COUNT],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.map(|(name, _)| name)).map(move |given| {
        let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&given));
        chosen.expect("clap has checked the name").1
    })
}

fn within(range: std::ops::RangeInclusive<u64>) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(range)
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    let is_usable = |&seconds: &f64| seconds > 0.0 && Duration::try_from_secs_f64(seconds).is_ok();
    text.parse().ok().filter(is_usable).ok_or("expected a positive number of seconds")
}

fn multiplier_degrees(text: &str) -> Result<[usize; 4], &'static str> {
    let degree = |part: &str| part.trim().parse().ok().filter(|&degree| degree <= 16);
    match text.split(',').map(degree).collect::<Option<Vec<usize>>>().as_deref() {
        Some(&[all]) => Ok([all; 4]),
        Some(&[first, second, third, fourth]) => Ok([first, second, third, fourth]),
        _ => Err("expected one or four numbers from 0 to 16, separated by commas"),
    }
}
