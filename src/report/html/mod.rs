//! `report.html`: one page that needs no other file and no network.

mod drawing;
mod source;

use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use sha2::{Digest, Sha256};

use super::Verdict;
use super::blocks::Route;
use super::summary::{Place, Story, StoryStep, StoryStepKind, Summary, Violation, grouped};
use crate::program::Program;

const SCRIPT: &str = include_str!("steps.js");
/// The levels of calls by which a step is indented.
const DEEPEST_CALL: usize = 8;

pub fn page(summary: &Summary, program: &Program, route: &Route) -> String {
    let tone = match summary.verdict {
        Verdict::True => "true",
        Verdict::False => "false",
        Verdict::Unknown(_) => "unknown",
    };
    let hash = BASE64_STANDARD.encode(Sha256::digest(SCRIPT));
    let policy =
        format!("default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{hash}'");
    let story = summary.violation.as_ref().and_then(|violation| violation.story.as_ref());
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(policy);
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
                h2 { (story.map_or("Source", |story| story.title(usize::MAX))) }
                main.stepping[story.is_some()] {
                    @if let Some(story) = story { (steps(story, summary)) }
                    div #sources { (source::sources(summary, program)) }
                }
                section #graph {
                    h2 { "Control flow" }
                    @if !route.is_empty() { p { "The thick arrows are the route to the bug." } }
                    (drawing::drawing(program, route))
                }
                footer { "farreach " (summary.version) }
                @if story.is_some() { script { (PreEscaped(SCRIPT)) } }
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
                @if let Some(step) = violation.story.as_ref().and_then(|story| story.decisive.as_ref()) {
                    dt { "Values" }
                    dd { code { (step.values()) } ", in " code { (step.code) } " on " (link(&step.place, summary)) }
                }
                @if let Some(depth) = &violation.depth {
                    dt { "Depth" }
                    dd {
                        (depth)
                        @for turns in &violation.turns {
                            div.turns { (grouped(&turns.count)) " on " (link(&turns.place, summary)) ": " code { (turns.what()) } }
                        }
                    }
                }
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
                dd { (asked.property.replace(',', ", ")) " from " code { (asked.entry) } ", " (asked.data_model) }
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
                            td {
                                (link(&input.place, summary))
                                @if let Some(meaning) = &input.meaning { ": " (meaning) }
                            }
                        }
                    }
                }
            }
        }
    }
}

fn steps(story: &Story, summary: &Summary) -> Markup {
    let is_in_one_file = story.steps.iter().all(|step| summary.is_first_file(&step.place));
    html! {
        div #story {
            div #controls hidden {
                button #first { "First" }
                button #back title="Left arrow" { "Back" }
                button #next title="Right arrow" { "Next" }
                button #last { "Last" }
                output #position {}
            }
            ol #steps {
                @for (index, step) in story.steps.iter().enumerate() {
                    @let earlier = story.steps[..index].last().map_or(&summary.file, |it| &it.place.file);
                    li style={ "--depth:" (step.depth.min(DEEPEST_CALL)) } {
                        @if *earlier != step.place.file && !is_in_one_file { div.path { (step.place.file) } }
                        a href={ "#" (anchor(&step.place.file, step.place.line)) } title=(summary.line(&step.place)) {
                            span.number { (step.place.line) } code { (step.code) }
                        }
                        code.effects { (step.effects()) }
                        template { (values(step)) }
                    }
                }
            }
        }
    }
}

/// What the page shows under the line of the current step.
fn values(step: &StoryStep) -> Markup {
    let verb = if step.kind == StoryStepKind::Call { "gets" } else { "sets" };
    html! {
        dl {
            dt { "in" } dd { code { (step.function) } }
            @for read in &step.reads { dt { "reads" } dd { code { (read) } } }
            @for change in &step.changes { dt { (verb) } dd { code { (change) } } }
            @if let Some(outcome) = step.outcome { dt { "is" } dd { code { (outcome) } } }
            @if let Some(result) = &step.result { dt { "returns" } dd { code { (result) } } }
        }
    }
}

/// The page does not show a system header.
fn link(place: &Place, summary: &Summary) -> Markup {
    if place.text.is_empty() {
        return html! { (summary.line(place)) };
    }
    html! { a href={ "#" (anchor(&place.file, place.line)) } title=(place) { (summary.line(place)) } }
}

/// An id may hold anything but white space.
fn anchor(file: &str, line: u32) -> String {
    format!("{}:{line}", file.replace(|c: char| !c.is_ascii_alphanumeric() && c != '.', "-"))
}
