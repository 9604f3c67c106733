//! The parts of the source that a report points into, with the proof beside each loop.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use itertools::Itertools;
use maud::{Markup, html};

use super::anchor;
use crate::program::{FileId, Program, SourceFile};
use crate::report::Verdict;
use crate::report::summary::{Loop, Place, Summary, UndefinedBehaviour};

/// A file of up to so many lines is shown whole, and so is a function.
const WHOLE_FILE: usize = 150;
const WHOLE_FUNCTION: u32 = 100;
/// Otherwise so many lines are shown on each side of a place.
const CONTEXT: u32 = 5;
/// The certificate has the rest.
const MOST_PIECES: usize = 20;
const MOST_COPIES: usize = 3;

pub fn sources(summary: &Summary, program: &Program) -> Markup {
    let marks = places(summary).into_iter().map(|it| (it.file.as_str(), it.line)).into_group_map();
    html! {
        @for (id, file) in (0..).map(FileId).zip(&program.files) {
            @let entry = program.inventory.entry;
            @let marked = marks.get(file.path.display().to_string().as_str()).into_iter().flatten();
            @let marked: BTreeSet<u32> = marked.copied().chain((entry.file == id).then_some(entry.line)).collect();
            @if !marked.is_empty() && !file.text.is_empty() {
                (source(file, &shown_lines(program, id, &marked), summary))
            }
        }
    }
}

/// All that the page links to.
fn places(summary: &Summary) -> Vec<&Place> {
    let mut places: Vec<&Place> = summary.loops.iter().map(|part| &part.place).collect();
    places.extend(summary.warnings.iter().map(|warning| &warning.place));
    places.extend(summary.unreached_assertions.iter().chain(&summary.doubtful_assertions));
    if let Some(UndefinedBehaviour::Present { place }) = &summary.undefined_behaviour {
        places.push(place);
    }
    if let Some(bug) = &summary.violation {
        places.extend(bug.place.iter().chain(&bug.callers));
        places.extend(bug.inputs.iter().map(|input| &input.place));
        places.extend(bug.events.iter().map(|event| &event.place));
        places.extend(bug.turns.iter().map(|turns| &turns.place));
        places.extend(bug.story.iter().flat_map(|story| &story.steps).map(|step| &step.place));
    }
    places
}

fn shown_lines(program: &Program, file: FileId, marked: &BTreeSet<u32>) -> BTreeSet<u32> {
    let count = program.files[file.0 as usize].text.lines().count();
    if count <= WHOLE_FILE {
        return (1..=count as u32).collect();
    }
    let functions = program.description.iter().flat_map(|description| &description.functions);
    let extents = functions.filter_map(|function| function.extent).filter(|it| it[0].file == file);
    let extents: Vec<RangeInclusive<u32>> =
        extents.map(|[first, last]| first.line..=last.line).collect();
    let around = |&line: &u32| {
        let near = line.saturating_sub(CONTEXT).max(1)..=line + CONTEXT;
        match extents.iter().find(|function| function.contains(&line)) {
            Some(whole) if whole.end() - whole.start() < WHOLE_FUNCTION => whole.clone().collect(),
            Some(long) => near.chain([*long.start()]).collect(),
            None => near.collect_vec(),
        }
    };
    marked.iter().flat_map(around).filter(|&line| line as usize <= count).collect()
}

fn source(file: &SourceFile, shown: &BTreeSet<u32>, summary: &Summary) -> Markup {
    let path = file.path.display().to_string();
    let line_of = |place: &Place| (place.file == path).then_some(place.line);
    let failing = summary.violation.iter().flat_map(|bug| bug.place.iter().chain(&bug.callers));
    let failing = failing.filter_map(line_of).collect_vec();
    let loops = summary.loops.iter().filter_map(|part| Some((line_of(&part.place)?, part)));
    let loops = loops.into_group_map();
    let lines = (1..).zip(file.text.lines()).chunk_by(|(number, _)| shown.contains(number));
    html! {
        section.file {
            h3 { (path) }
            @for (is_shown, lines) in &lines {
                @if is_shown {
                    @for (number, text) in lines {
                        div.line.failing[failing.contains(&number)] id=(anchor(&path, number)) {
                            span.number { (number) } code { (text) }
                        }
                        @if let Some(copies) = loops.get(&number) { (proofs(copies, summary)) }
                    }
                } @else {
                    @let count = lines.count();
                    div.gap { (count) @if count == 1 { " line" } @else { " lines" } " not shown" }
                }
            }
        }
    }
}

/// Inlining may have made several copies of a loop. Where there is a story, the proof starts folded.
fn proofs(copies: &[&Loop], summary: &Summary) -> Markup {
    let has_story = summary.violation.as_ref().is_some_and(|bug| bug.story.is_some());
    html! {
        details.proof open[!has_story] {
            summary { "The proof at this loop" }
            @for part in copies.iter().take(MOST_COPIES) { (pieces(part, &summary.verdict)) }
            @if copies.len() > MOST_COPIES {
                p { "The certificate has all " (copies.len()) " copies of the loop." }
            }
        }
    }
}

fn pieces(part: &Loop, verdict: &Verdict) -> Markup {
    html! {
        aside aria-label=(part.name) {
            @for piece in part.pieces.iter().take(MOST_PIECES) {
                dl { @for (label, value) in piece.rows(verdict) { dt { (label) } dd { code { (value) } } } }
            }
            @if part.pieces.len() > MOST_PIECES {
                p { "The certificate has all " (part.pieces.len()) " pieces." }
            }
            @if !part.legend.is_empty() {
                dl { @for entry in &part.legend { dt { code { (entry.name) } } dd { (entry.meaning) } } }
            }
        }
    }
}
