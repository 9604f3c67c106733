//! Merges the step that sets a temporary with the next step, if only that reads it.
//!
//! This moves nothing past anything else, so it also works for inputs and for values with a hazard.

use crate::frontend::flow::{Flow, StepId, StepKind, Uses, build};
use crate::program::{Action, Expression, Type, VariableId};

/// Merged expressions stay below this size.
const LARGEST: usize = 128;

pub fn temporaries(flow: &mut Flow, mut uses: Uses, _: &[bool]) -> bool {
    let variables = (0..flow.variables.len() as u32).map(VariableId);
    let is_spent: Vec<bool> =
        variables.map(|id| is_spent_by_reading(flow, &mut uses, id)).collect();
    let mut entries: Vec<usize> =
        (0..flow.steps.len()).map(|step| uses.predecessors[step].len()).collect();
    let mut has_changed = false;
    for &step in &uses.steps {
        while entries[step.0] > 0
            && let StepKind::Act(_, next) = flow[step].kind
            && let Some(merged) = merged(flow, &uses, &is_spent, step, entries[next.0] == 1)
        {
            entries[next.0] -= 1;
            if entries[next.0] > 0 {
                merged.successors().iter().for_each(|after| entries[after.0] += 1);
            }
            if !flow[step].kind.has_hazard() {
                flow[step].position = flow[next].position;
            }
            (flow[step].kind, has_changed) = (merged, true);
        }
    }
    has_changed
}

/// Whether a temporary has one reader, which never reads the same value twice. A parameter that is
/// set on one turn of a loop can be read again on the next.
fn is_spent_by_reading(flow: &Flow, uses: &mut Uses, variable: VariableId) -> bool {
    let [reader] = uses.readers[variable.index()] else { return false };
    flow[variable].is_transient
        && uses.trace(flow, variable).is_some()
        && flow[reader].kind.successors().iter().all(|&next| !uses.is_live(variable, next))
}

/// What a step does together with its successor. If other steps lead there too, it stays for them.
fn merged(
    flow: &Flow,
    uses: &Uses,
    is_spent: &[bool],
    step: StepId,
    is_only_entry: bool,
) -> Option<StepKind> {
    let StepKind::Act(action, next) = &flow[step].kind else { return None };
    let (temporary, second) = (action.written()?, &flow[*next]);
    let mut others = 0;
    second.kind.for_each_read(|variable| others += usize::from(variable != temporary));
    let is_candidate = flow[temporary].is_transient
        && uses.readers[temporary.index()].len() == 1
        && second.head.is_none()
        && matches!(second.kind, StepKind::Act(..) | StepKind::Branch(..))
        && second.kind.expressions().any(|expression| always_reads(expression, temporary))
        && (is_only_entry
            || is_spent[temporary.index()]
                && others == 0
                && !second.kind.written().contains(&temporary));
    match (action, &second.kind) {
        _ if !is_candidate => None,
        (Action::Input(_, input), StepKind::Act(Action::Assign(target, value), after)) => {
            let is_intact = is_widening(value, flow.inputs[input.index()].ty);
            is_intact.then_some(StepKind::Act(Action::Input(*target, *input), *after))
        }
        (Action::Assign(_, value), _) => {
            // A hazard is reported at the position of its step.
            let is_ambiguous = build::has_hazard(value)
                && second.kind.has_hazard()
                && flow[step].position != second.position;
            let mut kind =
                (!is_ambiguous && build::size(value) < LARGEST).then(|| second.kind.clone())?;
            let replace =
                |read: Expression| if read == flow.value(temporary) { value.clone() } else { read };
            kind.rewrite(|expression| build::substitute(expression, &replace));
            Some(kind)
        }
        _ => None,
    }
}

/// Whether it only converts a variable, in ways that keep every value of this type.
fn is_widening(expression: &Expression, range: Type) -> bool {
    match expression {
        Expression::Variable(..) => true,
        Expression::Convert(to, inner) => {
            build::is_lossless(range, *to) && is_widening(inner, range)
        }
        _ => false,
    }
}

fn always_reads(expression: &Expression, variable: VariableId) -> bool {
    match expression {
        Expression::Constant(..) => false,
        Expression::Variable(_, read) => *read == variable,
        Expression::Binary(_, left, right) => {
            always_reads(left, variable) || always_reads(right, variable)
        }
        Expression::Cell(_, _, inner)
        | Expression::Convert(_, inner)
        | Expression::Unary(_, inner)
        | Expression::Conditional(inner, ..) => always_reads(inner, variable),
    }
}
