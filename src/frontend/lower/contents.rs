//! Gives an object any contents, by an input for each of its scalars, which a harness can supply.
//!
//! ```c
//! struct { int id; char name[2]; } s = nondet_s();   // s.id = input(); s.name[0] = input(); ...
//! ```

use super::scalars::holds_only;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::address::{Address, Linear};
use crate::frontend::flow::build;
use crate::frontend::tree::{BYTE, Bits, CType, Integer, Layout, Length, Rank};
use crate::program::{Contents, DataModel, Origin, Part, PartKind, Position, Type};

/// The most scalars of an array that get an input each, and not one in a loop.
const SEPARATE_SCALARS: usize = 64;
/// The most parts of one object. Nested structs can have exponentially many.
const MOST_PARTS: usize = 100_000;
const REGISTER: Bits = 64;

/// What an object holds before it is filled.
#[derive(Clone, Copy, PartialEq)]
pub enum Before {
    /// Any bytes. Its padding, and the rest of a long array of numbers, can stay so.
    Arbitrary,
    Known,
}

/// What the inputs are called, and where they come from.
pub struct Supplier<'s> {
    pub origin: Origin,
    pub label: &'s str,
    pub position: Position,
}

struct Divider {
    model: DataModel,
    before: Before,
    /// How many more parts there may be.
    allowance: usize,
}

/// `None` if the type has no model, or no constant size.
pub fn contents(ty: &CType, before: Before, model: DataModel) -> Option<Contents> {
    let (mut parts, size) = (Vec::new(), ty.size(model)?);
    Divider { model, before, allowance: MOST_PARTS }.divide(ty, "", 0, &mut parts)?;
    let is_floating = |index: Bits| !has_integer(ty, index * REGISTER, model);
    let registers = (model == DataModel::Lp64 && size <= 2 * REGISTER)
        .then(|| (0..(size + REGISTER - 1) / REGISTER).map(is_floating).collect());
    Some(Contents { bytes: size / BYTE, parts, registers })
}

/// Whether an integer or a pointer lies in the register's worth of bits from `start` on.
fn has_integer(ty: &CType, start: Bits, model: DataModel) -> bool {
    let overlaps = ty.size(model).is_some_and(|size| size > start.max(0)) && start + REGISTER > 0;
    overlaps
        && match (ty.innermost(), ty.innermost().layout()) {
            (_, Some(Layout { members, size, .. })) => {
                let mut elements = (0..ty.size(model).unwrap_or(0)).step_by(*size as usize);
                elements.any(|at| {
                    members.iter().any(|it| has_integer(&it.ty, start - at - it.offset, model))
                })
            }
            (scalar, None) => !matches!(scalar, CType::Float | CType::Double),
        }
}

impl Divider {
    fn divide(
        &mut self,
        ty: &CType,
        path: &str,
        offset: Bits,
        parts: &mut Vec<Part>,
    ) -> Option<()> {
        self.allowance = self.allowance.checked_sub(1)?;
        let part = |size, kind| Part { path: path.into(), offset, size, kind };
        match ty {
            CType::Array(_, Length::Unknown) => {}
            CType::Array(element, Length::Fixed(length)) => {
                let (size, mut inner) = (element.size(self.model)?, Vec::new());
                self.divide(element, "", 0, &mut inner)?;
                let separate = (SEPARATE_SCALARS / inner.len().max(1)).max(1) as i128;
                let takes_any_bits = |scalar: &CType| scalar.is_arithmetic() && !scalar.is_bool();
                let may_stay = self.before == Before::Arbitrary && holds_only(ty, &takes_any_bits);
                if *length > separate && !may_stay {
                    parts.push(part(size, PartKind::Repeated(*length, inner)));
                    return Some(());
                }
                self.allowance = self.allowance.checked_sub(SEPARATE_SCALARS.max(inner.len()))?;
                for index in 0..separate.min(*length) {
                    parts.extend(inner.iter().map(|part| Part {
                        path: format!("{path}[{index}]{}", part.path),
                        offset: offset + index * size + part.offset,
                        ..part.clone()
                    }));
                }
            }
            CType::Record(record) if record.is_union => {
                self.divide_union(ty, path, offset, parts)?
            }
            CType::Record(_) => {
                let (layout, mut covered) = (ty.layout()?, 0);
                for member in &layout.members {
                    self.pad(offset + covered, offset + member.offset, path, parts)?;
                    let dot = member.name.as_ref().map_or(String::new(), |name| format!(".{name}"));
                    self.divide(
                        &member.ty,
                        &format!("{path}{dot}"),
                        offset + member.offset,
                        parts,
                    )?;
                    covered = member.offset + member.ty.size(self.model).unwrap_or(0);
                }
                self.pad(offset + covered, offset + layout.size, path, parts)?;
            }
            CType::Pointer { .. } => parts.push(part(ty.size(self.model)?, PartKind::Pointer)),
            _ => parts.push(part(ty.size(self.model)?, PartKind::Number(ty.machine()?))),
        }
        Some(())
    }

    /// A union can hold any bits, so it is filled as integers. If one member is integers throughout and
    /// covers the union, that is used, since the program may well read it.
    fn divide_union(
        &mut self,
        ty: &CType,
        path: &str,
        offset: Bits,
        parts: &mut Vec<Part>,
    ) -> Option<()> {
        let layout = ty.layout()?;
        let whole = layout.members.iter().find(|member| {
            let element = member.ty.innermost();
            element.is_integer()
                && !element.is_bool()
                && member.ty.size(self.model) == Some(layout.size)
        });
        if let Some(member) = whole {
            let path = format!("{path}.{}", member.name.as_deref().unwrap_or_default());
            return self.divide(&member.ty, &path, offset, parts);
        }
        let width = layout.alignment.min(REGISTER);
        let word = CType::Integer(Integer::of_width(width as u8, false, self.model));
        self.divide(
            &CType::Array(word.into(), Length::Fixed(layout.size / width)),
            path,
            offset,
            parts,
        )
    }

    fn pad(&mut self, mut start: Bits, end: Bits, path: &str, parts: &mut Vec<Part>) -> Option<()> {
        while start < end && self.before == Before::Known {
            let width = (end - start).min(BYTE - start % BYTE);
            let padding = CType::Integer(Integer::exactly(Rank::Char, false, width as u8));
            self.divide(&padding, &format!("{path} (padding)"), start, parts)?;
            start += width;
        }
        Some(())
    }
}

impl Lowerer<'_> {
    /// Fills an object of the type, and says with which inputs.
    pub(super) fn supply(
        &mut self,
        to: &Address,
        ty: &CType,
        before: Before,
        supplier: &Supplier,
    ) -> Option<Contents> {
        let contents = contents(ty, before, self.options.data_model);
        match &contents {
            Some(contents) => self.supply_parts(to, &contents.parts, supplier),
            None => self.flow.give_up(format!("an arbitrary `{ty}`")),
        }
        contents
    }

    pub(super) fn supply_parts(&mut self, to: &Address, parts: &[Part], supplier: &Supplier) {
        for Part { path, offset, size, kind } in parts {
            let label = &match (supplier.label.strip_prefix('*'), path.strip_prefix('.')) {
                (Some(pointer), Some(member)) => format!("{pointer}->{member}"),
                (Some(pointer), _) if path.starts_with('[') => format!("{pointer}{path}"),
                _ => format!("{}{path}", supplier.label),
            };
            let to = to.clone().moved(&Linear::fixed(*offset));
            let ty = match kind {
                PartKind::Repeated(count, inner) => {
                    let (label, origin) = (&format!("{label}[]"), supplier.origin.clone());
                    let supplier = Supplier { label, origin, ..*supplier };
                    let element = CType::Array(CType::BYTE.into(), Length::Fixed(size / BYTE));
                    let count = build::constant(self.flow.offset_type(), *count);
                    self.each_element(
                        &element,
                        count,
                        &Linear::default(),
                        &mut |this, _, offset| {
                            this.supply_parts(&to.clone().moved(offset), inner, &supplier);
                            true
                        },
                    );
                    continue;
                }
                PartKind::Pointer => CType::Void.pointer(),
                PartKind::Number(Type::BOOL) => {
                    CType::Integer(Integer::exactly(Rank::Bool, false, *size as u8))
                }
                PartKind::Number(Type::Machine(integer)) => CType::Integer(Integer::of_width(
                    integer.bits,
                    integer.signed,
                    self.options.data_model,
                )),
                PartKind::Number(Type::Float) => CType::Float,
                PartKind::Number(_) => CType::Double,
            };
            let value = self.any_scalar(&ty, supplier.origin.clone(), label, supplier.position);
            self.write(&Place::Memory(to), &ty, value);
        }
    }

    pub(super) fn any_scalar(
        &mut self,
        ty: &CType,
        origin: Origin,
        label: &str,
        position: Position,
    ) -> Value {
        let place = self.temporary(ty);
        self.arbitrary(&place, ty, origin, label, position);
        self.read(&place, ty)
    }

    /// A new struct or union with any contents.
    pub(super) fn any_record(
        &mut self,
        ty: &CType,
        supplier: &Supplier,
    ) -> (Value, Option<Contents>) {
        let place = self.temporary(ty);
        let value = self.read(&place, ty);
        let contents = self.supply(&value.clone().address(), ty, Before::Arbitrary, supplier);
        (value, contents)
    }
}
