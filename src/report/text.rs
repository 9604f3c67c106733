//! The report for a terminal. It has colours, which whoever prints it may strip.

use std::fmt::{self, Display, Formatter};
use std::path::PathBuf;

use anstyle::{AnsiColor, Style};
use itertools::Itertools;

use super::Verdict;
use super::legend::names_in;
use super::summary::{Loop, Piece, Place, Story, StoryStep, Summary, Violation, grouped};

pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
const HEADING: Style = Style::new().bold();
const FAINT: Style = Style::new().dimmed();

/// The certificate has the rest.
const MOST_LOOPS: usize = 6;
const MOST_PIECES: usize = 2;
const MOST_INPUTS: usize = 12;
const MOST_WARNINGS: usize = 5;
const MOST_STEPS: usize = 16;
const WIDEST_TEXT: usize = 200;
/// The width of the column with a step's code, and the levels of calls by which that is indented.
const WIDEST_CODE: usize = 52;
const DEEPEST_CALL: usize = 6;

/// All of the report but its last line, with the files that were written.
pub struct Text<'a>(pub &'a Summary, pub &'a [PathBuf]);

/// The report's last line.
pub struct VerdictLine<'a>(pub &'a Summary);

/// The table that `--stats` prints.
pub struct Statistics<'a>(pub &'a Summary);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Text(summary, files) = *self;
        for warning in summary.warnings.iter().take(MOST_WARNINGS) {
            let line = printable(&format!("{}: {}", warning.place, warning.message));
            writeln!(f, "{DOUBTFUL}warning:{DOUBTFUL:#} {line}")?;
        }
        omitted(f, "", summary.warnings.len(), MOST_WARNINGS, "warnings")?;
        match (&summary.violation, &summary.proof) {
            (Some(found), _) => violation(f, found, summary)?,
            (None, Some(proof)) if summary.verdict == Verdict::False => {
                writeln!(f, "{BAD}Bug:{BAD:#} {}", proof.claim)?;
            }
            (None, Some(proof)) => writeln!(f, "{GOOD}Proved:{GOOD:#} {}", proof.claim)?,
            (None, None) => {}
        }
        let pieces_each = (MOST_PIECES / summary.loops.len().max(1)).max(1);
        for part in summary.loops.iter().take(MOST_LOOPS) {
            loop_part(f, part, summary, pieces_each)?;
        }
        omitted(f, "", summary.loops.len(), MOST_LOOPS, "loops")?;
        for function in summary.proof.iter().flat_map(|proof| &proof.summaries) {
            labelled(f, "Summary", &shortened(function))?;
        }
        for finding in &summary.findings {
            labelled(f, "Known", finding)?;
        }
        for (label, text) in summary.limits_of_true() {
            labelled(f, label, &text)?;
        }
        for assumption in &summary.assumptions {
            labelled(f, "Assumed", assumption)?;
        }
        if let Some(advice) = &summary.advice {
            labelled(
                f,
                "Stopped",
                "the program uses C that is not supported, so a bug is not ruled out",
            )?;
            labelled(f, "To go on", advice)?;
        }
        if let Some(proof) = &summary.proof {
            let (method, engine, seconds) = (&proof.method, &proof.engine, summary.seconds);
            labelled(f, "Checked", &format!("{method} (engine {engine}, {seconds:.2} s)"))?;
        }
        if !files.is_empty() {
            labelled(f, "Wrote", &files.iter().map(|path| path.display()).join(", "))?;
        }
        Ok(())
    }
}

impl Display for VerdictLine<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let style = match self.0.verdict {
            Verdict::True => GOOD,
            Verdict::False => BAD,
            Verdict::Unknown(_) => DOUBTFUL,
        };
        writeln!(f, "{style}Verdict: {}{style:#}", printable(&self.0.answer()))
    }
}

impl Display for Statistics<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        for (source, figures) in &self.0.statistics {
            writeln!(f, "{HEADING}Statistics ({source}):{HEADING:#}")?;
            let width = figures.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
            for (name, value) in figures {
                writeln!(f, "  {name:width$}  {value}")?;
            }
        }
        Ok(())
    }
}

fn violation(f: &mut Formatter, violation: &Violation, summary: &Summary) -> fmt::Result {
    writeln!(f, "{BAD}Bug:{BAD:#} {}", printable(&violation.description))?;
    if let Some(place) = &violation.place {
        excerpt(f, "at", place)?;
    }
    for caller in &violation.callers {
        excerpt(f, "called from", caller)?;
    }
    if let Some(step) = violation.story.as_ref().and_then(|story| story.decisive.as_ref()) {
        let Place { file, line, .. } = &step.place;
        let latest = violation.callers.last().or(violation.place.as_ref());
        let is_shown = latest.is_some_and(|place| (&place.file, place.line) == (file, *line));
        let source = format!(", in `{}` on {}", step.code, summary.line(&step.place));
        let values = shortened(&step.values()) + &shortened(if is_shown { "" } else { &source });
        writeln!(f, "  with {values}")?;
    }
    for event in &violation.events {
        excerpt(f, &format!("{} at", event.what), &event.place)?;
    }
    if let Some(depth) = &violation.depth {
        labelled(f, "Depth", &depth.to_string())?;
    }
    let counts = violation.turns.iter().map(|turns| grouped(&turns.count)).collect_vec();
    let width = counts.iter().take(MOST_LOOPS).map(String::len).max().unwrap_or(0);
    for (turns, count) in violation.turns.iter().zip(&counts).take(MOST_LOOPS) {
        let (line, text) = (printable(&summary.line(&turns.place)), shortened(turns.what()));
        writeln!(f, "  {count:>width$} on {line}: {FAINT}{text}{FAINT:#}")?;
    }
    omitted(f, "  ", counts.len(), MOST_LOOPS, "loops")?;
    if !violation.inputs.is_empty() {
        writeln!(f, "{HEADING}Inputs:{HEADING:#}")?;
    }
    for input in violation.inputs.iter().take(MOST_INPUTS) {
        let (name, line) = (shortened(&input.name), printable(&summary.line(&input.place)));
        writeln!(f, "  {name} = {}  {FAINT}({line}){FAINT:#}", input.values)?;
        if let Some(meaning) = &input.meaning {
            writeln!(f, "    {FAINT}{}{FAINT:#}", shortened(meaning))?;
        }
    }
    omitted(f, "  ", violation.inputs.len(), MOST_INPUTS, "inputs")?;
    violation.story.iter().try_for_each(|story| last_steps(f, story, summary))?;
    violation.caveats.iter().try_for_each(|caveat| labelled(f, "Note", caveat))
}

fn last_steps(f: &mut Formatter, story: &Story, summary: &Summary) -> fmt::Result {
    writeln!(f, "{HEADING}{}:{HEADING:#}", story.title(MOST_STEPS))?;
    let steps = &story.steps[story.steps.len().saturating_sub(MOST_STEPS)..];
    let outermost = steps.iter().map(|step| step.depth).min().unwrap_or(0);
    let indented = |step: &StoryStep| {
        let indent = "  ".repeat((step.depth - outermost).min(DEEPEST_CALL));
        cut(&(indent + &step.code), WIDEST_CODE)
    };
    let width = steps.iter().map(|step| indented(step).chars().count()).max().unwrap_or(0);
    let is_in_one_file = steps.iter().all(|step| summary.is_first_file(&step.place));
    for (file, steps) in &steps.iter().chunk_by(|step| &step.place.file) {
        if !is_in_one_file {
            writeln!(f, "  {FAINT}in {}{FAINT:#}", printable(file))?;
        }
        for step in steps {
            let row = format!("{:width$}   {}", indented(step), shortened(&step.effects()));
            writeln!(f, "  {FAINT}{:>4} |{FAINT:#} {}", step.place.line, row.trim_end())?;
        }
    }
    Ok(())
}

fn excerpt(f: &mut Formatter, relation: &str, place: &Place) -> fmt::Result {
    writeln!(f, "  {relation} {}", printable(&place.to_string()))?;
    if place.text.is_empty() {
        return Ok(());
    }
    writeln!(f, "  {FAINT}{:>4} |{FAINT:#} {}", place.line, shortened(place.text.trim()))
}

fn loop_part(f: &mut Formatter, part: &Loop, summary: &Summary, most: usize) -> fmt::Result {
    let (line, text) = (printable(&summary.line(&part.place)), shortened(part.place.text.trim()));
    writeln!(f, "{HEADING}Loop on {line}:{HEADING:#} {FAINT}{text}{FAINT:#}")?;
    // A bug's depth lies in the pieces that a run stays in, and their ranks are no constants.
    let is_passed_once = |piece: &Piece| {
        summary.verdict == Verdict::False && !piece.rank.concat().contains(char::is_alphabetic)
    };
    let chosen = part.pieces.iter().enumerate().sorted_by_key(|(_, piece)| is_passed_once(piece));
    let chosen = chosen.take(most).sorted_by_key(|&(index, _)| index).collect_vec();
    for &(index, piece) in &chosen {
        let mut number = if part.pieces.len() > 1 { format!("{}. ", index + 1) } else { "".into() };
        for (label, value) in piece.rows(&summary.verdict) {
            writeln!(f, "  {number}{label:9} {}", shortened(&value))?;
            number = " ".repeat(number.len());
        }
    }
    let shown = chosen.iter().flat_map(|(_, piece)| piece.rows(&summary.verdict));
    let shown = shown.map(|(_, value)| shortened(&value)).join(" ");
    for definition in part.legend.iter().filter(|it| names_in(&shown).contains(&it.name.as_str())) {
        let text = printable(&format!("{}: {}", definition.name, definition.meaning));
        writeln!(f, "  {FAINT}{text}{FAINT:#}")?;
    }
    omitted(f, "  ", part.pieces.len(), most, "pieces")
}

fn labelled(f: &mut Formatter, label: &str, text: &str) -> fmt::Result {
    writeln!(f, "{HEADING}{label}:{HEADING:#} {}", printable(text))
}

fn omitted(f: &mut Formatter, indent: &str, all: usize, shown: usize, what: &str) -> fmt::Result {
    if all <= shown {
        return Ok(());
    }
    writeln!(f, "{indent}{FAINT}({shown} of {all} {what}; --json has all){FAINT:#}")
}

fn shortened(text: &str) -> String {
    cut(text, WIDEST_TEXT)
}

fn cut(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => printable(&text[..end]) + " ...",
        None => printable(text),
    }
}

/// One line that cannot steer a terminal or pass for a line of the report.
pub fn printable(text: &str) -> String {
    let shown = |character: char| match character {
        '\t' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(shown).join("")
}
