//! What actions and expressions do with instances, and with the members of blocks.

use super::{Instance, Role, Shapes, SiteId, member};
use crate::program::abstraction::evaluation::{Evaluated, Evaluation};
use crate::program::abstraction::{Linear, Order, Place, Symbol};
use crate::program::operator::Failure;
use crate::program::{Action, BinaryOperator, Expression, Type, Value, VariableId};

/// The value of an expression that may be an instance.
#[derive(Clone, Copy)]
pub enum Operand {
    Number(Linear),
    Instance(Instance),
}

const UNKNOWN: Operand = Operand::Instance(Instance::Unknown);

fn lost<T>() -> Evaluated<T> {
    Err(Failure::Unrepresentable.into())
}

impl Evaluation<'_> {
    /// Carries out an action that writes a site's variable, and says whether it is one.
    pub fn perform_on_site(&mut self, action: &Action) -> Evaluated<bool> {
        let Some((shapes, variable)) = self.shapes.zip(action.written()) else { return Ok(false) };
        let Some(&(site, role)) = shapes.roles.get(&variable) else { return Ok(false) };
        match (action, role) {
            (Action::Assign(_, value), Role::Counter) => self.count_on(shapes, site, value)?,
            (Action::Assign(_, value), _) => self.set_population(shapes, site, variable, value)?,
            (Action::Store { index, value, .. }, _) => {
                let (index, value) = (self.operand(index)?, self.operand(value)?);
                let Some(place) = self.member(variable, index)? else { return lost() };
                if let (Role::Alive, Operand::Instance(Instance::Of(block))) = (role, index) {
                    // A summary hangs only from a block that is alive.
                    (0..shapes.site(site).links.len())
                        .try_for_each(|link| self.expose(shapes, (block, link)))?;
                }
                self.state.put(place, value);
            }
            _ if shapes.is_member(variable) && self.state.graph.blocks.is_empty() => {}
            _ => return lost(),
        }
        Ok(true)
    }

    pub fn operand(&mut self, expression: &Expression) -> Evaluated<Operand> {
        if self.shapes.is_none() || expression.ty() != Type::Integer {
            return self.value(expression).map(Operand::Number);
        }
        match *expression {
            Expression::Variable(_, variable) if self.is_uncounted(variable) => Ok(UNKNOWN),
            Expression::Variable(_, variable) => Ok(self.content(Place::of(variable))),
            Expression::Cell(_, array, ref index) => {
                let index = self.operand(index)?;
                Ok(self.place(array, index)?.map_or(UNKNOWN, |place| self.content(place)))
            }
            Expression::Conditional(ref condition, ref then, ref otherwise) => {
                let arm = if self.holds(condition)? { then } else { otherwise };
                self.operand(arm)
            }
            // These have no hazard over the integers.
            Expression::Binary(
                operator @ (BinaryOperator::Add
                | BinaryOperator::Subtract
                | BinaryOperator::Multiply),
                ref left,
                ref right,
            ) => match (self.operand(left)?, self.operand(right)?) {
                (Operand::Number(a), Operand::Number(b)) => {
                    self.binary(operator, Type::Integer, a, b).map(Operand::Number)
                }
                _ => Ok(UNKNOWN),
            },
            _ => self.value(expression).map(Operand::Number),
        }
    }

    /// The cell of a site's array for an instance, unless that is not of a concrete block of the site.
    pub fn member(&mut self, array: VariableId, index: Operand) -> Evaluated<Option<Place>> {
        let (Some(shapes), Operand::Instance(Instance::Of(block))) = (self.shapes, index) else {
            return Ok(None);
        };
        match shapes.roles.get(&array) {
            Some(&(site, role)) if site == self.state.graph.blocks[block] => {
                if let Role::Link(link) = role {
                    self.expose(shapes, (block, link))?;
                }
                Ok(Some(member(array, block)))
            }
            _ => Ok(None),
        }
    }

    /// Whether the cell is the one that says that a freed block is not alive.
    pub fn is_of_freed(&self, array: VariableId, index: Operand) -> bool {
        let role = self.shapes.and_then(|shapes| shapes.roles.get(&array));
        matches!(index, Operand::Instance(Instance::Freed(site)) if role == Some(&(site, Role::Alive)))
    }

    /// Whether the variable is a population, of which the state's value may leave out some.
    pub fn is_uncounted(&self, variable: VariableId) -> bool {
        match self.shapes.and_then(|shapes| shapes.roles.get(&variable)) {
            Some(&(site, Role::Population)) => {
                self.state.graph.summaries().any(|summary| summary.has_blocks_of(site))
            }
            _ => false,
        }
    }

    /// Whether the values compare in one of the given ways.
    pub fn compare_operands(&mut self, a: Operand, b: Operand, holding: Order) -> Evaluated<bool> {
        let site = |instance| match instance {
            Instance::Of(block) => Some(self.state.graph.blocks[block]),
            Instance::Unused(site) | Instance::Freed(site) => Some(site),
            Instance::Unknown => None,
        };
        let possible = match (a, b) {
            (Operand::Number(a), Operand::Number(b)) => return self.compare(a, b, holding),
            (Operand::Instance(a), Operand::Instance(b))
                if site(a).is_some() && site(a) == site(b) =>
            {
                match a {
                    _ if a != b => !Order::EQUAL,
                    Instance::Freed(_) => Order::ANY,
                    _ => Order::EQUAL,
                }
            }
            _ => Order::ANY,
        };
        match (possible.allows(holding), possible.allows(!holding)) {
            (true, true) => Ok(self.split(2)? == 0),
            (can_hold, _) => Ok(can_hold),
        }
    }

    fn content(&mut self, place: Place) -> Operand {
        match self.state.graph.instances.get(&place) {
            Some(&instance) => Operand::Instance(instance),
            None => self.state.read(place, self.program).map_or(UNKNOWN, Operand::Number),
        }
    }

    /// Sets a site's counter. If it rises, the instance that it had becomes that of a concrete block.
    fn count_on(&mut self, shapes: &Shapes, site: SiteId, value: &Expression) -> Evaluated<()> {
        let unused = Instance::Unused(site);
        if !matches!(value, Expression::Constant(..)) {
            if self.least_rise(value, unused)? < 1 {
                return lost();
            }
            let (block, state) = (self.state.graph.blocks.len(), &mut self.state);
            state.graph.blocks.push(site);
            let copies = state.graph.instances.values_mut().filter(|copy| **copy == unused);
            copies.for_each(|copy| *copy = Instance::Of(block));
            let own = shapes.untouched.iter().filter(|(array, _)| shapes.roles[array].0 == site);
            for (&array, &range) in own {
                let value = state.fresh(range);
                state.set(member(array, block), value);
            }
        }
        self.state.set_instance(Place::of(shapes.site(site).counter), unused);
        Ok(())
    }

    /// A lower bound on how far the sum is above the instance.
    fn least_rise(&mut self, sum: &Expression, from: Instance) -> Evaluated<Value> {
        if let Expression::Binary(BinaryOperator::Add, left, right) = sum {
            let (rise, more) = (self.least_rise(left, from)?, self.value(right)?);
            return Ok(rise + self.state.range(more).0);
        }
        match self.operand(sum)? {
            Operand::Instance(instance) if instance == from => Ok(0),
            _ => lost(),
        }
    }

    fn set_population(
        &mut self,
        shapes: &Shapes,
        site: SiteId,
        variable: VariableId,
        value: &Expression,
    ) -> Evaluated<()> {
        use BinaryOperator::{Add, Subtract};
        if let Expression::Binary(operator @ (Add | Subtract), left, right) = value
            && let (&Expression::Variable(_, read), &Expression::Constant(_, amount)) =
                (&**left, &**right)
            && read == variable
        {
            let amount = if *operator == Add { amount } else { -amount };
            shapes.change_population(&mut self.state, site, amount);
            return Ok(());
        }
        match self.operand(value)? {
            Operand::Number(count) if !self.is_uncounted(variable) => {
                self.state.set(Place::of(variable), count)
            }
            _ => self.state.forget(variable),
        }
        Ok(())
    }
}

impl Operand {
    pub const ZERO: Operand = Operand::Number(Symbol::ZERO.plus(0));
}
