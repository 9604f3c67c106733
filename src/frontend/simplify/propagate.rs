//! Replaces variables by what they are known to hold: everywhere, or along a stretch of code that
//! has only one way in. A test that such a stretch repeats is decided too.

use rustc_hash::FxHashMap;

use crate::frontend::flow::{Flow, StepId, StepKind, Uses, Variable, build};
use crate::program::{Action, Expression, Value, VariableId};

/// Larger expressions stay in their temporaries.
const LARGEST: usize = 64;

pub fn values(flow: &mut Flow, mut uses: Uses, is_shared: &[bool]) -> bool {
    let mut propagation = Propagation {
        always: constants(flow, &uses),
        facts: vec![Fact::default(); flow.variables.len()],
        outcomes: FxHashMap::default(),
        trail: Vec::new(),
        uses: &uses,
        is_shared,
        has_changed: false,
    };
    // In this order, a step comes after every step that all paths to it pass.
    let is_root = |step: StepId| match &uses.predecessors[step.0] {
        [before] => flow[step].head.is_some() || matches!(flow[*before].kind, StepKind::Call(..)),
        _ => true,
    };
    let mut roots = vec![false; flow.steps.len()];
    uses.steps.iter().for_each(|&step| roots[step.0] = is_root(step));
    for &root in uses.steps.iter().filter(|step| roots[step.0]) {
        let mut pending = vec![(root, 0, None)];
        while let Some((step, time, outcome)) = pending.pop() {
            propagation.go_back_to(time);
            propagation.assume(outcome);
            propagation.visit(flow, step);
            let kind = &flow[step].kind;
            for (&next, holds) in
                kind.successors().iter().zip([true, false]).filter(|(next, _)| !roots[next.0])
            {
                let outcome = if let StepKind::Branch(condition, _) = kind {
                    Some((condition.clone(), holds))
                } else {
                    None
                };
                pending.push((next, propagation.trail.len(), outcome));
            }
        }
    }
    let Propagation { always, has_changed, .. } = propagation;
    note_replacements(flow, &mut uses, always);
    has_changed
}

/// Tells the heads what has become of the source's variables, so that a witness can still name them.
fn note_replacements(flow: &mut Flow, uses: &mut Uses, always: Vec<Option<Expression>>) {
    for (variable, value) in (0..).map(VariableId).zip(always) {
        flow.remarks.replacements.extend(value.clone().map(|value| (variable, value)));
        let is_named = flow[variable].identity.source.is_some() && !flow[variable].is_array;
        let Some(value) = value.filter(|_| is_named) else { continue };
        for step in uses.trace(flow, variable).unwrap_or_default() {
            if flow[step].head.is_some() {
                flow.replaced.entry(step).or_default().insert(variable, value.clone());
            }
        }
    }
}

/// The last write to a variable on the current stretch.
#[derive(Clone, Default)]
struct Fact {
    /// The length of the trail just after it; zero if there is none.
    time: usize,
    /// What was written, if that is worth putting in the variable's place.
    value: Option<Expression>,
}

enum Change {
    Fact(VariableId, Fact),
    Outcome(Expression, Option<(bool, usize)>),
}

struct Propagation<'a> {
    /// By variable, what it equals wherever it is read.
    always: Vec<Option<Expression>>,
    facts: Vec<Fact>,
    /// For the conditions tested on the current stretch: whether each held, and at what time.
    outcomes: FxHashMap<Expression, (bool, usize)>,
    /// What was known before each write and each test on the current stretch.
    trail: Vec<Change>,
    uses: &'a Uses,
    is_shared: &'a [bool],
    has_changed: bool,
}

impl Propagation<'_> {
    fn go_back_to(&mut self, time: usize) {
        for change in self.trail.drain(time..).rev() {
            match change {
                Change::Fact(variable, fact) => self.facts[variable.index()] = fact,
                Change::Outcome(condition, Some(earlier)) => {
                    self.outcomes.extend([(condition, earlier)])
                }
                Change::Outcome(condition, None) => {
                    self.outcomes.remove(&condition);
                }
            }
        }
    }

    fn assume(&mut self, outcome: Option<(Expression, bool)>) {
        if let Some((condition, holds)) = outcome {
            let earlier = self.outcomes.insert(condition.clone(), (holds, self.trail.len() + 1));
            self.trail.push(Change::Outcome(condition, earlier));
        }
    }

    /// Whether nothing that an expression reads has been written at this time or later.
    fn is_unchanged_since(&self, expression: &Expression, time: usize) -> bool {
        let mut latest = 0;
        build::for_each_read(expression, &mut |read| {
            latest = latest.max(self.facts[read.index()].time)
        });
        latest < time
    }

    fn visit(&mut self, flow: &mut Flow, step: StepId) {
        let mut is_affected = false;
        for expression in flow[step].kind.expressions() {
            build::for_each_read(expression, &mut |read| is_affected |= self.known(read).is_some());
        }
        if is_affected {
            flow[step].kind.rewrite(|expression| {
                build::substitute(expression, &|read| self.replacement(read))
            });
            self.has_changed = true;
        }
        if let StepKind::Branch(condition, _) = &mut flow[step].kind
            && let Some(&(holds, time)) = self.outcomes.get(condition)
            && self.is_unchanged_since(condition, time)
        {
            (*condition, self.has_changed) = (build::boolean(holds), true);
        }
        let mut worthwhile = None;
        if let StepKind::Act(Action::Assign(variable, value), next) = &flow[step].kind {
            if *value == flow.value(*variable) {
                flow[step].kind = StepKind::Jump(*next);
                return;
            }
            self.note_lasting_copy(flow, *variable, value);
            worthwhile = self.is_worthwhile(flow, *variable, value).then(|| value.clone());
        }
        for &variable in flow[step].kind.written() {
            let fact = Fact { time: self.trail.len() + 1, value: worthwhile.take() };
            let earlier = std::mem::replace(&mut self.facts[variable.index()], fact);
            self.trail.push(Change::Fact(variable, earlier));
        }
    }

    /// A copy between two variables that are each written in one place holds wherever it is read:
    /// no variable is read before it is written, so the copy follows every write of its source.
    fn note_lasting_copy(&mut self, flow: &Flow, variable: VariableId, value: &Expression) {
        let is_single = |id: VariableId| {
            self.uses.writers[id.index()].len() == 1 && !self.is_shared[id.index()]
        };
        let is_lasting = match *value {
            Expression::Constant(..) => true,
            // A variable of the source is not given up for a temporary.
            Expression::Variable(_, source) => {
                is_single(source)
                    && (flow[source].identity.name.is_some()
                        || flow[variable].identity.source.is_none())
            }
            _ => false,
        };
        if is_lasting && is_single(variable) {
            self.always[variable.index()] = Some(value.clone());
        }
    }

    fn is_worthwhile(&self, flow: &Flow, variable: VariableId, value: &Expression) -> bool {
        let is_hidden = flow[variable].is_transient || flow[variable].identity.source.is_none();
        match value {
            Expression::Constant(..) => true,
            Expression::Variable(..) => is_hidden,
            _ => {
                flow[variable].is_transient
                    && self.uses.readers[variable.index()].len() == 1
                    && build::size(value) < LARGEST
                    && !build::has_hazard(value)
            }
        }
    }

    fn known(&self, variable: VariableId) -> Option<&Expression> {
        let Fact { time, value } = &self.facts[variable.index()];
        let is_current = |value: &&Expression| self.is_unchanged_since(value, *time);
        self.always[variable.index()].as_ref().or(value.as_ref().filter(is_current))
    }

    fn replacement(&self, read: Expression) -> Expression {
        match &read {
            Expression::Cell(_, _, index) if build::has_hazard(index) => read,
            Expression::Variable(_, variable) | Expression::Cell(_, variable, _) => {
                self.known(*variable).cloned().unwrap_or(read)
            }
            _ => read,
        }
    }
}

/// What is known of all the values that a variable is ever given.
#[derive(Clone, Copy, PartialEq)]
enum Values {
    None,
    One(Value),
    Many,
}

/// The variables and arrays that only ever hold one constant, if need be by way of copies.
fn constants(flow: &Flow, uses: &Uses) -> Vec<Option<Expression>> {
    let mut copies = vec![Vec::new(); flow.variables.len()];
    let mut pending = Vec::new();
    for variable in 0..flow.variables.len() {
        for &writer in &uses.writers[variable] {
            let value = match &flow[writer].kind {
                StepKind::Act(action, _) => action.expressions().last(),
                _ => None,
            };
            match value {
                Some(Expression::Constant(_, value)) => {
                    pending.push((variable, Values::One(*value)))
                }
                Some(Expression::Variable(_, from) | Expression::Cell(_, from, _)) => {
                    copies[from.index()].push(variable)
                }
                _ => pending.push((variable, Values::Many)),
            }
        }
    }
    let mut held = vec![Values::None; flow.variables.len()];
    while let Some((variable, given)) = pending.pop() {
        if held[variable] != given && held[variable] != Values::Many {
            held[variable] = if held[variable] == Values::None { given } else { Values::Many };
            pending.extend(copies[variable].iter().map(|&copy| (copy, held[variable])));
        }
    }
    let constant = |(values, variable): (Values, &Variable)| match values {
        Values::One(value) => Some(Expression::Constant(variable.ty, value)),
        _ => None,
    };
    held.into_iter().zip(&flow.variables).map(constant).collect()
}
