//! Transition systems of small programs.

use std::time::Duration;

use itertools::Itertools;

use super::*;
use crate::frontend::{Options, load_text};
use crate::logic::Domain;
use crate::smt;

const LIMIT: Duration = Duration::from_secs(60);

fn with_system(body: &str, test: impl FnOnce(Result<TransitionSystem, TooLarge>)) {
    let text = format!("void reach_error(); int __VERIFIER_nondet_int(); int main() {{ {body} }}");
    let program = load_text(&text, &Options::default()).unwrap();
    test(TransitionSystem::of(&Stepper::new(&program), 400));
}

#[test]
fn exactly_one_guard_holds_in_each_state() {
    let body = "unsigned x = __VERIFIER_nondet_int(); int y = 0;
        while (x != 7) { x += y % 3 ? 5 : -2; y += x > 9 || y < 2; }
        if (y / 4 == 2) reach_error();";
    with_system(body, |system| {
        let system = system.unwrap();
        for &location in system.variables.keys() {
            let guards = system.leaving(location).map(Transition::condition).collect_vec();
            assert!(smt::proves(Term::any(guards.iter().copied()), LIMIT));
            for pair in guards.iter().combinations(2) {
                assert!(smt::proves(!(*pair[0] & *pair[1]), LIMIT));
            }
        }
    });
}

#[test]
fn idle_variables_and_impossible_wraps_are_dropped() {
    let body = "unsigned idle = 0, x = 0; while (x < 10) { idle += idle * x; x++; }";
    with_system(body, |system| {
        let text = system.unwrap().to_string();
        assert!(!text.contains("idle"), "{text}");
        assert_eq!(text.matches("x := x").count(), 1, "{text}");
    });
}

#[test]
fn equalities_survive_linear_updates_and_not_products() {
    let body = "int up = 0, down = 9, sum = 0;
        while (up < 9 && down > 0 && sum < 1000) { up += 2; down--; sum += up * up; }";
    with_system(body, |system| {
        let system = system.unwrap();
        let (head, equalities) = system.equalities(&system.transitions).pop_last().unwrap();
        let named = |name| *system.variables[&head].iter().find(|v| v.to_string() == name).unwrap();
        let found = equalities.iter().map(Constraint::formula).collect_vec();
        assert_eq!(found, [(named("up") + named("down") * 2).equals(18)]);
    });
}

#[test]
fn too_many_paths_are_refused() {
    let branches = "if (__VERIFIER_nondet_int() > 0) x++; x *= 2;".repeat(10);
    let body = format!("int x = 0; while (x < 5000) {{ {branches} }}");
    with_system(&body, |system| assert!(system.is_err()));
}

#[test]
fn farkas_tells_strict_inequalities_from_closed_ones() {
    let x = Term::symbol("x", Domain::REAL);
    let refutes = |formulas: [Term; 2]| {
        let premises = formulas.map(|formula| (&Constraint::of(formula).unwrap()).into());
        smt::decide(farkas::refutes(&premises), LIMIT).model().is_some()
    };
    assert!(refutes([x.at_least(2), x.at_most(1)]));
    assert!(refutes([x.greater_than(1), x.at_most(1)]));
    assert!(!refutes([x.at_least(1), x.at_most(1)]));
}
