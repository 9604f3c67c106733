//! Carries out the last steps of a run on the program's description.
//!
//! The run comes from the simplified graph, which lacks all that no verdict depends on. So a value here
//! may be unknown, and a branch on it is passed over: both ways come together again, and differ in
//! nothing that matters.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::joins::Joins;
use crate::logic::Location;
use crate::program::description::{Call, Description, Step, StepKind};
use crate::program::operator::{self, Failure};
use crate::program::{Action, End, Expression, Hazard, InputId, LoopId, Type, Value, VariableId};
use crate::report::trace::Tail;

/// How long a chain of [replacements](crate::program::description::Variable::replacement) is followed.
const MOST_REPLACEMENTS: usize = 32;

pub struct Machine<'a> {
    description: &'a Description,
    tail: &'a Tail<'a>,
    /// The graph's variables that have a value before the first step, in ascending order.
    live: &'a [VariableId],
    at: usize,
    /// The loop heads that it has passed.
    turns: usize,
    /// By variable. One that has not been written has none.
    contents: Vec<Option<Content>>,
    /// By variable, whether it equals its replacement before the first step.
    is_replaced: Vec<OnceCell<bool>>,
    calls: Vec<Frame<'a>>,
    /// How many calls from before the first step have returned.
    left_calls: Value,
    /// How the run ends, if it does.
    end: Option<&'a End>,
    joins: OnceCell<Joins<'a>>,
}

#[derive(Clone)]
struct Content {
    /// A scalar's value, or that of the cells that have not been written.
    whole: Origin,
    cells: FxHashMap<Value, Option<Value>>,
}

#[derive(Clone, Copy)]
enum Origin {
    Initial,
    Given(Option<Value>),
    /// An input, after so many loop heads.
    Input(InputId, usize),
}

struct Frame<'a> {
    call: &'a Call,
    /// What the procedure's locals held before.
    saved: Vec<Option<Content>>,
}

/// What a step has done.
pub enum Effect {
    None,
    Wrote { variable: VariableId, ty: Type, old: Option<Value>, new: Option<Value> },
    Called,
    Returned,
}

pub enum Halt {
    End(End),
    /// The run goes on, and its tail does not.
    Over,
    /// It cannot be told where the run goes.
    Lost,
}

impl<'a> Machine<'a> {
    pub fn new(
        description: &'a Description,
        tail: &'a Tail,
        live: &'a [VariableId],
        end: Option<&'a End>,
    ) -> Option<Machine<'a>> {
        let at = match tail.route[0] {
            Location::Start => description.start,
            Location::Head(head) => {
                description.steps.iter().position(|it| it.head == Some(head))?
            }
        };
        let (calls, joins) = Default::default();
        let contents = vec![None; description.variables.len()];
        Some(Machine {
            description,
            tail,
            live,
            at,
            turns: 0,
            is_replaced: vec![OnceCell::new(); contents.len()],
            contents,
            calls,
            left_calls: 0,
            end,
            joins,
        })
    }

    /// The step that it takes next.
    pub fn step(&self) -> &'a Step {
        &self.description.steps[self.at]
    }

    pub fn advance(&mut self) -> Result<Effect, Halt> {
        let step = self.step();
        let undefined = |hazard| Halt::End(End::Undefined(hazard, step.position));
        let (next, effect) = match &step.kind {
            StepKind::Act(action, next) => (*next, self.act(action).map_err(undefined)?),
            StepKind::Branch(test, both) => match self.evaluate(test).map_err(undefined)? {
                Some(value) => (both[usize::from(value == 0)], Effect::None),
                None => (self.pass_over(*both).ok_or(Halt::Lost)?, Effect::None),
            },
            StepKind::Call(call) => (self.call(call), Effect::Called),
            StepKind::Return { procedure, results } => {
                (self.leave(*procedure, results).ok_or(Halt::Lost)?, Effect::Returned)
            }
            StepKind::End(end) => return Err(Halt::End((**end).clone())),
        };
        self.at = next;
        if let Some(head) = self.step().head {
            self.turns += 1;
            if *self.tail.route.get(self.turns).ok_or(Halt::Over)? != Location::Head(head) {
                return Err(Halt::Lost);
            }
        }
        Ok(effect)
    }

    /// `None` if it is not known, or not defined.
    pub fn value(&self, expression: &Expression) -> Option<Value> {
        self.evaluate(expression).ok()?
    }

    fn evaluate(&self, expression: &Expression) -> Result<Option<Value>, Hazard> {
        let result = match expression {
            Expression::Constant(_, value) => return Ok(Some(*value)),
            Expression::Variable(_, id) => return Ok(self.read(*id, None)),
            Expression::Cell(_, id, index) => {
                return Ok(self.evaluate(index)?.and_then(|index| self.read(*id, Some(index))));
            }
            Expression::Conditional(test, then, otherwise) => {
                let Some(test) = self.evaluate(test)? else { return Ok(None) };
                return self.evaluate(if test != 0 { then } else { otherwise });
            }
            Expression::Convert(to, a) => {
                self.evaluate(a)?.map(|value| operator::convert(a.ty(), *to, value))
            }
            Expression::Unary(unary, a) => {
                self.evaluate(a)?.map(|value| operator::unary(*unary, a.ty(), value))
            }
            Expression::Binary(binary, a, b) => (self.evaluate(a)?.zip(self.evaluate(b)?))
                .map(|(left, right)| operator::binary(*binary, a.ty(), left, right)),
        };
        match result {
            Some(Err(Failure::Undefined(hazard))) => Err(hazard),
            _ => Ok(result.and_then(Result::ok)),
        }
    }

    pub fn read(&self, mut id: VariableId, index: Option<Value>) -> Option<Value> {
        for _ in 0..MOST_REPLACEMENTS {
            let content = self.contents[id.index()].as_ref();
            if let Some(cell) = index.and_then(|index| content?.cells.get(&index)) {
                return *cell;
            }
            match content.map_or(Origin::Initial, |content| content.whole) {
                Origin::Given(value) => return value,
                Origin::Input(input, turns) => return self.tail.input(turns, input, index),
                Origin::Initial => {}
            }
            let variable = &self.description.variables[id.index()];
            let is_current = |_: &&Expression| {
                *self.is_replaced[id.index()].get_or_init(|| !self.may_start_dead(id))
            };
            match (variable.counterpart, variable.replacement.as_ref().filter(is_current)) {
                (_, Some(Expression::Constant(_, value))) => return Some(*value),
                (Some(own), _) if self.is_live(own) => return self.tail.initial(own, index),
                (_, Some(Expression::Variable(_, other))) => id = *other,
                _ => break,
            }
        }
        None
    }

    /// Whether a dead write may have given a variable of the source its value before the first step.
    fn may_start_dead(&self, id: VariableId) -> bool {
        let Description { steps, variables, .. } = self.description;
        let variable = &variables[id.index()];
        let is_first = |head: &LoopId| Location::Head(*head) == self.tail.route[0];
        if !variable.is_of_source || variable.replaced_at.iter().any(is_first) {
            return false;
        }
        // Steps may have been merged, so the write itself is the first from such a step on.
        let mut pending: Vec<_> = variable.dead_writes.iter().map(|&step| (step, false)).collect();
        let mut seen = FxHashSet::default();
        while let Some((step, is_past)) = pending.pop() {
            let action = if let StepKind::Act(it, _) = &steps[step].kind { Some(it) } else { None };
            let write = action.filter(|action| action.written() == Some(id));
            let is_over = is_past && write.is_some_and(|it| !matches!(it, Action::Store { .. }));
            if is_past && steps[step].head.as_ref().is_some_and(is_first) {
                return true;
            } else if !is_over && seen.insert((step, is_past)) {
                let onward = self.description.onward(step).into_iter();
                pending.extend(onward.map(|next| (next, is_past || write.is_some())));
            }
        }
        false
    }

    fn is_live(&self, counterpart: VariableId) -> bool {
        self.live.binary_search(&counterpart).is_ok()
    }

    fn set(&mut self, id: VariableId, whole: Origin) {
        self.contents[id.index()] = Some(Content { whole, cells: FxHashMap::default() });
    }

    fn act(&mut self, action: &Action) -> Result<Effect, Hazard> {
        let (variable, index, value) = match action {
            Action::Assign(variable, value) => (*variable, None, value),
            Action::Store { array, index, value } => (*array, Some(self.evaluate(index)?), value),
            Action::Fill(array, value) => {
                self.set(*array, Origin::Given(self.evaluate(value)?));
                return Ok(Effect::None);
            }
            Action::Input(variable, input) => {
                let input = self.description.inputs[input.index()];
                self.set(
                    *variable,
                    input.map_or(Origin::Given(None), |it| Origin::Input(it, self.turns)),
                );
                return Ok(Effect::None);
            }
            Action::Skip | Action::Assume(..) => return Ok(Effect::None),
        };
        let (old, new) = (self.read(variable, index.flatten()), self.evaluate(value)?);
        match index {
            None => self.set(variable, Origin::Given(new)),
            Some(None) => {
                self.set(variable, Origin::Given(None));
                return Ok(Effect::None);
            }
            Some(Some(index)) => {
                let unwritten = || Content { whole: Origin::Initial, cells: FxHashMap::default() };
                self.contents[variable.index()]
                    .get_or_insert_with(unwritten)
                    .cells
                    .insert(index, new);
            }
        }
        Ok(Effect::Wrote { variable, ty: value.ty(), old, new })
    }

    fn call(&mut self, call: &'a Call) -> usize {
        let procedure = &self.description.procedures[call.procedure];
        let arguments: Vec<_> = call.arguments.iter().map(|it| self.value(it)).collect();
        let saved = procedure.locals.iter().map(|id| self.contents[id.index()].clone());
        self.calls.push(Frame { call, saved: saved.collect() });
        for (&parameter, value) in procedure.parameters.iter().zip(arguments) {
            self.set(parameter, Origin::Given(value));
        }
        procedure.entry
    }

    fn leave(&mut self, procedure: usize, results: &[VariableId]) -> Option<usize> {
        let results: Vec<_> = results.iter().map(|&id| self.read(id, None)).collect();
        let call = match self.calls.pop() {
            Some(Frame { call, saved }) => {
                let locals = self.description.procedures[procedure].locals.iter();
                locals.zip(saved).for_each(|(id, content)| self.contents[id.index()] = content);
                call
            }
            None => self.leave_earlier_call(procedure)?,
        };
        for (&target, value) in call.targets.iter().zip(results) {
            self.set(target, Origin::Given(value));
        }
        Some(call.next)
    }

    /// Takes a call from before the first step off the graph's stack.
    fn leave_earlier_call(&mut self, procedure: usize) -> Option<&'a Call> {
        let Description { procedures, call_depth, call_sites, steps, .. } = self.description;
        self.left_calls += 1;
        let level = call_depth.and_then(|id| Some(self.tail.initial(id, None)? - self.left_calls));
        let (step, saved) = match &procedures[procedure].calls[..] {
            [only] => only,
            all => {
                all.get(usize::try_from(self.tail.initial((*call_sites)?, Some(level?))?).ok()?)?
            }
        };
        for &id in &procedures[procedure].locals {
            let is_replaced = self.description.variables[id.index()].replacement.is_some();
            self.set(id, if is_replaced { Origin::Initial } else { Origin::Given(None) });
        }
        for &(variable, slot) in saved {
            self.set(variable, Origin::Given(self.tail.initial(slot, Some(level?))));
        }
        if let StepKind::Call(call) = &steps[*step].kind { Some(call) } else { None }
    }

    fn pass_over(&mut self, ways: [usize; 2]) -> Option<usize> {
        let joins = self.joins.get_or_init(|| Joins::of(self.description, self.end));
        let (join, written) = joins.after(ways)?;
        written.into_iter().for_each(|variable| self.set(variable, Origin::Given(None)));
        Some(join)
    }
}
