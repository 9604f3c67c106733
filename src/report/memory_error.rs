//! Says what a memory error did, to which object, and where that object began and ended.

use std::collections::BTreeMap;

use super::Listing;
use super::summary::{Event, grouped};
use crate::algebra::Integer;
use crate::program::{Flaw, MemoryError, MemoryErrorKind, NamedObjectKind, Quantity, Use};

/// A memory error, with the values that its quantities have in a run.
pub struct Occurrence<'a> {
    error: &'a MemoryError,
    values: BTreeMap<Quantity, &'a Integer>,
}

impl<'a> Occurrence<'a> {
    /// `values` has those that are known, in the order of the error's quantities.
    pub fn new(error: &'a MemoryError, values: &'a [Option<Integer>]) -> Occurrence<'a> {
        let known = error.quantities.keys().zip(values);
        let values = known.filter_map(|(&quantity, value)| Some((quantity, value.as_ref()?)));
        Occurrence { error, values: values.collect() }
    }

    pub fn describe(&self) -> String {
        let (kind, object) = (self.error.kind, self.object());
        let place = match (self.number(Quantity::Index), self.number(Quantity::Offset)) {
            (Some(index), Some(offset)) => format!("index {index} (offset {offset}) of {object}"),
            (_, Some(offset)) => format!("offset {offset} of {object}"),
            (_, None) => object.clone(),
        };
        let details = match kind {
            MemoryErrorKind::Lost => format!("no pointer leads to {object} any more"),
            MemoryErrorKind::Left => format!("the run ends without freeing {object}"),
            MemoryErrorKind::Invalid(Use::Free, flaw) => match flaw {
                Flaw::Null => "the pointer is null plus an offset".into(),
                Flaw::Uninitialised => "the pointer is uninitialised".into(),
                Flaw::OutOfBounds => format!("the pointer is to {place}, and not to its start"),
                Flaw::Dangling => format!("{object} is freed again"),
                Flaw::WrongObject => {
                    format!("the pointer is to {object}, which is not on the heap")
                }
            },
            MemoryErrorKind::Invalid(used @ (Use::Read { bytes } | Use::Write { bytes }), flaw) => {
                let verb = if let Use::Read { .. } = used { "read" } else { "write" };
                let access = format!("a {verb} of {}", counted(&bytes.into(), "byte"));
                match flaw {
                    Flaw::Null | Flaw::Uninitialised => access,
                    Flaw::OutOfBounds | Flaw::WrongObject => format!("{access} at {place}"),
                    Flaw::Dangling if self.is_block() => {
                        return format!("use after free: {access} at {place}");
                    }
                    Flaw::Dangling => format!("{access} at {place}, after the end of its lifetime"),
                }
            }
        };
        format!("{kind}: {details}")
    }

    pub fn events(&self, listing: &Listing) -> Vec<Event> {
        let Some(object) = &self.error.object else { return Vec::new() };
        let began = match object.kind {
            NamedObjectKind::Block | NamedObjectKind::Alloca => "allocated",
            NamedObjectKind::Variable(_) => "declared",
            NamedObjectKind::String | NamedObjectKind::Unnamed => "created",
        };
        let call = self.values.get(&Quantity::Free).and_then(|&call| usize::try_from(call).ok());
        let frees = match (self.error.kind, call) {
            (MemoryErrorKind::Invalid(_, Flaw::Dangling), None) => &object.frees[..],
            (_, Some(call)) => object.frees.get(call..=call).unwrap_or_default(),
            (_, None) => &[],
        };
        let ended = if frees.len() == 1 { "freed" } else { "perhaps freed" };
        let all =
            object.origin.iter().map(|at| (began, at)).chain(frees.iter().map(|at| (ended, at)));
        all.map(|(what, &at)| Event { what: what.into(), place: listing.place(at) }).collect()
    }

    fn is_block(&self) -> bool {
        self.error.object.as_ref().is_some_and(|object| object.kind == NamedObjectKind::Block)
    }

    fn object(&self) -> String {
        let name = match self.error.object.as_ref().map(|object| &object.kind) {
            Some(NamedObjectKind::Variable(name)) => format!("`{name}`"),
            Some(NamedObjectKind::Block) => "a block".into(),
            Some(NamedObjectKind::Alloca) => "a block from alloca".into(),
            Some(NamedObjectKind::String) => "a string literal".into(),
            Some(NamedObjectKind::Unnamed) | None => "an object without a name".into(),
        };
        let measure = |quantity, unit| Some(counted(self.values.get(&quantity)?, unit));
        match (measure(Quantity::Length, "element"), measure(Quantity::Size, "byte")) {
            (Some(length), Some(size)) => format!("{name} ({length}, {size})"),
            (_, Some(size)) => format!("{name} ({size})"),
            (_, None) => name,
        }
    }

    fn number(&self, quantity: Quantity) -> Option<String> {
        self.values.get(&quantity).map(|value| signed(value))
    }
}

fn signed(number: &Integer) -> String {
    let digits = number.to_string();
    digits.strip_prefix('-').map_or_else(|| grouped(&digits), |rest| format!("-{}", grouped(rest)))
}

fn counted(count: &Integer, unit: &str) -> String {
    format!("{} {unit}{}", signed(count), if count.is_one() { "" } else { "s" })
}
