//! What a user can do about a construct that is not supported.

/// The first row whose text occurs in the reason counts.
const ADVICE: [(&str, &str); 9] = [
    (
        "made from an integer",
        "if that is the address of a register, `--volatile input` lets it hold any value",
    ),
    (
        "contract",
        "give the function a body and call it from a harness, with assumptions and assertions",
    ),
    ("quantifier", "start its body with bounds such as `0 <= i && i < n`, or write it as a loop"),
    ("the library function", "define that function in a further file, as a model of what it does"),
    ("has no body", "add the file that defines that function, or one with a model of it"),
    ("which is not defined", "add the file that defines that variable"),
    (
        "from outside the program",
        "write a harness that makes what the pointer points to, or add the file that does",
    ),
    ("order of evaluation", "split the expression into statements"),
    ("assembly", "put C in its place, under an `#ifdef` that `-D` turns on"),
];

const OTHERWISE: &str = "rewrite that code, or assume that no run gets to it; docs/c-support.md \
    lists what is supported";

pub fn advice(reason: &str) -> &'static str {
    ADVICE.iter().find(|(text, _)| reason.contains(text)).map_or(OTHERWISE, |(_, advice)| advice)
}
