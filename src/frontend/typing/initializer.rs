//! Flattens an initialiser, with its designators and elided braces, into values at offsets.

use lang_c::ast::{self, Designator, InitializerListItem};
use lang_c::span::{Node, Span};

use super::record::member_path;
use super::{Checker, Result, deferred};
use crate::frontend::limits;
use crate::frontend::tree::{Bits, CType, DeclarationId, Initializer, Length, Term, TermKind};
use crate::program::DataModel;

/// A part of the object that is being initialised.
#[derive(Clone)]
struct Part {
    ty: CType,
    offset: Bits,
}

/// The aggregates around the part that comes next, outermost first, each with an index into it.
struct Cursor {
    levels: Vec<(Part, i128)>,
    model: DataModel,
}

impl Part {
    fn child(&self, index: i128, model: DataModel) -> Option<Part> {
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
    fn part(&self) -> Option<Part> {
        self.levels.last().and_then(|(whole, index)| whole.child(*index, self.model))
    }

    fn descend(&mut self) {
        self.levels.extend(self.part().map(|part| (part, 0)));
    }

    fn select(&mut self, wanted: i128) {
        if let Some((_, index)) = self.levels.last_mut() {
            *index = wanted;
        }
    }

    fn advance(&mut self) {
        while let Some((whole, index)) = self.levels.last_mut() {
            *index = if whole.is_union() { i128::MAX } else { *index + 1 };
            if self.levels.len() == 1 || self.part().is_some() {
                return;
            }
            self.levels.pop();
        }
    }
}

/// The values so far.
#[derive(Default)]
struct Values {
    list: Initializer,
    /// The greatest offset among them.
    last: Bits,
}

impl Values {
    fn push(&mut self, offset: Bits, value: Term) {
        self.last = self.last.max(offset);
        self.list.push((offset, value));
    }

    /// Forgets what an earlier designator gave to a part that is now initialised anew.
    fn clear(&mut self, part: &Part, model: DataModel) {
        if part.offset <= self.last
            && let Some(size) = part.ty.size(model)
        {
            self.list.retain(|(offset, _)| !(part.offset..part.offset + size).contains(offset));
        }
    }
}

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
                    let value = this.value(value).and_then(|term| this.assignable(term, &whole.ty));
                    let mut value = value?;
                    value.set_receiver(&this.unit[id].name);
                    this.unit[id].carries_pointer = this.unit.carries_pointer(&value, this.model);
                    values.push(0, value);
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
        self.collect(id, span, |this, whole, values| this.list(whole, items, values))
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
        let filled = match whole.ty.is_opaque() {
            true => self.unsupported(span, format!("`{}`", whole.ty.innermost())),
            false => fill(self, &whole, &mut values),
        };
        let length = match filled {
            Ok(length) => length,
            Err(problem) => {
                values.list = vec![(0, deferred(Err(problem), &CType::INT)?)];
                1
            }
        };
        if let CType::Array(element, Length::Unknown) = &whole.ty {
            self.unit[id].ty = self.array_type((**element).clone(), Length::Fixed(length), span)?;
        }
        Ok(values.list)
    }

    fn list(
        &mut self,
        whole: &Part,
        items: &[Node<InitializerListItem>],
        values: &mut Values,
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
        for item in items {
            let repeats = self.designate(&mut cursor, &item.node.designation, values)?;
            let depth = cursor.levels.len();
            for repeat in 0..=repeats {
                if repeat > 0 {
                    cursor.levels.truncate(depth);
                    cursor.advance();
                }
                self.item(&mut cursor, &item.node.initializer, values)?;
            }
            length = length.max(cursor.levels[0].1.saturating_add(1));
            if cursor.part().is_some() {
                cursor.advance();
            }
        }
        Ok(length)
    }

    /// Moves the cursor, and says for how many further elements a range repeats the value.
    fn designate(
        &mut self,
        cursor: &mut Cursor,
        path: &[Node<Designator>],
        values: &mut Values,
    ) -> Result<i128> {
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
            if !indices.is_some_and(|indices| self.follow(cursor, &indices, values)) {
                return self
                    .invalid(designator.span, format!("this designates no part of `{whole}`"));
            }
        }
        Ok(repeats)
    }

    /// Whether the indices lead to a part.
    fn follow(&self, cursor: &mut Cursor, indices: &[i128], values: &mut Values) -> bool {
        indices.iter().enumerate().all(|(depth, &index)| {
            if depth > 0 {
                cursor.descend();
            }
            cursor.select(index);
            let whole = &cursor.levels[cursor.levels.len() - 1].0;
            if whole.is_union() && cursor.part().is_some_and(|part| part.ty.is_scalar()) {
                values.clear(whole, self.model);
            }
            (0..=i64::MAX.into()).contains(&index) && cursor.part().is_some()
        })
    }

    /// Initialises the part at the cursor, or its first part if braces were left out.
    fn item(
        &mut self,
        cursor: &mut Cursor,
        written: &Node<ast::Initializer>,
        values: &mut Values,
    ) -> Result<()> {
        let Some(mut part) = cursor.part() else { return Ok(()) };
        let expression = match &written.node {
            ast::Initializer::List(items) => return self.list(&part, items, values).map(drop),
            ast::Initializer::Expression(expression) => expression,
        };
        let value = self.value(expression)?;
        while !part.ty.is_scalar() && part.ty != value.ty {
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
        }
        values.push(part.offset, self.assignable(value, &part.ty)?);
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
        let CType::Integer(integer) = **element else { return Ok(None) };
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
            values.push(cell.offset, Term::new(unit, cell.ty, position));
        }
        Ok(Some(units.len() as i128 + 1))
    }
}
