//! Flattens an initialiser, with its designators and elided braces, into values at offsets.

use std::rc::Rc;

use lang_c::ast::{self, Designator, InitializerListItem};
use lang_c::span::{Node, Span};
use rustc_hash::FxHashMap;

use super::record::member_path;
use super::values::{Cursor, Part, Values};
use super::{Checker, Result, deferred};
use crate::frontend::limits;
use crate::frontend::tree::{
    CType, DeclarationId, Duration, Initializer, Length, Rank, Term, TermKind,
};

/// The expressions of a list that have been typed, by their offsets: the type of each as written,
/// and its value for the part that it initialises. A range of designators comes back to them.
type Typed = FxHashMap<usize, (CType, Rc<Term>)>;

impl Checker<'_> {
    /// Also gives an array of unknown length the length of its initialiser.
    pub(super) fn initialize(
        &mut self,
        id: DeclarationId,
        written: &Node<ast::Initializer>,
    ) -> Result<Initializer> {
        match &written.node {
            ast::Initializer::List(items) => self.initialize_from_list(id, items, written.span),
            ast::Initializer::Expression(value) => {
                self.collect(id, written.span, |this, whole, values| {
                    if let Some(length) = this.string_initializer(whole, value, values)? {
                        return Ok(length);
                    }
                    if whole.ty.is_long_double() {
                        values.push(whole, Rc::new(this.long_double_bits(value)?), this.model);
                        return Ok(1);
                    }
                    let value = this.value(value).and_then(|term| this.assignable(term, &whole.ty));
                    let mut value = value?;
                    value.set_receiver(&this.unit[id].name);
                    this.unit[id].carries_pointer = this.unit.carries_pointer(&value, this.model);
                    values.push(whole, Rc::new(value), this.model);
                    Ok(1)
                })
            }
        }
    }

    pub(super) fn initialize_from_list(
        &mut self,
        id: DeclarationId,
        items: &[Node<InitializerListItem>],
        span: Span,
    ) -> Result<Initializer> {
        self.collect(id, span, |this, whole, values| {
            this.list(whole, items, values, &mut Typed::default())
        })
    }

    /// `fill` gives the number of elements that it initialised.
    fn collect(
        &mut self,
        id: DeclarationId,
        span: Span,
        fill: impl FnOnce(&mut Self, &Part, &mut Values) -> Result<i128>,
    ) -> Result<Initializer> {
        let (whole, mut values) =
            (Part { ty: self.unit[id].ty.clone(), offset: 0 }, Values::default());
        values.is_static =
            self.function.is_none() || !matches!(self.unit[id].duration, Duration::Automatic);
        let filled = match whole.ty.is_opaque() {
            true => self.unsupported(span, format!("`{}`", whole.ty.innermost())),
            false => fill(self, &whole, &mut values),
        };
        match (&whole.ty, &filled) {
            (CType::Array(element, Length::Unknown), Ok(length)) => {
                self.unit[id].ty =
                    self.array_type((**element).clone(), Length::Fixed(*length), span)?;
            }
            (CType::Array(_, Length::Unknown), Err(_)) if !whole.ty.is_opaque() => {
                self.unit[id].ty = CType::opaque("an array whose initialiser has no model");
            }
            _ => self.unit[id].flexible_size = values.open_size,
        }
        match filled {
            Ok(_) => Ok(values.into_initializer()),
            Err(problem) => Ok(vec![(0, Rc::new(deferred(Err(problem), &CType::INT)?))]),
        }
    }

    fn list(
        &mut self,
        whole: &Part,
        items: &[Node<InitializerListItem>],
        values: &mut Values,
        typed: &mut Typed,
    ) -> Result<i128> {
        values.clear(whole, self.model);
        if let Some(first) = items.first()
            && first.node.designation.is_empty()
            && let ast::Initializer::Expression(value) = &first.node.initializer.node
            && let Some(length) = self.string_initializer(whole, value, values)?
        {
            return Ok(length);
        }
        let root = match &whole.ty {
            CType::Array(..) | CType::Record(_) => whole.clone(),
            scalar => Part { ty: CType::Array(scalar.clone().into(), Length::Fixed(1)), ..*whole },
        };
        let mut cursor = Cursor { levels: vec![(root, 0)], model: self.model };
        let mut length = 0;
        for (index, item) in items.iter().enumerate() {
            let repeats = self.designate(&mut cursor, &item.node.designation)?;
            let depth = cursor.levels.len();
            for repeat in 0..=repeats {
                if repeat > 0 {
                    cursor.levels.truncate(depth);
                    cursor.advance();
                }
                let repeated = cursor.part().filter(|_| repeats > 0 && self.function.is_some());
                self.item(&mut cursor, &item.node.initializer, values, typed)?;
                repeated.into_iter().for_each(|part| values.note_indivisible(&part, self.model));
            }
            // gcc would repeat the items that follow as well.
            let goes_on = items.get(index + 1).is_some_and(|next| next.node.designation.is_empty());
            if repeats > 0 && cursor.levels.len() > depth && goes_on {
                return self.unsupported(item.span, "a range of designators without braces");
            }
            length = length.max(cursor.levels[0].1.saturating_add(1));
            if cursor.part().is_some() {
                cursor.advance();
            }
        }
        Ok(length)
    }

    /// Moves the cursor, and says for how many further elements a range repeats the value.
    fn designate(&mut self, cursor: &mut Cursor, path: &[Node<Designator>]) -> Result<i128> {
        let mut repeats = 0;
        for (depth, designator) in path.iter().enumerate() {
            if repeats > 0 {
                return self.unsupported(designator.span, "a designator after a range");
            }
            if depth == 0 {
                cursor.levels.truncate(1)
            } else {
                cursor.descend()
            }
            let whole = cursor.levels[cursor.levels.len() - 1].0.ty.clone();
            let indices = match (&designator.node, &whole) {
                (Designator::Member(name), _) => member_path(&whole, &name.node.name)
                    .map(|path| path.into_iter().map(|index| index as i128).collect()),
                (Designator::Index(index), CType::Array(..)) => {
                    Some(vec![self.integer_constant(index)?])
                }
                (Designator::Range(range), CType::Array(..)) => {
                    let from = self.integer_constant(&range.node.from)?;
                    repeats = self.integer_constant(&range.node.to)?.saturating_sub(from);
                    Some(vec![from])
                }
                _ => None,
            };
            if repeats > limits::DESIGNATED_RANGE {
                return self.unsupported(designator.span, "a range of designators past the limit");
            }
            if !indices.is_some_and(|indices| follow(cursor, &indices)) {
                return self
                    .invalid(designator.span, format!("this designates no part of `{whole}`"));
            }
        }
        Ok(repeats)
    }

    /// Initialises the part at the cursor, or its first part if braces were left out.
    fn item(
        &mut self,
        cursor: &mut Cursor,
        written: &Node<ast::Initializer>,
        values: &mut Values,
        typed: &mut Typed,
    ) -> Result<()> {
        let Some(mut part) = cursor.part() else { return Ok(()) };
        self.enter(cursor, values, written.span)?;
        let expression = match &written.node {
            ast::Initializer::List(items) => {
                return self.list(&part, items, values, typed).map(drop);
            }
            ast::Initializer::Expression(expression) => expression,
        };
        let (ty, value) = match typed.get(&written.span.start) {
            Some((ty, _)) => (ty.clone(), None),
            // Whatever the value is, it then takes up just this part.
            None if part.ty.is_long_double() => (part.ty.clone(), None),
            None if part.ty.is_scalar() => {
                let value = deferred(self.value(expression), &part.ty)?;
                (value.ty.clone(), Some(value))
            }
            None => self.value(expression).map(|value| (value.ty.clone(), Some(value)))?,
        };
        while !part.ty.is_scalar() && !part.ty.is_long_double() && part.ty != ty {
            if self.string_initializer(&part, expression, values)?.is_some() {
                return Ok(());
            }
            cursor.descend();
            match cursor.part() {
                Some(first) => part = first,
                None => {
                    return self.unsupported(written.span, "an initialiser for an empty member");
                }
            }
            self.enter(cursor, values, written.span)?;
        }
        if part.ty.is_long_double() && !typed.contains_key(&written.span.start) {
            typed.insert(written.span.start, (ty, Rc::new(self.long_double_bits(expression)?)));
        } else if let Some(value) = value {
            typed.insert(written.span.start, (ty, Rc::new(self.assignable(value, &part.ty)?)));
        }
        values.push(&part, typed[&written.span.start].1.clone(), self.model);
        if values.is_static && matches!(expression.node, ast::Expression::CompoundLiteral(_)) {
            values.note_indivisible(&part, self.model);
        }
        Ok(())
    }

    fn enter(&self, cursor: &Cursor, values: &mut Values, span: Span) -> Result<()> {
        if cursor.part().is_some_and(|part| values.divides(&part, self.model)) {
            return self.unsupported(span, "a designator into a part that was set as a whole");
        }
        values.enter(cursor);
        Ok(())
    }

    /// If a string initialises an array of characters here, the string's length with its zero.
    fn string_initializer(
        &mut self,
        part: &Part,
        value: &Node<ast::Expression>,
        values: &mut Values,
    ) -> Result<Option<i128>> {
        let (ast::Expression::StringLiteral(pieces), CType::Array(element, _)) =
            (&value.node, &part.ty)
        else {
            return Ok(None);
        };
        let integer = match **element {
            CType::Integer(integer) if integer.rank != Rank::Bool => integer,
            _ => return Ok(None),
        };
        let (character, units) = self.string_units(pieces);
        if character.width != integer.width {
            return self
                .invalid(value.span, format!("this string cannot initialise `{}`", part.ty));
        }
        values.clear(part, self.model);
        let position = self.position(value.span);
        let cells = (0..).map_while(|index| part.child(index, self.model));
        for (cell, unit) in cells.zip(&units) {
            let unit = TermKind::Integer(integer.machine().wrap(*unit));
            values.push(&cell, Rc::new(Term::new(unit, cell.ty.clone(), position)), self.model);
        }
        let length = units.len() as i128 + 1;
        values.extend(part, length, self.model);
        Ok(Some(length))
    }
}

/// Moves the cursor, and says whether the indices lead to a part.
fn follow(cursor: &mut Cursor, indices: &[i128]) -> bool {
    indices.iter().enumerate().all(|(depth, &index)| {
        if depth > 0 {
            cursor.descend();
        }
        cursor.select(index);
        (0..=i64::MAX.into()).contains(&index) && cursor.part().is_some()
    })
}
