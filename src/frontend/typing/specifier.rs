//! The base type that a list of specifiers names.

use lang_c::ast::{
    self, DeclarationSpecifier, SpecifierQualifier, StorageClassSpecifier, TypeOf, TypeQualifier,
    TypeSpecifier,
};
use lang_c::span::{Node, Span};

use super::expression::is_omitted;
use super::{Checker, Qualified, Result, Symbol};
use crate::frontend::source::Attribute;
use crate::frontend::tree::{CType, Integer, Rank, pointer_width};

/// What `__auto_type` is until an initialiser says more.
pub const INFERRED: CType = CType::Opaque("__auto_type");

pub struct Specifiers {
    pub base: Qualified,
    pub storage: Option<StorageClassSpecifier>,
    pub attributes: Vec<Attribute>,
}

impl Checker<'_> {
    pub(super) fn specifiers(&mut self, list: &[Node<DeclarationSpecifier>]) -> Result<Specifiers> {
        let (mut words, mut is_const, mut storage) = (Vec::new(), false, None);
        for specifier in list {
            match &specifier.node {
                DeclarationSpecifier::TypeSpecifier(word) => words.push(word),
                DeclarationSpecifier::TypeQualifier(word) => {
                    is_const |= word.node == TypeQualifier::Const;
                }
                DeclarationSpecifier::StorageClass(class) => storage = Some(class.node.clone()),
                _ => {}
            }
        }
        let base = self.base_type(&words, is_const)?;
        Ok(Specifiers { base, storage, attributes: self.attributes_among(list) })
    }

    pub(super) fn qualifiers(&mut self, list: &[Node<SpecifierQualifier>]) -> Result<Specifiers> {
        let (mut words, mut is_const) = (Vec::new(), false);
        for specifier in list {
            match &specifier.node {
                SpecifierQualifier::TypeSpecifier(word) => words.push(word),
                SpecifierQualifier::TypeQualifier(word) => {
                    is_const |= word.node == TypeQualifier::Const;
                }
                SpecifierQualifier::Extension(_) => {}
            }
        }
        let base = self.base_type(&words, is_const)?;
        Ok(Specifiers { base, storage: None, attributes: self.attributes_among(list) })
    }

    fn attributes_among<T>(&mut self, list: &[Node<T>]) -> Vec<Attribute> {
        list.iter().flat_map(|item| self.take_attributes(item.span.start..item.span.end)).collect()
    }

    pub(super) fn type_name(&mut self, name: &Node<ast::TypeName>) -> Result<CType> {
        let specifiers = self.qualifiers(&name.node.specifiers)?;
        Ok(self.declarator(&specifiers, name.node.declarator.as_ref())?.qualified.ty)
    }

    fn base_type(&mut self, words: &[&Node<TypeSpecifier>], is_const: bool) -> Result<Qualified> {
        let ty = match words {
            [word] => match &word.node {
                TypeSpecifier::Struct(record) => self.record(record)?,
                TypeSpecifier::Enum(enumeration) => self.enumeration(enumeration)?,
                TypeSpecifier::Atomic(name) => self.type_name(name)?,
                TypeSpecifier::TypeOf(operand) => self.type_of(&operand.node)?,
                TypeSpecifier::TypedefName(name) => {
                    let named = self.named_type(&name.node.name, name.span)?;
                    return Ok(Qualified { is_const: is_const || named.is_const, ..named });
                }
                _ => self.keyword_type(words)?,
            },
            _ => self.keyword_type(words)?,
        };
        Ok(Qualified { ty, is_const })
    }

    fn named_type(&self, name: &str, span: Span) -> Result<Qualified> {
        match self.lookup(name) {
            Some(Symbol::Type(named)) => Ok(named.clone()),
            None if name == "__builtin_va_list" => {
                Ok(Qualified { ty: CType::Opaque("va_list"), is_const: false })
            }
            _ => self.invalid(span, format!("`{name}` is not a type")),
        }
    }

    fn type_of(&mut self, operand: &TypeOf) -> Result<CType> {
        match operand {
            TypeOf::Type(name) => self.type_name(name),
            TypeOf::Expression(operand) if is_omitted(operand) => Ok(INFERRED),
            TypeOf::Expression(operand) => match self.term(operand) {
                Err(problem) if problem.is_unsupported => Ok(CType::Opaque("typeof")),
                term => Ok(term?.ty),
            },
        }
    }

    fn keyword_type(&self, words: &[&Node<TypeSpecifier>]) -> Result<CType> {
        use TypeSpecifier::*;
        let count = |wanted: TypeSpecifier| words.iter().filter(|word| word.node == wanted).count();
        let is_modifier = |word: &&TypeSpecifier| matches!(word, Signed | Unsigned | Long | Short);
        let nouns: Vec<_> =
            words.iter().map(|word| &word.node).filter(|w| !is_modifier(w)).collect();
        let signs = count(Signed) + count(Unsigned);
        let rank = match (nouns.as_slice(), count(Short), count(Long), signs) {
            _ if count(Complex) > 0 => return Ok(CType::Opaque("_Complex")),
            ([.., TS18661Float(_)], ..) => return Ok(CType::Opaque("_FloatN")),
            ([Void], 0, 0, 0) => return Ok(CType::Void),
            ([Bool], 0, 0, 0) => return Ok(CType::BOOL),
            ([Float], 0, 0, 0) => return Ok(CType::Float),
            ([Double], 0, 0, 0) => return Ok(CType::Double),
            ([Double], 0, 1, 0) => return Ok(CType::Opaque("long double")),
            ([Char], 0, 0, ..=1) => Rank::Char,
            ([] | [Int], 1, 0, ..=1) => Rank::Short,
            ([] | [Int], 0, longs @ ..=3, ..=1) => {
                [Rank::Int, Rank::Long, Rank::LongLong, Rank::Int128][longs]
            }
            _ => return self.invalid(words[0].span, "these words do not make a type"),
        };
        Ok(CType::Integer(Integer::new(rank, count(Unsigned) == 0, self.model)))
    }

    /// Applies the attributes that change a declared type.
    pub(super) fn attributed(&self, ty: CType, attributes: &[Attribute]) -> CType {
        attributes.iter().fold(ty, |ty, attribute| match (attribute, ty) {
            (_, function @ CType::Function(_)) => function,
            (Attribute::Mode(width), CType::Integer(integer)) => {
                let width = width.unwrap_or(pointer_width(self.model) as u8);
                CType::Integer(Integer::of_width(width, integer.signed, self.model))
            }
            (Attribute::Mode(_) | Attribute::Unknown, _) => CType::Opaque("a type with attributes"),
            (_, ty) => ty,
        })
    }

    fn enumeration(&mut self, node: &Node<ast::EnumType>) -> Result<CType> {
        let tag = node.node.identifier.as_ref().map(|tag| &tag.node.name);
        if node.node.enumerators.is_empty() {
            let known = self.scopes().find_map(|scope| scope.tags.get(tag?)).cloned();
            return Ok(known.unwrap_or(CType::Integer(Integer { signed: false, ..Integer::INT })));
        }
        let (mut next, mut least, mut greatest) = (0, 0, 0);
        for enumerator in &node.node.enumerators {
            let written = enumerator.node.expression.as_ref();
            let value = written.map_or(Ok(next), |value| self.integer_constant(value))?;
            (next, least, greatest) =
                (value.saturating_add(1), least.min(value), greatest.max(value));
            let ty = self.enumeration_type(least, greatest, 32);
            let ty = if i32::try_from(value).is_ok() { CType::INT } else { ty };
            let name = enumerator.node.identifier.node.name.clone();
            self.scope().symbols.insert(name, Symbol::Enumerator(value, ty));
        }
        let attributes = self.take_attributes(node.span.start..node.span.end);
        let least_width = if attributes.contains(&Attribute::Packed) { 8 } else { 32 };
        let ty = self.enumeration_type(least, greatest, least_width);
        if let Some(tag) = tag {
            self.scope().tags.insert(tag.clone(), ty.clone());
        }
        Ok(ty)
    }

    /// gcc makes an enumeration unsigned unless it has a negative value.
    fn enumeration_type(&self, least: i128, greatest: i128, least_width: u8) -> CType {
        let candidates = [8, 16, 32, 64].into_iter().filter(|&width| width >= least_width);
        let mut candidates =
            candidates.map(|width| Integer::of_width(width, least < 0, self.model));
        let fitting = candidates.find(|candidate| {
            [least, greatest].iter().all(|&value| candidate.machine().wrap(value) == value)
        });
        fitting.map_or(CType::Opaque("an enumeration of over 64 bits"), CType::Integer)
    }
}
