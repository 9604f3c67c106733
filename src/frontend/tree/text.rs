//! Lvalues and calls written as C again, for reports. Macros are expanded, and casts left out.

use itertools::Itertools;

use super::{Bits, CType, Integer, Spelling, Term, TermKind, Unit};
use crate::program::UnaryOperator;
use crate::program::description::Notation;

/// What is nested more deeply is written as `...`.
const DEEPEST: usize = 12;
const ELIDED: &str = "...";

impl CType {
    pub fn notation(&self) -> Notation {
        match self {
            CType::Integer(Integer { spelling: Spelling::PlainChar, .. }) => Notation::Character,
            CType::Integer(Integer { spelling: Spelling::Enumeration(key), .. }) => {
                Notation::Enumeration(*key)
            }
            _ if *self == CType::BOOL => Notation::Truth,
            _ => Notation::Decimal,
        }
    }
}

impl Unit {
    /// `None` for what has no name in the source.
    pub fn text(&self, term: &Term) -> Option<String> {
        Some(self.written(term, DEEPEST)).filter(|text| text != ELIDED)
    }

    fn written(&self, term: &Term, levels: usize) -> String {
        use TermKind::*;
        let Some(levels) = levels.checked_sub(1) else { return ELIDED.into() };
        let (whole, operand) = (|it| self.written(it, levels), |it| self.operand(it, levels));
        match &term.kind {
            Integer(value) => value.to_string(),
            Variable(id) if !self[*id].name.is_empty() => self[*id].name.clone(),
            Function(id) => self[*id].name.clone(),
            Load(inner) | Convert(inner) => whole(inner),
            Address(inner) if decays(inner) => whole(inner),
            Address(inner) => format!("&{}", whole(inner)),
            Dereference(pointer) => match &pointer.kind {
                Advance(base, index, 1) => format!("{}[{}]", operand(base), whole(index)),
                _ if matches!(term.ty, CType::Function(_)) => whole(pointer),
                Update(_) => format!("*{}", whole(pointer)),
                _ => format!("*{}", operand(pointer)),
            },
            Element(array, index) => format!("{}[{}]", operand(array), whole(index)),
            Member(record, offset) => self.member(record, *offset, &term.ty, levels),
            Unary(UnaryOperator::Negate, inner) => format!("-{}", operand(inner)),
            Binary(operator, left, right) => {
                format!("{} {} {}", operand(left), operator.symbol(), operand(right))
            }
            Advance(pointer, index, direction) => {
                let sign = if *direction < 0 { '-' } else { '+' };
                format!("{} {sign} {}", operand(pointer), operand(index))
            }
            Update(update) if update.is_postfix => {
                format!("{}{}", operand(&update.target), step_of(&update.result))
            }
            Call(call) => {
                format!(
                    "{}({})",
                    operand(&call.callee),
                    call.arguments.iter().map(whole).join(", ")
                )
            }
            _ => ELIDED.into(),
        }
    }

    /// In parentheses, unless it binds as tightly as a postfix operator.
    fn operand(&self, term: &Term, levels: usize) -> String {
        let text = self.written(term, levels);
        let mut depth = 0;
        let is_loose = text.starts_with(['*', '&', '-'])
            || text.chars().any(|character| {
                depth += i32::from("([".contains(character)) - i32::from(")]".contains(character));
                depth == 0 && character == ' '
            });
        if is_loose { format!("({text})") } else { text }
    }

    fn member(&self, record: &Term, offset: Bits, ty: &CType, levels: usize) -> String {
        let Some(name) = member_name(&record.ty, offset, ty) else {
            return self.written(record, levels);
        };
        match &record.kind {
            TermKind::Dereference(pointer) if !matches!(pointer.kind, TermKind::Advance(.., 1)) => {
                format!("{}->{name}", self.operand(pointer, levels))
            }
            _ => format!("{}.{name}", self.operand(record, levels)),
        }
    }
}

fn decays(place: &Term) -> bool {
    matches!(place.ty, CType::Array(..) | CType::Function(_))
}

/// `++` or `--`, from the new value of its operand.
fn step_of(result: &Term) -> &'static str {
    match &result.kind {
        TermKind::Convert(inner) => step_of(inner),
        TermKind::Advance(.., ..0) | TermKind::Binary(super::BinaryOperator::Subtract, ..) => "--",
        _ => "++",
    }
}

/// It may be inside an anonymous member.
fn member_name<'a>(record: &'a CType, offset: Bits, ty: &CType) -> Option<&'a str> {
    record.layout()?.members.iter().find_map(|member| match &member.name {
        Some(name) => (member.offset == offset && member.ty == *ty).then_some(name.as_str()),
        None => member_name(&member.ty, offset - member.offset, ty),
    })
}
