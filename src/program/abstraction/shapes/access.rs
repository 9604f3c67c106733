//! What actions and expressions do with instances, and with the members of blocks.

use super::{Block, Instance, Role, Shapes, SiteId, members};
use crate::program::abstraction::evaluation::{Evaluated, Evaluation, Stop};
use crate::program::abstraction::{Linear, Order, Place, Symbol};
use crate::program::operator::Failure;
use crate::program::{Action, BinaryOperator, Expression, Member, Type, Value, VariableId};

/// The value of an expression that may be an instance.
#[derive(Clone, Copy)]
pub enum Operand {
    Number(Linear),
    Instance(Instance),
}

/// The value of an expression that says which cell of an array is meant.
#[derive(Clone, Copy)]
pub enum Index {
    Number(Linear),
    /// A concrete block's instance, plus a number.
    Within(Block, Linear),
    Freed(SiteId),
    Unknown,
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
                let (index, value) = (self.index(index)?, self.operand(value)?);
                let Some(place) = self.member(variable, index)? else { return lost() };
                if let (Role::Alive, Index::Within(block, _)) = (role, index) {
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
                let index = self.index(index)?;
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
                    match self.binary(operator, Type::Integer, a, b) {
                        Err(Stop::Failed(Failure::Unrepresentable)) => Ok(UNKNOWN),
                        result => result.map(Operand::Number),
                    }
                }
                _ => Ok(UNKNOWN),
            },
            _ => self.value(expression).map(Operand::Number),
        }
    }

    pub fn index(&mut self, expression: &Expression) -> Evaluated<Index> {
        if let (Some(_), Expression::Binary(BinaryOperator::Add, left, right)) =
            (self.shapes, expression)
            && expression.ty() == Type::Integer
        {
            let (left, right) = (self.index(left)?, self.operand(right)?);
            let mut sum = |a, b| self.binary(BinaryOperator::Add, Type::Integer, a, b);
            return Ok(match (left, right) {
                (Index::Number(a), Operand::Number(b)) => Index::Number(sum(a, b)?),
                (Index::Within(block, a), Operand::Number(b)) => Index::Within(block, sum(a, b)?),
                _ => Index::Unknown,
            });
        }
        Ok(match self.operand(expression)? {
            Operand::Number(number) => Index::Number(number),
            Operand::Instance(Instance::Of(block)) => Index::Within(block, Symbol::ZERO.plus(0)),
            Operand::Instance(Instance::Freed(site)) => Index::Freed(site),
            Operand::Instance(_) => Index::Unknown,
        })
    }

    /// The cell of an array, if it is a member of a concrete block.
    pub fn member(&mut self, array: VariableId, index: Index) -> Evaluated<Option<Place>> {
        let (Some(shapes), Index::Within(block, cell)) = (self.shapes, index) else {
            return Ok(None);
        };
        let id = self.state.graph.blocks[block];
        if shapes.roles.get(&array).is_none_or(|&(own, _)| own != id) {
            return Ok(None);
        }
        let cell = self.split_values(cell, Member::MOST_CELLS as Value)?;
        let Some(cell) = cell.and_then(|cell| usize::try_from(cell).ok()) else { return Ok(None) };
        let (site, member) = (shapes.site(id), Member { array, cell });
        if let Some(link) =
            site.links.iter().position(|it| [it.object, it.instance].contains(&member))
        {
            self.expose(shapes, (block, link))?;
        }
        let is_member = members(site).chain(site.alive.map(Member::first)).any(|it| it == member);
        Ok(is_member.then(|| member.of(block)))
    }

    /// Whether the cell is the one that says that a freed block is not alive.
    pub fn is_of_freed(&self, array: VariableId, index: Index) -> bool {
        let role = self.shapes.and_then(|shapes| shapes.roles.get(&array));
        matches!(index, Index::Freed(site) if role == Some(&(site, Role::Alive)))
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
            (Operand::Number(a), Operand::Number(b)) => {
                return self.compare_unbounded(a, b, holding);
            }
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
            let alive = shapes.site(site).alive.map(Member::first);
            let own: Vec<Member> = members(shapes.site(site)).chain(alive).collect();
            let last_cell = own.iter().map(|member| member.cell).max().unwrap_or(0);
            if self.least_rise(value, unused)? <= last_cell as Value {
                return lost();
            }
            let (block, state) = (self.state.graph.blocks.len(), &mut self.state);
            state.graph.blocks.push(site);
            let copies = state.graph.instances.values_mut().filter(|copy| **copy == unused);
            copies.for_each(|copy| *copy = Instance::Of(block));
            for (member, range) in
                own.iter().filter_map(|it| Some((it, (*shapes.untouched.get(&it.array)?)?)))
            {
                let value = state.fresh(range);
                state.set(member.of(block), value);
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
