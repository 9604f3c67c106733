//! `report.html`: one page that needs no other file, no script and no network.

mod drawing;

use itertools::Itertools;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::Verdict;
use super::blocks::Route;
use super::summary::{Loop, Place, Summary, Violation};
use crate::program::{Program, SourceFile};

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
/// The certificate has the rest.
const MOST_PIECES: usize = 20;

pub fn page(summary: &Summary, program: &Program, route: &Route) -> String {
    let tone = match summary.verdict {
        Verdict::True => "true",
        Verdict::False => "false",
        Verdict::Unknown(_) => "unknown",
    };
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (summary.file) ": " (summary.answer()) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body class=(tone) {
                header {
                    h1 { (summary.file) }
                    p #verdict { "Verdict: " (summary.answer()) }
                }
                (overview(summary))
                @if let Some(violation) = &summary.violation { (inputs(violation, summary)) }
                @for (index, file) in program.files.iter().enumerate() { (source(index, file, summary)) }
                section #graph {
                    h2 { "Control flow" }
                    @if !route.is_empty() { p { "The thick arrows are the route to the bug." } }
                    (drawing::drawing(program, route))
                }
                footer { "farreach " (summary.version) }
            }
        }
    };
    page.into_string()
}

fn overview(summary: &Summary) -> Markup {
    html! {
        dl #overview {
            @if let Some(violation) = &summary.violation {
                dt { "Bug" }
                dd {
                    (violation.description)
                    @if let Some(place) = &violation.place { ", at " (link(place, summary)) }
                    @for caller in &violation.callers { ", called from " (link(caller, summary)) }
                    @for event in &violation.events { "; " (event.what) " at " (link(&event.place, summary)) }
                }
                @if let Some(depth) = &violation.depth { dt { "Depth" } dd { (depth) } }
                @for caveat in &violation.caveats { dt { "Note" } dd { (caveat) } }
            } @else if let Some(proof) = &summary.proof {
                dt { "Proved" } dd { (proof.claim) }
                @for function in &proof.summaries { dt { "Summary" } dd { code { (function) } } }
            }
            @for finding in &summary.findings { dt { "Known" } dd { (finding) } }
            @if let Some(advice) = &summary.advice { dt { "To go on" } dd { (advice) } }
            @for warning in &summary.warnings {
                dt { "Warning" } dd { (warning.message) ", at " (link(&warning.place, summary)) }
            }
            @for (label, text) in summary.limits_of_true() { dt { (label) } dd { (text) } }
            @for assumption in &summary.assumptions { dt { "Assumed" } dd { (assumption) } }
            @if let Some(proof) = &summary.proof {
                dt { "Checked" } dd { (proof.method) " (engine " (proof.engine) ")" }
            }
            @if let Some(asked) = &summary.question {
                dt { "Question" }
                dd { (asked.property) " from " code { (asked.entry) } ", " (asked.data_model) }
            }
        }
    }
}

fn inputs(violation: &Violation, summary: &Summary) -> Markup {
    html! {
        @if !violation.inputs.is_empty() {
            section #inputs {
                h2 { "Inputs" }
                table {
                    @for input in &violation.inputs {
                        tr {
                            th { code { (input.name) } }
                            td { code { (input.values) } }
                            td { (link(&input.place, summary)) }
                        }
                    }
                }
            }
        }
    }
}

/// A file after the first is shown only if the report points into it.
fn source(index: usize, file: &SourceFile, summary: &Summary) -> Markup {
    let path = file.path.display().to_string();
    let line_of = |place: &Place| (place.file == path).then_some(place.line);
    let failing = summary.violation.iter().flat_map(|bug| bug.place.iter().chain(&bug.callers));
    let failing = failing.filter_map(line_of).collect_vec();
    let loops = summary.loops.iter().filter_map(|part| Some((line_of(&part.place)?, part)));
    let loops = loops.into_group_map();
    let is_linked_to = summary.violation.iter().any(|bug| {
        let inputs = bug.inputs.iter().map(|input| &input.place);
        inputs.chain(bug.events.iter().map(|event| &event.place)).any(|place| place.file == path)
    }) || summary.warnings.iter().any(|warning| warning.place.file == path);
    html! {
        @if index == 0 || is_linked_to || !(failing.is_empty() && loops.is_empty()) {
            section {
                h2 { @if index == 0 && summary.sources.len() < 2 { "Source" } @else { (path) } }
                div.source {
                    @for (number, text) in (1..).zip(file.text.lines()) {
                        div.line.failing[failing.contains(&number)] id=(anchor(&path, number)) {
                            span.number { (number) } code { (text) }
                        }
                        @for part in loops.get(&number).into_iter().flatten() {
                            (pieces(part, &summary.verdict))
                        }
                    }
                }
            }
        }
    }
}

fn pieces(part: &Loop, verdict: &Verdict) -> Markup {
    html! {
        aside.proof aria-label=(part.name) {
            @for piece in part.pieces.iter().take(MOST_PIECES) {
                dl { @for (label, value) in piece.rows(verdict) { dt { (label) } dd { code { (value) } } } }
            }
            @if part.pieces.len() > MOST_PIECES {
                p { "The certificate has all " (part.pieces.len()) " pieces." }
            }
        }
    }
}

fn link(place: &Place, summary: &Summary) -> Markup {
    html! { a href={ "#" (anchor(&place.file, place.line)) } title=(place) { (summary.line(place)) } }
}

/// An id may hold anything but white space.
fn anchor(file: &str, line: u32) -> String {
    format!("{}:{line}", file.replace(|c: char| !c.is_ascii_alphanumeric() && c != '.', "-"))
}
