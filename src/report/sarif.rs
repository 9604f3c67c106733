//! SARIF 2.1.0, which code-review tools show beside the source.

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::Verdict;
use super::summary::{Place, Story, StoryStepKind, Summary, Violation, grouped};

const UNDEFINED_BEHAVIOUR: &str = "undefined-behaviour";
/// The steps in a code flow.
const MOST_STEPS: usize = 100;

const RUN_HELP: &str = "The code flow has the last steps of the run, and the related locations give \
    its inputs.";
const HARNESS_HELP: &str = "To see the run, compile the program with harness.c from the output \
    folder, by the command at the top of that file.";

/// A kind of result. GitHub's code scanning asks for all three texts.
struct Rule {
    id: &'static str,
    summary: &'static str,
    description: &'static str,
    help: &'static str,
}

const RULES: [Rule; 10] = [
    Rule {
        id: "unreach-call",
        summary: "An error call or a failing assertion can be reached",
        description: "With some inputs, a run of the program calls the error function or fails an \
            assertion.",
        help: RUN_HELP,
    },
    Rule {
        id: "no-overflow",
        summary: "A signed integer can overflow",
        description: "With some inputs, the result of a signed operation does not fit in its type, \
            which is undefined behaviour in C.",
        help: "Use a wider or an unsigned type, or check the operands first.",
    },
    Rule {
        id: "termination",
        summary: "A run can go on for ever",
        description: "With some inputs, a loop or a recursion never ends, if signed integers and \
            the stack are taken to be unbounded.",
        help: "The related locations give the inputs. Make sure that each turn gets closer to the \
            exit, and cannot step over it.",
    },
    Rule {
        id: UNDEFINED_BEHAVIOUR,
        summary: "A run meets undefined behaviour",
        description: "The search came across a run that does something to which C gives no \
            meaning, such as a division by zero or an access out of bounds.",
        help: "The verdict says nothing of what such a run does afterwards. Guard the operation \
            that the message names, or exclude the inputs that lead to it.",
    },
    Rule {
        id: "unreach-label",
        summary: "The error label can be reached",
        description: "With some inputs, a run of the program comes to the label that the property names.",
        help: "The related locations give the inputs.",
    },
    Rule {
        id: "valid-deref",
        summary: "An access to memory can be invalid",
        description: "With some inputs, a run reads or writes outside an object, in one that has \
            ended, or through a pointer that is null or uninitialised.",
        help: RUN_HELP,
    },
    Rule {
        id: "valid-free",
        summary: "A call of free can be invalid",
        description: "With some inputs, a run frees a block twice, or frees what is not the start \
            of an allocated block.",
        help: RUN_HELP,
    },
    Rule {
        id: "valid-memtrack",
        summary: "An allocated block can be lost",
        description: "With some inputs, a run loses the last pointer to a block that it has not freed.",
        help: RUN_HELP,
    },
    Rule {
        id: "valid-memcleanup",
        summary: "An allocated block can be left unfreed",
        description: "With some inputs, a run loses a block, or ends while one is still allocated.",
        help: "The related locations give the inputs and the allocation. Free the block on every path.",
    },
    Rule {
        id: "def-behavior",
        summary: "A run can have undefined behaviour",
        description: "With some inputs, a run does something to which C gives no meaning, such as \
            a division by zero.",
        help: RUN_HELP,
    },
];

pub fn sarif(summary: &Summary, has_harness: bool) -> String {
    let property = summary.violated.as_deref().unwrap_or_default();
    let bug = summary.violation.iter().map(|violation| bug(violation, property, &summary.file));
    let warnings = summary.warnings.iter().map(|warning| {
        json!({
            "ruleId": UNDEFINED_BEHAVIOUR,
            "level": "warning",
            "message": {"text": warning.message},
            "locations": [location(&warning.place)],
        })
    });
    let rules = RULES.map(|rule| {
        let replay = (has_harness && rule.id == property).then_some(HARNESS_HELP);
        let help = [rule.help].into_iter().chain(replay).join(" ");
        json!({
            "id": rule.id,
            "shortDescription": {"text": rule.summary},
            "fullDescription": {"text": rule.description},
            "help": {"text": help},
        })
    });
    // With no result, an `unknown` would otherwise look like a `true`.
    let is_decided = !matches!(summary.verdict, Verdict::Unknown(_));
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "farreach", "version": summary.version, "rules": rules}},
            "columnKind": "unicodeCodePoints",
            "invocations": [{
                "executionSuccessful": is_decided,
                "toolExecutionNotifications": [{
                    "level": if is_decided { "note" } else { "error" },
                    "message": {"text": format!("Verdict: {}", summary.answer())},
                }],
            }],
            "results": bug.chain(warnings).collect_vec(),
        }],
    });
    format!("{log:#}\n")
}

fn bug(violation: &Violation, property: &str, file: &str) -> Value {
    let depth = violation.depth.iter().map(|depth| format!("depth: {depth}"));
    let decisive = violation.story.iter().flat_map(|story| &story.decisive);
    let values = decisive.map(|step| format!("in `{}`: {}", step.code, step.values()));
    let sentences = [violation.description.clone()].into_iter().chain(values).chain(depth);
    let whole_file = || json!({"physicalLocation": {"artifactLocation": {"uri": uri(file)}}});
    let inputs = violation.inputs.iter().map(|input| {
        let meaning = input.meaning.as_ref().map_or(String::new(), |it| format!(" ({it})"));
        (&input.place, format!("{} = {}{meaning}", input.name, input.values))
    });
    let callers = violation.callers.iter().map(|place| (place, "called from here".into()));
    let events =
        violation.events.iter().map(|event| (&event.place, format!("{} here", event.what)));
    let turns = violation.turns.iter();
    let turns = turns.map(|it| (&it.place, format!("loop steps here: {}", grouped(&it.count))));
    let related =
        inputs.chain(callers).chain(events).chain(turns).enumerate().map(|(id, (place, text))| {
            let mut related = location(place);
            (related["id"], related["message"]) = (id.into(), json!({"text": text}));
            related
        });
    json!({
        "ruleId": property,
        "level": "error",
        "message": {"text": sentences.chain(violation.caveats.clone()).join("; ")},
        "locations": [violation.place.as_ref().map_or_else(whole_file, location)],
        "relatedLocations": related.collect_vec(),
        "codeFlows": violation.story.iter().map(code_flow).collect_vec(),
    })
}

fn code_flow(story: &Story) -> Value {
    let steps = &story.steps[story.steps.len().saturating_sub(MOST_STEPS)..];
    let locations = steps.iter().map(|step| {
        let (mut place, effects) = (location(&step.place), step.effects());
        let separator = if effects.is_empty() { "" } else { ": " };
        place["message"] = json!({"text": format!("{}{separator}{effects}", step.code)});
        place["logicalLocations"] = json!([{"name": step.function, "kind": "function"}]);
        let kinds = match (step.kind, step.outcome) {
            (StoryStepKind::Call, _) => json!(["enter", "function"]),
            (_, Some(outcome)) => json!(["branch", outcome.to_string()]),
            _ => json!([]),
        };
        let reads = step.reads.iter().map(|read| (&read.name, &read.value));
        let values = reads.chain(step.changes.iter().map(|change| (&change.name, &change.new)));
        let state: Map<_, _> =
            values.map(|(name, it)| (name.clone(), json!({"text": it}))).collect();
        json!({"location": place, "nestingLevel": step.depth, "kinds": kinds, "state": state})
    });
    json!({
        "message": {"text": story.title(MOST_STEPS)},
        "threadFlows": [{"locations": locations.collect_vec()}],
    })
}

fn location(place: &Place) -> Value {
    json!({"physicalLocation": {
        "artifactLocation": {"uri": uri(&place.file)},
        "region": {"startLine": place.line, "startColumn": place.column},
    }})
}

fn uri(path: &str) -> String {
    let encoded = path.bytes().map(|byte| match byte {
        b'/' | b'.' | b'-' | b'_' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => {
            char::from(byte).into()
        }
        _ => format!("%{byte:02X}"),
    });
    let scheme = if path.starts_with('/') { "file://" } else { "" };
    format!("{scheme}{}", encoded.collect::<String>())
}
