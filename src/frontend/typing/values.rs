//! The state of an initialiser that is being read: the part that comes next, and the values so far.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::constant::evaluate;
use crate::frontend::tree::{Bits, CType, Initializer, Length, Record, Term};
use crate::program::DataModel;

/// A part of the object that is being initialised.
#[derive(Clone)]
pub struct Part {
    pub ty: CType,
    pub offset: Bits,
}

/// The aggregates around the part that comes next, outermost first, each with an index into it.
pub struct Cursor {
    pub levels: Vec<(Part, i128)>,
    pub model: DataModel,
}

impl Part {
    pub fn child(&self, index: i128, model: DataModel) -> Option<Part> {
        let (ty, offset) = match &self.ty {
            CType::Array(_, Length::Fixed(length)) if index >= *length => return None,
            CType::Array(element, _) => (&**element, element.size(model)?.checked_mul(index)?),
            record => {
                let member = record.layout()?.members.get(usize::try_from(index).ok()?)?;
                (&member.ty, member.offset)
            }
        };
        Some(Part { ty: ty.clone(), offset: self.offset + offset })
    }

    fn is_union(&self) -> bool {
        matches!(&self.ty, CType::Record(record) if record.is_union)
    }
}

impl Cursor {
    pub fn part(&self) -> Option<Part> {
        self.levels.last().and_then(|(whole, index)| whole.child(*index, self.model))
    }

    pub fn descend(&mut self) {
        self.levels.extend(self.part().map(|part| (part, 0)));
    }

    pub fn select(&mut self, wanted: i128) {
        if let Some((_, index)) = self.levels.last_mut() {
            *index = wanted;
        }
    }

    pub fn advance(&mut self) {
        while let Some((whole, index)) = self.levels.last_mut() {
            *index = if whole.is_union() { i128::MAX } else { *index + 1 };
            if self.levels.len() == 1 || self.part().is_some() {
                return;
            }
            self.levels.pop();
        }
    }
}

/// The values so far. No two overlap: as in gcc, a later one discards all that it touches.
#[derive(Default)]
pub struct Values {
    /// By offset and then by age, each with its size.
    entries: BTreeMap<(Bits, usize), (Bits, Rc<Term>)>,
    pushed: usize,
    /// For each union, by offset and type, the member that is being initialised.
    chosen_members: FxHashMap<(Bits, *const Record), i128>,
    /// The parts that a range, or a compound literal in a static initialiser, gave one value that is
    /// not plainly constant. gcc keeps or discards the rest of one when a piece of it is overridden,
    /// depending on what it can fold.
    indivisible: BTreeMap<Bits, Bits>,
    /// The size of what has been given to an array of unknown length.
    pub open_size: Bits,
    /// Whether the object is static.
    pub is_static: bool,
}

impl Values {
    pub fn push(&mut self, part: &Part, value: Rc<Term>, model: DataModel) {
        self.clear(part, model);
        self.pushed += 1;
        self.entries.insert((part.offset, self.pushed), (part.ty.size(model).unwrap_or(0), value));
    }

    /// Forgets what earlier designators gave to a part that is now initialised anew.
    pub fn clear(&mut self, part: &Part, model: DataModel) {
        let end = part.ty.size(model).map_or(Bits::MAX, |size| part.offset + size);
        while let Some((&key, (size, _))) = self.entries.range(..(end, 0)).next_back()
            && (key.0 >= part.offset || key.0 + size > part.offset)
        {
            self.entries.remove(&key);
        }
        self.indivisible.extract_if(part.offset..end, |_, last| *last <= end).for_each(drop);
    }

    /// Notes that a part has just been initialised as one.
    pub fn note_indivisible(&mut self, part: &Part, model: DataModel) {
        let end = part.offset + part.ty.size(model).unwrap_or(0);
        let mut inside = self.entries.range((part.offset, 0)..(end, 0));
        if inside.any(|(_, (_, value))| evaluate(value).is_none()) {
            // One inside it would hide it from `divides`.
            self.indivisible.extract_if(part.offset..end, |_, _| true).for_each(drop);
            self.indivisible.insert(part.offset, end);
        }
    }

    /// Whether a part is a piece of what has been initialised as one.
    pub fn divides(&self, part: &Part, model: DataModel) -> bool {
        let end = part.offset + part.ty.size(model).unwrap_or(0);
        let around = self.indivisible.range(..=part.offset).next_back();
        around.is_some_and(|(&first, &last)| end <= last && (first, last) != (part.offset, end))
    }

    /// Notes that the part at the cursor is about to be initialised.
    pub fn enter(&mut self, cursor: &Cursor) {
        for (whole, index) in &cursor.levels {
            self.extend(whole, index.saturating_add(1), cursor.model);
            if let CType::Record(union) = &whole.ty
                && union.is_union
                && self.chosen_members.insert((whole.offset, Rc::as_ptr(union)), *index)
                    != Some(*index)
            {
                // A union that was set as one stays so: gcc may keep the rest of its value.
                let end = whole.offset + whole.ty.size(cursor.model).unwrap_or(0);
                let is_indivisible = self.indivisible.get(&whole.offset) == Some(&end);
                self.clear(whole, cursor.model);
                self.indivisible.extend(is_indivisible.then_some((whole.offset, end)));
            }
        }
    }

    /// Notes that a part has at least so many elements, if it is an array of unknown length.
    pub fn extend(&mut self, part: &Part, length: i128, model: DataModel) {
        if let CType::Array(element, Length::Unknown) = &part.ty {
            let size = element.size(model).unwrap_or(0).saturating_mul(length);
            self.open_size = self.open_size.max(size);
        }
    }

    /// In the order in which they were written.
    pub fn into_initializer(self) -> Initializer {
        let mut entries: Vec<_> = self.entries.into_iter().collect();
        entries.sort_by_key(|((_, age), _)| *age);
        entries.into_iter().map(|((offset, _), (_, value))| (offset, value)).collect()
    }
}

#[cfg(test)]
mod tests {
    use crate::frontend::{Options, load_text};

    #[test]
    fn a_union_that_was_set_as_one_is_overridden_only_as_one() {
        let is_refused = |second: &str| {
            let text = format!(
                "union u {{ struct {{ int x, y; }} p; long long n; }};
                 struct {{ union u u; }} v = {{.u = (union u){{{{1, 2}}}}, {second}}};
                 void reach_error(void);
                 int main(void) {{ if (v.u.p.y) reach_error(); }}"
            );
            format!("{:?}", load_text(&text, &Options::default()).unwrap()).contains("as a whole")
        };
        assert_eq!([".u = 5", ".u.p = 5", ".u.p.x = 5"].map(is_refused), [true; 3]);
        assert_eq!([".u = {5}", ".u.p = {5}", ".u.n = 5"].map(is_refused), [false; 3]);
    }
}
