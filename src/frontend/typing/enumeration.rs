//! Enumerations, with the types that gcc gives them and their constants.

use lang_c::ast;
use lang_c::span::Node;

use super::constant::evaluate;
use super::{Checker, Result, Symbol};
use crate::frontend::source::{Attribute, Subject};
use crate::frontend::tree::{CType, Integer, Spelling, pointer_width};
use crate::program::Value;

/// What an enumeration is taken for until it is defined.
const UNSIGNED: Integer = Integer { signed: false, ..Integer::INT };

fn holds(ty: Integer, value: Value) -> bool {
    ty.machine().wrap(value) == value
}

impl Checker<'_> {
    pub(super) fn enumeration(&mut self, node: &Node<ast::EnumType>) -> Result<CType> {
        let tag = node.node.identifier.as_ref().map(|tag| tag.node.name.clone());
        let is_definition = !node.node.enumerators.is_empty();
        let searched = if is_definition { 1 } else { usize::MAX };
        let known = self.scopes().take(searched).find_map(|scope| scope.tags.get(tag.as_ref()?));
        let is_unreadable = |tag| self.shared.unreadable.contains_key(&format!("enum {tag}"));
        if !is_definition && tag.as_ref().is_some_and(is_unreadable) {
            return Ok(CType::opaque("an enumeration that cannot be read"));
        }
        let mention = match known.cloned() {
            Some(known) if !is_definition => return Ok(known),
            Some(CType::Integer(Integer { spelling: Spelling::Enumeration(first), .. })) => first,
            _ => node.span.start as u32,
        };
        let spelling = Spelling::Enumeration(mention);
        let early = Integer { spelling, ..*self.foreseen.get(&mention).unwrap_or(&UNSIGNED) };
        let ty = if is_definition {
            let integer = self.enumerators(node, spelling)?;
            if self.undefined_enumerations.remove(&mention) && integer != early {
                self.foreseen.insert(mention, integer);
            }
            integer
        } else {
            self.undefined_enumerations.insert(mention);
            early
        };
        if let Some(tag) = tag {
            self.scope().tags.insert(tag, CType::Integer(ty));
        }
        Ok(CType::Integer(ty))
    }

    /// A constant is an `int` if it fits. If not, it has the type of its value until the list
    /// ends, and from then on that of the enumeration.
    fn enumerators(&mut self, node: &Node<ast::EnumType>, spelling: Spelling) -> Result<Integer> {
        let (mut value, mut ty) = (-1, Integer::INT);
        let mut constants = Vec::new();
        for enumerator in &node.node.enumerators {
            (value, ty) = match &enumerator.node.expression {
                Some(written) => match self
                    .integer(written)
                    .map(|term| (evaluate(&term), term.ty))?
                {
                    (Some(value), CType::Integer(own)) if own.width <= 64 => (
                        value,
                        Integer::of_width(own.promoted().width, own.promoted().signed, self.model),
                    ),
                    _ => return self.invalid(written.span, "this is not an integer constant"),
                },
                None if holds(ty, value + 1) => (value + 1, ty),
                None => return self.invalid(enumerator.span, "this enumerator overflows"),
            };
            ty = if holds(Integer::INT, value) { Integer::INT } else { ty };
            let name = &enumerator.node.identifier.node.name;
            self.scope()
                .symbols
                .insert(name.clone(), Symbol::Enumerator(value, CType::Integer(ty)));
            constants.push((name, value));
        }
        if let Spelling::Enumeration(mention) = spelling {
            let named: Vec<_> = constants.iter().map(|&(name, it)| (it, name.clone())).collect();
            let known = self.unit.enumerations.entry(mention).or_insert_with(|| named.clone());
            if *known != named {
                known.clear();
            }
        }
        let values: Vec<Value> = constants.iter().map(|(_, value)| *value).collect();
        let whole = Integer { spelling, ..self.type_holding(node, &values)? };
        for (name, value) in constants.into_iter().filter(|(_, value)| !holds(Integer::INT, *value))
        {
            self.scope()
                .symbols
                .insert(name.clone(), Symbol::Enumerator(value, CType::Integer(whole)));
        }
        Ok(whole)
    }

    /// gcc makes an enumeration unsigned unless it has a negative value.
    fn type_holding(&mut self, node: &Node<ast::EnumType>, values: &[Value]) -> Result<Integer> {
        let is_short = self.source.dialect().has_short_enumerations;
        let mut widths = if is_short { vec![8, 16, 32, 64] } else { vec![32, 64] };
        let mut is_shaped = false;
        for attribute in self.attributes_of_definition(node.span) {
            widths = match attribute {
                Attribute::Packed => vec![8, 16, 32, 64],
                Attribute::Mode(width) => vec![width.unwrap_or(pointer_width(self.model) as u8)],
                Attribute::Pack(_) => continue,
                _ => return self.unsupported(node.span, "this attribute of an enumeration"),
            };
            is_shaped = true;
        }
        let signed = values.iter().any(|&value| value < 0);
        let mut types =
            widths.into_iter().map(|width| Integer::of_width(width, signed, self.model));
        let Some(ty) = types.find(|&ty| values.iter().all(|&value| holds(ty, value))) else {
            return self.unsupported(node.span, "an enumeration whose values fit no type");
        };
        if is_shaped && !self.source.is_in_system_header(self.position(node.span)) {
            let tag = node.node.identifier.as_ref().map(|tag| tag.node.name.clone());
            self.claim_integer(Subject::Definition(tag), node.span, &CType::Integer(ty));
        }
        Ok(ty)
    }
}
