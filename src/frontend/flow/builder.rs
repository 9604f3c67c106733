//! Appends steps to a flow, one after another. Code that nothing leads to is dropped as it comes.

use std::collections::BTreeSet;

use super::operation::Operation;
use super::{Flow, Identity, Step, StepId, StepKind, Variable, build};
use crate::program::{
    Action, Arithmetic, End, Expression, Input, InputId, Position, Type, VariableId,
};

/// Where the builder stands after a jump.
const NOWHERE: StepId = StepId(0);

impl Flow {
    pub fn new(arithmetic: Arithmetic, most_steps: usize) -> Flow {
        let mut flow = Flow {
            steps: Vec::new(),
            start: NOWHERE,
            entry: Default::default(),
            prologue: NOWHERE,
            variables: Vec::new(),
            inputs: Vec::new(),
            procedures: Vec::new(),
            most_steps,
            sites: Vec::new(),
            leak_searches: Vec::new(),
            unordered: Vec::new(),
            counted_loops: Default::default(),
            order_free: Default::default(),
            order_free_steps: Default::default(),
            doubts: Default::default(),
            dropped: None,
            long_jumps: Default::default(),
            externals: Vec::new(),
            environment: Default::default(),
            assumptions: BTreeSet::new(),
            straight_visits: Default::default(),
            replaced: Default::default(),
            pointers: Vec::new(),
            remarks: Default::default(),
            arithmetic,
            current: NOWHERE,
            position: Position::default(),
        };
        flow.fresh();
        flow[NOWHERE].kind =
            StepKind::End(Box::new(flow.unsupported("code that was not translated")));
        flow.start = flow.begin(true);
        flow
    }

    pub fn is_past_limit(&self) -> bool {
        self.steps.len() > self.most_steps
    }

    pub fn is_reached(&self) -> bool {
        self.is_reached_at(self.current)
    }

    pub fn is_reached_at(&self, step: StepId) -> bool {
        self[step].is_reached
    }

    /// A step to be filled in later.
    pub fn fresh(&mut self) -> StepId {
        let kind = StepKind::Jump(NOWHERE);
        self.steps.push(Step { kind, position: self.position, head: None, is_reached: false });
        StepId(self.steps.len() - 1)
    }

    /// Moves to a new step, which the caller will link to later.
    pub fn begin(&mut self, is_reached: bool) -> StepId {
        self.current = self.fresh();
        self.steps[self.current.0].is_reached = is_reached;
        self.current
    }

    /// Keeps the code that starts at a step, because a later jump may come back to it.
    pub fn keep(&mut self, step: StepId) {
        self[step].is_reached = true;
    }

    /// Moves to a step in order to replace it, and gives what it did.
    pub fn reopen(&mut self, step: StepId) -> StepKind {
        (self.current, self.position) = (step, self[step].position);
        self.keep(step);
        std::mem::replace(&mut self[step].kind, StepKind::Jump(step))
    }

    /// Fills in the current step, and goes nowhere.
    pub fn close(&mut self, kind: StepKind) {
        if self.is_reached() {
            kind.successors().iter().for_each(|&next| self.keep(next));
            let step = &mut self.steps[self.current.0];
            (step.kind, step.position) = (kind, self.position);
        }
        self.current = NOWHERE;
    }

    /// Fills in the current step, and goes on to a new successor.
    pub fn append(&mut self, kind: impl FnOnce(StepId) -> StepKind) {
        if self.is_reached() {
            let next = self.fresh();
            self.close(kind(next));
            self.current = next;
        }
    }

    pub fn act(&mut self, action: Action) {
        self.append(|next| StepKind::Act(action, next));
    }

    pub fn operate(&mut self, operation: Operation) {
        self.append(|next| StepKind::Memory(Box::new(operation), next));
    }

    /// Gives a scalar, or every cell of an array, a value.
    pub fn assign(&mut self, variable: VariableId, value: Expression) {
        let value = build::convert(self[variable].ty, value);
        let action = if self[variable].is_array { Action::Fill } else { Action::Assign };
        self.act(action(variable, value));
    }

    pub fn clear(&mut self, variable: VariableId) {
        self.assign(variable, Expression::Constant(self[variable].ty, 0));
    }

    pub fn input(&mut self, variable: VariableId, input: Input) {
        self.inputs.push(input);
        self.act(Action::Input(variable, InputId(self.inputs.len() as u32 - 1)));
    }

    pub fn jump(&mut self, to: StepId) {
        self.close(StepKind::Jump(to));
    }

    /// Jumps to a step, and continues there.
    pub fn join(&mut self, step: StepId) {
        self.jump(step);
        self.current = step;
    }

    pub fn branch(&mut self, condition: Expression, then: StepId, otherwise: StepId) {
        match build::condition(condition) {
            Expression::Constant(_, 0) => self.jump(otherwise),
            Expression::Constant(..) => self.jump(then),
            condition => self.close(StepKind::Branch(condition, [then, otherwise])),
        }
    }

    /// Continues where the condition holds, and gives the step for when it does not.
    pub fn fork(&mut self, condition: Expression) -> StepId {
        let (then, otherwise) = (self.fresh(), self.fresh());
        self.branch(condition, then, otherwise);
        self.current = then;
        otherwise
    }

    /// Goes on in the runs in which the condition holds, and sends the others to `otherwise`.
    pub fn continue_if(&mut self, condition: Expression, otherwise: StepId) {
        let next = self.fresh();
        self.branch(condition, next, otherwise);
        self.current = next;
    }

    /// Makes the variable zero at the start of every run.
    pub fn clear_at_start(&mut self, variable: VariableId) {
        let rest = self.reopen(self.prologue);
        self.clear(variable);
        self.close(rest);
    }

    pub fn end(&mut self, end: End) {
        self.close(StepKind::End(Box::new(end)));
    }

    /// Ends the run unless the condition holds.
    pub fn require(&mut self, condition: Expression, end: End) {
        if !matches!(condition, Expression::Constant(_, 1)) {
            let failure = self.fork(condition);
            let success = std::mem::replace(&mut self.current, failure);
            self.end(end);
            self.current = success;
        }
    }

    pub fn unsupported(&self, construct: impl Into<String>) -> End {
        End::Unsupported { construct: construct.into(), position: self.position }
    }

    pub fn give_up(&mut self, construct: impl Into<String>) {
        self.end(self.unsupported(construct));
    }

    /// A scalar of which each call of the procedure around it has a copy.
    pub fn local(&mut self, ty: Type, identity: Identity) -> VariableId {
        let (owner, is_transient) = (identity.procedure(), identity.name.is_none());
        self.add_variable(Variable { ty, is_array: false, identity, owner, is_transient })
    }

    /// A variable that all calls share.
    pub fn global(&mut self, ty: Type, is_array: bool, identity: Identity) -> VariableId {
        self.add_variable(Variable { ty, is_array, identity, owner: None, is_transient: false })
    }

    fn add_variable(&mut self, variable: Variable) -> VariableId {
        self.variables.push(variable);
        VariableId(self.variables.len() as u32 - 1)
    }

    pub fn value(&self, variable: VariableId) -> Expression {
        Expression::Variable(self[variable].ty, variable)
    }

    /// A cell of an array, or a scalar if there is no index.
    pub fn load(&self, variable: VariableId, index: Option<Expression>) -> Expression {
        match index {
            Some(index) => Expression::Cell(self[variable].ty, variable, Box::new(index)),
            None => self.value(variable),
        }
    }

    /// Assigns to a cell of an array, or to a scalar if there is no index.
    pub fn store(&mut self, variable: VariableId, index: Option<Expression>, value: Expression) {
        match index {
            Some(index) => {
                let value = build::convert(self[variable].ty, value);
                self.act(Action::Store { array: variable, index, value });
            }
            None => self.assign(variable, value),
        }
    }
}
