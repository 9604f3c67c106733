//! Statements, and the jumps between blocks.

use super::{Lowerer, Value};
use crate::frontend::flow::{Head, StepId, StepKind, build};
use crate::frontend::tree::{
    BlockId, CType, Case, CleanupId, Label, LabelId, Loop, Site, Statement, StatementKind, Switch,
    Term,
};
use crate::program::description::Construct;
use crate::program::{BinaryOperator, Expression, LoopKind};

/// Up to this many cases are tested one after another. Equalities are easier to reason about than
/// a binary search, but the last of a long chain has all the others in its path condition.
const CHAINED_CASES: usize = 64;

impl Lowerer<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        self.depth += 1;
        self.locate(statement.position);
        if !self.frame.body.is_built_in {
            self.probe_if_assertion(statement.position);
        }
        self.remark_statement(&statement.kind);
        match &statement.kind {
            StatementKind::Evaluate(term) => self.effect(term),
            StatementKind::Declare { local, initializer, is_circular } => {
                self.declare(*local, initializer.as_ref(), *is_circular);
                initializer
                    .iter()
                    .for_each(|initializer| self.note_initializer(*local, initializer));
            }
            StatementKind::Sequence(None, statements) => self.statements(statements),
            StatementKind::Sequence(Some(block), statements) => {
                self.in_block(*block, |this| this.statements(statements));
            }
            StatementKind::If(condition, then, otherwise) => {
                self.locate(condition.position);
                self.remark_condition(condition);
                self.either(condition, |this, holds| {
                    this.remark_outcome(holds);
                    let arm = if holds { Some(then) } else { otherwise.as_ref() };
                    arm.into_iter().for_each(|arm| this.statement(arm));
                });
            }
            StatementKind::Loop(repetition) => self.repetition(repetition),
            StatementKind::Switch(switch) => self.switch(switch),
            StatementKind::Label(label) => self.label(*label),
            StatementKind::Goto(label) => self.goto(*label),
            StatementKind::ComputedGoto(target) => self.computed_goto(target),
            StatementKind::Guard(cleanup) => self.frame.cleanup = Some(*cleanup),
            StatementKind::Return(value) => self.return_with(value.as_ref()),
        }
        self.depth -= 1;
    }

    fn in_block(&mut self, block: BlockId, lower: impl FnOnce(&mut Self)) {
        let outer = (self.frame.block, self.frame.outer_pointers);
        (self.frame.block, self.frame.outer_pointers) = (block, self.memory.pointers.len());
        self.enter(block);
        lower(self);
        self.locate_end(block);
        self.clean_up(block, None);
        self.leave(block);
        (self.frame.block, self.frame.outer_pointers) = outer;
    }

    /// The end of a block can lose memory, and a report then has to name it.
    pub(super) fn locate_end(&mut self, block: BlockId) {
        if self.options.checked.cover_leaks() {
            self.locate(self.frame.body[block].end);
            self.remark_begin(Construct::EndOfBlock);
        }
    }

    pub(super) fn statement_expression(
        &mut self,
        block: BlockId,
        statements: &[Statement],
        value: Option<&Term>,
    ) -> Value {
        let position = self.flow.position;
        let result = value.map(|value| (self.temporary(&value.ty), value));
        self.in_block(block, |this| {
            this.statements(statements);
            if let Some((place, term)) = &result {
                this.locate(term.position);
                let value = this.value(term);
                this.write(place, &term.ty, value);
            }
        });
        self.flow.position = position;
        result.map_or(Value::Void, |(place, term)| self.read(&place, &term.ty))
    }

    /// Marks a step as one that cycles may come back to, and continues after it.
    pub(super) fn head(&mut self, step: StepId, kind: LoopKind, site: Site) {
        self.flow.join(step);
        self.flow[step].head = Some(Box::new(self.new_head(kind, site)));
        self.flow.append(StepKind::Jump);
    }

    pub(super) fn new_head(&mut self, kind: LoopKind, site: Site) -> Head {
        let (kind, site) = match self.frame.body.is_built_in {
            true => (LoopKind::Synthetic, Site { position: self.flow.position, scope: None }),
            false => (kind, site),
        };
        self.heads += 1;
        Head { kind, site, context: self.frame.context, order: self.heads }
    }

    fn repetition(&mut self, repetition: &Loop) {
        let (head, exit) = (self.flow.fresh(), self.frame.labels[repetition.exit.0]);
        if self.frame.body[self.frame.block].has_label {
            self.flow.keep(head);
        }
        self.head(head, repetition.kind, repetition.site);
        let tests_first = repetition.kind == LoopKind::While;
        let test = |this: &mut Self| {
            if let Some(condition) = &repetition.condition {
                let next = this.flow.fresh();
                this.locate(condition.position);
                this.remark_condition(condition);
                this.branch(condition, next, exit);
                this.flow.current = next;
                this.remark_outcome(true);
            }
        };
        if tests_first {
            test(self);
        }
        self.statement(&repetition.body);
        self.label(repetition.next);
        if let Some(step) = &repetition.step {
            self.locate(step.position);
            self.remark_begin(Construct::Statement);
            self.effect(step);
        }
        if !tests_first {
            test(self);
        }
        self.flow.jump(head);
        self.flow.current = exit;
        self.remark_outcome(false);
    }

    fn switch(&mut self, switch: &Switch) {
        self.locate(switch.value.position);
        self.remark_begin(Construct::Switch);
        let value = self.number(&switch.value);
        let value = self.snapshot(value);
        self.select(&value, &switch.cases, switch.default);
        self.statement(&switch.body);
        self.label(switch.exit);
    }

    /// Goes to the case that has a value. The cases are in order, so many of them can be halved.
    fn select(&mut self, value: &Expression, cases: &[Case], default: LabelId) {
        let compare = |operator, bound| {
            build::binary(operator, value.clone(), Expression::Constant(value.ty(), bound))
        };
        // A value of 128 bits is not always in the order of the number that stands for it.
        if cases.len() > CHAINED_CASES && value.ty() != build::unsigned(128) {
            let (low, high) = cases.split_at(cases.len() / 2);
            let above = self.flow.fork(compare(BinaryOperator::Less, *high[0].0.start()));
            self.select(value, low, default);
            self.flow.current = above;
            return self.select(value, high, default);
        }
        for (values, label) in cases {
            let (&first, &last) = (values.start(), values.end());
            let next = self.flow.fork(match first == last {
                true => compare(BinaryOperator::Equal, first),
                false => build::and(
                    compare(BinaryOperator::GreaterOrEqual, first),
                    compare(BinaryOperator::LessOrEqual, last),
                ),
            });
            self.goto(*label);
            self.flow.current = next;
        }
        self.goto(default);
    }

    fn label(&mut self, label: LabelId) {
        let step = self.frame.labels[label.0];
        match self.frame.body[label].site {
            Some(site) => {
                self.frame.is_past_label = true;
                self.flow.keep(step);
                self.head(step, LoopKind::Goto, site);
                if self.frame.body[label].name == self.options.error_label {
                    self.flow.end(self.error(self.flow.position));
                }
            }
            None => self.flow.join(step),
        }
    }

    fn goto(&mut self, label: LabelId) {
        let Label { block, cleanup, .. } = self.frame.body[label];
        self.move_with_cleanups(block, cleanup);
        self.flow.jump(self.frame.labels[label.0]);
    }

    /// gcc runs no cleanups for it.
    fn computed_goto(&mut self, target: &Term) {
        let target = self.value(target).address();
        for (label, &step) in self.frame.body.labels.iter().zip(&self.frame.labels.clone()) {
            let Some(object) = label.object else { continue };
            let place = self.place_of(object);
            let address = self.read(&place, &CType::Void).address();
            let is_target = self.compare_pointers(BinaryOperator::Equal, target.clone(), address);
            let next = self.flow.fork(is_target);
            self.move_to_block(label.block, |_, _| {});
            self.flow.jump(step);
            self.flow.current = next;
        }
        self.flow.give_up("a `goto` to an address that is no label's in its function");
    }

    /// Runs the cleanups of a block's variables, except `kept` and those before it, which stay in
    /// scope.
    fn clean_up(&mut self, block: BlockId, kept: Option<CleanupId>) {
        let body = self.frame.body;
        let stays = |id| std::iter::successors(kept, |&it| body[it].earlier).any(|it| it == id);
        while let Some(id) = self.frame.cleanup.filter(|&id| body[id].block == block && !stays(id))
        {
            self.frame.cleanup = body[id].earlier;
            self.effect(&body[id].call);
        }
    }

    fn move_with_cleanups(&mut self, to: BlockId, kept: Option<CleanupId>) {
        let due = self.frame.cleanup;
        self.move_to_block(to, |this, block| this.clean_up(block, kept));
        self.frame.cleanup = due;
    }

    /// Leaves and enters the blocks on the way to another. A block's id is above its parent's.
    /// `visit` gets each before it is left, and then the innermost that is not.
    pub(super) fn move_to_block(&mut self, mut to: BlockId, visit: impl Fn(&mut Self, BlockId)) {
        let (body, mut from, mut entered) = (self.frame.body, self.frame.block, Vec::new());
        while from != to {
            if from > to {
                visit(self, from);
                self.leave(from);
                from = body[from].parent.unwrap_or_default();
            } else {
                entered.push(to);
                to = body[to].parent.unwrap_or_default();
            }
        }
        visit(self, from);
        let outer_pointers = self.frame.outer_pointers;
        for block in entered.into_iter().rev() {
            self.frame.outer_pointers = self.memory.pointers.len();
            self.enter(block);
        }
        self.frame.outer_pointers = outer_pointers;
    }

    pub(super) fn return_with(&mut self, value: Option<&Term>) {
        match (value, self.frame.result.clone()) {
            (Some(term), Some(result)) if term.ty != CType::Void => {
                let value = self.value(term);
                self.remark_return(&value, &term.ty);
                self.write(&result, &term.ty, value);
            }
            (Some(term), _) => self.effect(term),
            (None, Some(result)) => self.return_nothing(&result),
            (None, None) => {}
        }
        self.move_with_cleanups(BlockId(0), None);
        // Each return ends the variables itself, so that a leak is reported at the one that is taken.
        if self.options.checked.cover_leaks() {
            self.leave_function();
        }
        self.flow.jump(self.frame.exit);
    }

    pub(super) fn leave_function(&mut self) {
        self.leave(BlockId(0));
        self.destroy(&self.frame.body.parameters);
    }
}
