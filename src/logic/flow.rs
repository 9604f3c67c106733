//! The paths that have come to a node during a step, as one: when they are taken, and what they
//! have written.
//!
//! ```c
//! if (c) x = 1; else y = 2;  // joined: x is (c ? 1 : x), and y is (c ? y : 2)
//! ```
//!
//! A branch costs nothing for the variables that it leaves alone, since its flows share them.

use std::collections::BTreeMap;

use imbl::OrdMap;
use imbl::ordmap::DiffItem;
use itertools::Itertools;

use super::trail::Trail;
use super::{State, Term};
use crate::program::VariableId;

/// Joining n flows two at a time gives each variable up to n nested choices. That mirrors the
/// program's branches, which suits the engines, and is done while it makes at most this many.
const MOST_NESTED_CHOICES: usize = 1 << 12;

#[derive(Clone, Default)]
pub struct Flow {
    /// The branches that were taken. Those of two flows at one node exclude each other.
    condition: Trail,
    /// That no operator on those branches is undefined.
    defined: Trail,
    /// Other variables have their values from before the step. A dead one may have any value.
    written: OrdMap<VariableId, Term>,
}

/// What flows are joined against.
#[derive(Clone, Copy)]
struct Junction<'a> {
    before: &'a State,
    is_live: &'a dyn Fn(VariableId) -> bool,
}

impl Flow {
    pub fn condition(&self) -> Term {
        self.condition.formula()
    }

    pub fn defined(&self) -> Term {
        self.defined.formula()
    }

    /// The values of live variables, given the state before the step.
    pub fn values(&self, variables: impl IntoIterator<Item = VariableId>, before: &State) -> State {
        variables.into_iter().map(|id| (id, self.value(id, before))).collect()
    }

    pub fn write(&mut self, variable: VariableId, value: Term) {
        self.written.insert(variable, value);
    }

    pub fn require(&mut self, requirement: Term) {
        self.defined = self.defined.and(requirement);
    }

    pub fn given(self, condition: Term) -> Flow {
        Flow { condition: self.condition.and(condition), ..self }
    }

    /// One flow for all that have come to a node, at which `is_live` holds of the live variables.
    pub fn join(
        mut flows: Vec<Flow>,
        before: &State,
        is_live: &dyn Fn(VariableId) -> bool,
    ) -> Flow {
        let junction = Junction { before, is_live };
        if flows.len() > 2 {
            let changes = junction.changes(&flows);
            if changes.len() * flows.len() > MOST_NESTED_CHOICES {
                let written = junction.select(&flows, changes);
                flows.iter_mut().for_each(|flow| flow.written = written.clone());
            }
        }
        junction.join_in_pairs(flows)
    }

    fn value(&self, variable: VariableId, before: &State) -> Term {
        self.written.get(&variable).copied().unwrap_or_else(|| before[&variable])
    }

    /// How many branches it has taken since it parted from the other.
    fn branches_since(&self, other: &Flow) -> usize {
        self.condition.fork(&other.condition).left.len()
    }
}

impl Junction<'_> {
    /// Joins first the neighbours that parted last, so that their conditions cancel.
    fn join_in_pairs(self, flows: Vec<Flow>) -> Flow {
        let mut stack: Vec<Flow> = Vec::new();
        for next in flows {
            while let [.., a, b] = &stack[..]
                && b.branches_since(a) < b.branches_since(&next)
            {
                let joined = self.join_pair(a, b);
                stack.splice(stack.len() - 2.., [joined]);
            }
            stack.push(next);
        }
        let joined = stack.into_iter().rev().reduce(|later, flow| self.join_pair(&flow, &later));
        joined.expect("a node is pending because a flow came to it")
    }

    fn join_pair(self, one: &Flow, other: &Flow) -> Flow {
        let paths = one.condition.fork(&other.condition);
        let separator = paths.separator();
        let reached = match (paths.left.split_first(), paths.right.split_first()) {
            (Some((&branch, left)), Some((&other, right))) if branch == !other => {
                branch.choose(Term::all(left.to_vec()), Term::all(right.to_vec()))
            }
            _ => separator | Term::all(paths.right),
        };
        let checks = one.defined.fork(&other.defined);
        let checked = separator.choose(Term::all(checks.left), Term::all(checks.right));
        // The smaller map has fewer dead variables for later joins to look at.
        let fewer = if one.written.len() < other.written.len() { one } else { other };
        let mut written = fewer.written.clone();
        for variable in self.differences(one, other) {
            let [a, b] = [one, other].map(|flow| flow.value(variable, self.before));
            written.insert(variable, separator.choose(a, b));
        }
        Flow { condition: paths.shared.and(reached), defined: checks.shared.and(checked), written }
    }

    /// The live variables that the two have not written alike.
    fn differences(self, one: &Flow, other: &Flow) -> Vec<VariableId> {
        let variables = one.written.diff(&other.written).map(|difference| match difference {
            DiffItem::Add(&id, _) | DiffItem::Remove(&id, _) => id,
            DiffItem::Update { new: (&id, _), .. } => id,
        });
        variables.filter(|&variable| (self.is_live)(variable)).collect()
    }

    /// For each variable, the indices of the flows in which it differs from the flow before.
    fn changes(self, flows: &[Flow]) -> BTreeMap<VariableId, Vec<usize>> {
        let mut changes: BTreeMap<VariableId, Vec<usize>> = BTreeMap::new();
        for index in 1..flows.len() {
            for variable in self.differences(&flows[index - 1], &flows[index]) {
                changes.entry(variable).or_default().push(index);
            }
        }
        changes
    }

    /// The values after a join of many flows, with a choice only for each stretch of flows in which a
    /// variable differs from the first flow. After a `switch` whose cases write a variable each, each
    /// has one choice.
    fn select(
        self,
        flows: &[Flow],
        changes: BTreeMap<VariableId, Vec<usize>>,
    ) -> OrdMap<VariableId, Term> {
        // For each index, that a flow before it is taken.
        let mut earlier = vec![Term::truth(false)];
        for flow in flows {
            earlier.push(earlier[earlier.len() - 1] | flow.condition());
        }
        let mut written = flows[0].written.clone();
        for (variable, starts) in changes {
            let usual = flows[0].value(variable, self.before);
            let mut selected = usual;
            for (start, end) in starts.into_iter().chain([flows.len()]).tuple_windows() {
                let value = flows[start].value(variable, self.before);
                if value != usual {
                    let is_taken = match end - start {
                        1 => flows[start].condition(),
                        _ => earlier[end] & !earlier[start],
                    };
                    selected = is_taken.choose(value, selected);
                }
            }
            written.insert(variable, selected);
        }
        written
    }
}

#[cfg(test)]
mod tests {
    use crate::frontend;
    use crate::logic::{Location, Model, Stepper, Term};
    use crate::program::interpreter::{Interpreter, Oracle};
    use crate::program::{InputId, LoopId, Value};

    struct Always(Value);

    impl Oracle for Always {
        fn scalar(&mut self, _: InputId) -> Option<Value> {
            Some(self.0)
        }
    }

    /// A `switch` whose cases write some of the globals, and then leave it or fall through.
    fn event_loop(random: &mut fastrand::Rng, size: usize) -> String {
        let mut text = "int __VERIFIER_nondet_int(void); void reach_error(void);\n".to_string();
        text.extend((0..size).map(|index| format!("unsigned g{index};")));
        text += "int main(void) { for (;;) { switch (__VERIFIER_nondet_int()) {\n";
        for case in 0..size {
            let [a, b, c] = [(); 3].map(|()| random.usize(..size));
            let leave = ["break;", "break;", "continue;", ""][random.usize(..4)];
            text += &format!("case {case}: g{case} += g{a} + 1; if (g{b} > 4) break;");
            text += &format!("if (g{c} > 6) continue; g{a} = {case}; {leave}\n");
        }
        text += "} if (1";
        text.extend((0..size).map(|index| format!(" + g{index}")));
        text + " == 0) reach_error(); } }"
    }

    #[test]
    fn narrow_and_wide_joins_agree_with_the_interpreter() {
        let mut random = fastrand::Rng::with_seed(1);
        for size in [3, 10, 90] {
            let source = event_loop(&mut random, size);
            let program = frontend::load_text(&source, &Default::default()).unwrap();
            let (stepper, head) = (Stepper::new(&program), Location::Head(LoopId(0)));
            let mut interpreter = Interpreter::new(&program);
            for event in 0..=size as Value {
                let state: Vec<_> =
                    stepper.live(head).iter().map(|&id| (id, random.i128(0..9))).collect();
                let variables = state.iter().map(|&(id, value)| (stepper.variable(id), value));
                let inputs = program.input_ids().map(|id| (stepper.input(id), event));
                let model: Model =
                    variables.chain(inputs).map(|(s, value)| (s, Term::number(value))).collect();
                interpreter.jump(LoopId(0), state);
                assert_eq!(interpreter.step(&mut Always(event)), Ok(LoopId(0)));
                let arrival = &stepper.step(head).arrivals[0];
                assert!(model.satisfies(arrival.guard()), "{source}");
                for (&id, &value) in &arrival.state {
                    let expected = interpreter.value(id).into();
                    assert_eq!(model.integer(value), expected, "event {event} of {source}");
                }
            }
        }
    }
}
