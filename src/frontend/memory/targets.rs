//! What each pointer can point to, at any time. Inlining has already told the calls apart.

use std::collections::{BTreeMap, BTreeSet};

use super::grid::{Grid, Offsets, Span};
use crate::frontend::flow::address::{Address, Base, Linear};
use crate::frontend::flow::operation::{
    Access, Carrier, Memory, Move, ObjectId, Operation, PointerId, Punning,
};
use crate::frontend::tree::{BYTE, Bits};
use crate::program::{BinaryOperator, Expression};

pub type Targets = BTreeMap<ObjectId, Offsets>;

pub struct Analysis<'a> {
    pub memory: &'a Memory,
    /// By pointer.
    pub pointers: Vec<Targets>,
    /// By object.
    pub contents: Vec<Content>,
    /// What the pointers point to whose addresses may be needed as numbers.
    pub exposed: Targets,
}

#[derive(Clone, Default)]
pub struct Content {
    /// What the pointers that are stored in each span point to.
    pub pointers: BTreeMap<Span, Targets>,
    /// Where numbers are stored that need not be zero.
    numbers: BTreeSet<Span>,
    pub has_variable_size: bool,
    pub is_ever_zeroed: bool,
    is_ever_arbitrary: bool,
}

/// Adds to a set of targets, and says whether that changed it.
pub fn extend(targets: &mut Targets, more: Targets) -> bool {
    more.into_iter().fold(false, |has_grown, (object, offsets)| {
        let joined = targets.get(&object).map_or(offsets.clone(), |known| known.join(&offsets));
        targets.insert(object, joined.clone()) != Some(joined) || has_grown
    })
}

/// Whether a pointer that is null, or was made from an integer, may have been moved since.
pub fn is_displaced(targets: &Targets) -> bool {
    targets.range(..ObjectId::FOREIGN).any(|(_, offsets)| offsets.grid != Grid::default())
}

fn starts_of(objects: impl IntoIterator<Item = ObjectId>) -> Targets {
    objects.into_iter().map(|object| (object, Offsets::default())).collect()
}

impl<'a> Analysis<'a> {
    pub fn of(memory: &'a Memory, operations: &[&Operation]) -> Analysis<'a> {
        let mut contents = vec![Content::default(); memory.objects.len()];
        for operation in operations {
            if let Operation::Create(creation) = operation {
                let content = &mut contents[creation.object.0];
                content.has_variable_size |= creation.count.is_some();
                content.is_ever_zeroed |= creation.is_zeroed;
                content.is_ever_arbitrary |= !creation.is_zeroed;
            }
        }
        let pointers = vec![Targets::new(); memory.pointers.len()];
        let mut analysis = Analysis { memory, pointers, contents, exposed: Targets::new() };
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for operation in operations {
                has_grown |= analysis.apply(operation);
            }
            for (to, from) in
                memory.links.iter().flat_map(|&(left, right)| [(left, right), (right, left)])
            {
                let more = analysis.pointers[from.0].clone();
                has_grown |= extend(&mut analysis.pointers[to.0], more);
            }
            for operation in operations.iter().filter(|_| memory.has_addresses) {
                has_grown |= analysis.follow_addresses(operation, !has_grown);
            }
        }
        analysis
    }

    /// Says whether anything can now point to more.
    fn apply(&mut self, operation: &Operation) -> bool {
        let (pointer, more) = match operation {
            Operation::Point(pointer, address) => (pointer, self.targets(address)),
            Operation::Displace(pointer, address) => (pointer, self.displaced(address)),
            Operation::Forge(pointer, _) => {
                (pointer, starts_of([ObjectId::NULL, ObjectId::INTEGER]))
            }
            Operation::Obscure(pointer, object, _) => {
                (pointer, starts_of([ObjectId::NULL, *object]))
            }
            Operation::LoadPointer(pointer, access) => (pointer, self.loaded(access)),
            Operation::StorePointer(access, value) => {
                return self.store(access, self.targets(value));
            }
            Operation::Move(Move { to, from, carrier: Carrier::Number(_) }) => {
                let moved = self.stored(from);
                return !moved.is_empty() && self.store(to, moved);
            }
            Operation::Move(Move { to, from, carrier: Carrier::Pointer(carrier) }) => {
                let moved = self.loaded(from);
                return self.store(to, moved.clone())
                    | extend(&mut self.pointers[carrier.0], moved);
            }
            _ => return false,
        };
        extend(&mut self.pointers[pointer.0], more)
    }

    /// Exposes the pointers that an operation turns into numbers, and lets those that it makes from
    /// numbers point to what is exposed. `is_settled` says that nothing else is left to add.
    fn follow_addresses(&mut self, operation: &Operation, is_settled: bool) -> bool {
        use BinaryOperator::{Greater, GreaterOrEqual, Less, LessOrEqual};
        match operation {
            Operation::ToInteger(_, address) => self.expose(self.targets(address)),
            Operation::LoadNumber(_, access) => self.expose(self.punned_pointers(access)),
            // Pointers that have different targets are likely to be ordered by their addresses.
            Operation::Compare(_, Less | LessOrEqual | Greater | GreaterOrEqual, left, right)
            | Operation::Distance(_, left, right, _)
                if is_settled =>
            {
                let [ours, theirs] = [left, right].map(|address| self.targets(address));
                let [our_objects, their_objects] =
                    [&ours, &theirs].map(|all| all.range(ObjectId::FOREIGN..).map(|it| it.0));
                our_objects.ne(their_objects) && self.expose(ours) | self.expose(theirs)
            }
            Operation::Forge(_, Expression::Constant(..))
            | Operation::StoreNumber(_, Expression::Constant(_, 0)) => false,
            Operation::Forge(pointer, _) => self.forge(*pointer),
            Operation::Displace(pointer, address) => {
                self.bases(address).contains_key(&ObjectId::INTEGER) && self.forge(*pointer)
            }
            Operation::LoadPointer(pointer, access) => {
                self.is_punned_number(access) && self.forge(*pointer)
            }
            Operation::StoreNumber(access, _) => self.store_number(access),
            Operation::Move(Move { to, from, .. }) => {
                self.may_hold_number(from) && self.store_number(to)
            }
            _ => false,
        }
    }

    /// A pointer that has been moved off its object's alignment may carry a tag that is cleared later.
    fn expose(&mut self, mut targets: Targets) -> bool {
        targets.retain(|&object, _| object > ObjectId::FOREIGN);
        for (&object, Offsets { grid, .. }) in &mut targets {
            let alignment = self.memory[object].alignment.least.min(4 * BYTE);
            *grid = grid.join(Grid::new(0, grid.residue - grid.residue.rem_euclid(alignment)));
        }
        extend(&mut self.exposed, targets)
    }

    fn forge(&mut self, pointer: PointerId) -> bool {
        let mut more = self.exposed.clone();
        // A number may be the address of any point of the grid.
        more.values_mut().for_each(|offsets| offsets.ends = None);
        if self.memory.computed.contains(&pointer) {
            let anywhere = Offsets { grid: Grid::new(BYTE, 0), ..Offsets::default() };
            more.values_mut().for_each(|offsets| *offsets = anywhere.clone());
        }
        more.extend(starts_of([ObjectId::NULL, ObjectId::INTEGER]));
        extend(&mut self.pointers[pointer.0], more)
    }

    fn store_number(&mut self, access: &Access) -> bool {
        let mut has_grown = false;
        for (object, span) in self.spans(access) {
            has_grown |= self.contents[object.0].numbers.insert(span);
        }
        has_grown
    }

    fn may_pun(&self, access: &Access) -> bool {
        let is_member = |(object, own): &(ObjectId, Span)| {
            let Content { pointers, numbers, .. } = &self.contents[object.0];
            let mut spans = pointers.keys().chain(numbers).chain([own]);
            spans.all(|span| span.stride == 0 || span.stride >= 4 * BYTE)
        };
        match self.memory.punning {
            Punning::Nowhere => false,
            Punning::InMembers => self.spans(access).iter().all(is_member),
            Punning::Anywhere => true,
        }
    }

    /// What the pointers point to whose bytes a load of a number may read.
    pub fn punned_pointers(&self, access: &Access) -> Targets {
        if self.may_pun(access) { self.stored(access) } else { Targets::new() }
    }

    /// Whether a load of a pointer may read a number that is not zero.
    pub fn is_punned_number(&self, access: &Access) -> bool {
        self.may_pun(access) && self.may_hold_number(access)
    }

    /// Roughly how many times the code for one address has to be written for the sake of punning.
    pub fn cost_of_punning(&self, operations: &[&Operation]) -> usize {
        let puns = |operation: &&&Operation| match operation {
            Operation::LoadNumber(_, access) => !self.punned_pointers(access).is_empty(),
            Operation::LoadPointer(_, access) => self.is_punned_number(access),
            _ => false,
        };
        operations.iter().filter(puns).count() * (1 + self.exposed.len())
    }

    fn may_hold_number(&self, access: &Access) -> bool {
        self.spans(access).into_iter().any(|(object, span)| {
            self.contents[object.0].numbers.iter().any(|other| span.overlaps(other))
        })
    }

    fn store(&mut self, access: &Access, more: Targets) -> bool {
        self.spans(access).into_iter().fold(false, |has_grown, (object, span)| {
            extend(self.contents[object.0].pointers.entry(span).or_default(), more.clone())
                || has_grown
        })
    }

    fn displaced(&self, address: &Address) -> Targets {
        let mut targets = self.targets(address);
        let count = targets.len();
        targets.retain(|&object, _| object > ObjectId::FOREIGN);
        if targets.len() < count {
            extend(&mut targets, starts_of([ObjectId::NULL, ObjectId::INTEGER]));
        }
        targets
    }

    /// What the pointers point to that may have been stored where an access reads.
    pub fn stored(&self, access: &Access) -> Targets {
        let mut targets = Targets::new();
        for (object, span) in self.spans(access) {
            let pointers = &self.contents[object.0].pointers;
            for (_, stored) in pointers.iter().filter(|(other, _)| span.overlaps(other)) {
                extend(&mut targets, stored.clone());
            }
        }
        targets
    }

    /// As [`Self::stored`], with what memory holds before any store.
    fn loaded(&self, access: &Access) -> Targets {
        let mut targets = self.stored(access);
        for (object, _) in self.spans(access) {
            let fresh =
                self.contents[object.0].is_ever_arbitrary.then_some(ObjectId::INDETERMINATE);
            extend(&mut targets, starts_of(fresh.into_iter().chain([ObjectId::NULL])));
        }
        targets
    }

    /// What the base of an address can point to.
    pub fn bases(&self, address: &Address) -> Targets {
        match address.base {
            Base::Object(object) => starts_of([object]),
            Base::Pointer(pointer) => self.pointers[pointer.0].clone(),
        }
    }

    pub fn targets(&self, address: &Address) -> Targets {
        let mut targets = self.bases(address);
        for (_, offsets) in targets.iter_mut().filter(|(id, _)| **id != ObjectId::INDETERMINATE) {
            *offsets = offsets.moved(address);
        }
        targets
    }

    /// What an access can touch in an object, if its base points to these offsets there.
    pub fn span(&self, access: &Access, object: ObjectId, base: &Offsets) -> Option<Span> {
        let is_variable = self.contents[object.0].has_variable_size;
        let size: Bits = if is_variable { Linear::FARTHEST } else { self.memory[object].unit };
        // The variables of the first release have names that depend on the wider spans.
        let base =
            Offsets { ends: base.ends.filter(|_| self.memory.has_addresses), ..base.clone() };
        base.span(&access.address, access.cell.width, size)
    }

    pub fn spans(&self, access: &Access) -> Vec<(ObjectId, Span)> {
        let bases = self.bases(&access.address).into_iter();
        bases
            .filter_map(|(object, base)| Some((object, self.span(access, object, &base)?)))
            .collect()
    }
}
