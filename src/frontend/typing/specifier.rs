//! The base type that a list of specifiers names.

use lang_c::ast::{
    self, DeclarationSpecifier, FunctionSpecifier, SpecifierQualifier, StorageClassSpecifier,
    TypeOf, TypeQualifier, TypeSpecifier,
};
use lang_c::span::{Node, Span};

use super::claims::mark_used;
use super::expression::is_omitted;
use super::variadic::list_type;
use super::{Checker, Qualified, Result, Symbol, deferred};
use crate::frontend::source::Attribute;
use crate::frontend::tree::{CType, Integer, Length, Qualifiers, Rank, pointer_width};

/// What `__auto_type` is until an initialiser says more.
pub const INFERRED: CType = CType::opaque("__auto_type");

pub struct Specifiers {
    pub base: Qualified,
    pub storage: Option<StorageClassSpecifier>,
    pub is_inline: bool,
    pub attributes: Vec<Attribute>,
}

pub fn qualifier(word: &Node<TypeQualifier>) -> Qualifiers {
    Qualifiers {
        is_const: word.node == TypeQualifier::Const,
        is_volatile: word.node == TypeQualifier::Volatile,
        is_restrict: word.node == TypeQualifier::Restrict,
        is_atomic: word.node == TypeQualifier::Atomic,
        alignment: None,
    }
}

impl Checker<'_> {
    pub(super) fn specifiers(&mut self, list: &[Node<DeclarationSpecifier>]) -> Result<Specifiers> {
        let (mut words, mut qualifiers, mut storage) = (Vec::new(), Qualifiers::default(), None);
        for specifier in list {
            match &specifier.node {
                DeclarationSpecifier::TypeSpecifier(word) => words.push(word),
                DeclarationSpecifier::TypeQualifier(word) => {
                    qualifiers = qualifiers | qualifier(word)
                }
                DeclarationSpecifier::StorageClass(class) => storage = Some(class.node.clone()),
                _ => {}
            }
        }
        let base = self.base_type(&words, qualifiers)?;
        let is_inline = list.iter().any(|specifier| {
            matches!(&specifier.node, DeclarationSpecifier::Function(word) if word.node == FunctionSpecifier::Inline)
        });
        Ok(Specifiers { base, storage, is_inline, attributes: self.attributes_among(list) })
    }

    pub(super) fn qualifiers(&mut self, list: &[Node<SpecifierQualifier>]) -> Result<Specifiers> {
        let (mut words, mut qualifiers) = (Vec::new(), Qualifiers::default());
        for specifier in list {
            match &specifier.node {
                SpecifierQualifier::TypeSpecifier(word) => words.push(word),
                SpecifierQualifier::TypeQualifier(word) => {
                    qualifiers = qualifiers | qualifier(word)
                }
                SpecifierQualifier::Extension(_) => {}
            }
        }
        let base = self.base_type(&words, qualifiers)?;
        Ok(Specifiers {
            base,
            storage: None,
            is_inline: false,
            attributes: self.attributes_among(list),
        })
    }

    fn attributes_among<T>(&mut self, list: &[Node<T>]) -> Vec<Attribute> {
        list.iter().flat_map(|item| self.take_attributes(item.span.start..item.span.end)).collect()
    }

    pub(super) fn type_name(&mut self, name: &Node<ast::TypeName>) -> Result<Qualified> {
        let specifiers = self.qualifiers(&name.node.specifiers)?;
        let named = self.declarator(&specifiers, name.node.declarator.as_ref())?.into_type();
        mark_used(&named.ty);
        Ok(named)
    }

    fn base_type(&mut self, words: &[&Node<TypeSpecifier>], own: Qualifiers) -> Result<Qualified> {
        let Qualified { ty, qualifiers } = match words {
            [word] => match &word.node {
                TypeSpecifier::Struct(record) => self.record(record)?.into(),
                TypeSpecifier::Enum(enumeration) => self.enumeration(enumeration)?.into(),
                TypeSpecifier::Atomic(name) => {
                    let qualifiers = Qualifiers { is_atomic: true, ..Qualifiers::default() };
                    Qualified { qualifiers, ..self.type_name(name)? }
                }
                TypeSpecifier::TypeOf(operand) => self.type_of(&operand.node)?,
                TypeSpecifier::TypedefName(name) => self.named_type(&name.node.name, name.span)?,
                _ => self.keyword_type(words)?.into(),
            },
            _ => self.keyword_type(words)?.into(),
        };
        Ok(Qualified { ty, qualifiers: qualifiers | own })
    }

    fn named_type(&self, name: &str, span: Span) -> Result<Qualified> {
        match self.lookup(name) {
            Some(Symbol::Type(named)) => Ok(named.clone()),
            None if name == "__builtin_va_list" => Ok(list_type(self.model).into()),
            _ => self.invalid(span, format!("`{name}` is not a type")),
        }
    }

    fn type_of(&mut self, operand: &TypeOf) -> Result<Qualified> {
        let term = match operand {
            TypeOf::Type(name) => return self.type_name(name),
            TypeOf::Expression(operand) if is_omitted(operand) => return Ok(INFERRED.into()),
            // lang-c takes a typedef name for an expression here.
            TypeOf::Expression(Node { node: ast::Expression::Identifier(name), .. })
                if let Some(Symbol::Type(named)) = self.lookup(&name.node.name) =>
            {
                return Ok(named.clone());
            }
            TypeOf::Expression(operand) => deferred(self.term(operand), &CType::opaque("typeof"))?,
        };
        Ok(match &term.ty {
            CType::Integer(integer) if integer.is_narrowed(self.model) => {
                CType::opaque("the type of a bit-field").into()
            }
            // Such an operand is evaluated.
            ty if term.has_effects && is_variably_modified(ty) => CType::opaque("typeof").into(),
            _ => Qualified { ty: term.ty, qualifiers: term.qualifiers },
        })
    }

    fn keyword_type(&self, words: &[&Node<TypeSpecifier>]) -> Result<CType> {
        use TypeSpecifier::*;
        let count = |wanted: TypeSpecifier| words.iter().filter(|word| word.node == wanted).count();
        let is_modifier = |word: &&TypeSpecifier| matches!(word, Signed | Unsigned | Long | Short);
        let nouns: Vec<_> =
            words.iter().map(|word| &word.node).filter(|w| !is_modifier(w)).collect();
        let signs = count(Signed) + count(Unsigned);
        let rank = match (nouns.as_slice(), count(Short), count(Long), signs) {
            _ if count(Complex) > 0 => return Ok(CType::opaque("_Complex")),
            ([.., TS18661Float(_)], ..) => return Ok(CType::opaque("_FloatN")),
            ([Void], 0, 0, 0) => return Ok(CType::Void),
            ([Bool], 0, 0, 0) => return Ok(CType::BOOL),
            ([Float], 0, 0, 0) => return Ok(CType::Float),
            ([Double], 0, 0, 0) => return Ok(CType::Double),
            ([Double], 0, 1, 0) => return Ok(CType::LONG_DOUBLE),
            ([Char], 0, 0, 0) => return Ok(CType::Integer(self.plain_char())),
            ([Char], 0, 0, 1) => Rank::Char,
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
            (Attribute::Mode(width), CType::Integer(integer)) if integer.rank != Rank::Bool => {
                let width = width.unwrap_or(pointer_width(self.model) as u8);
                CType::Integer(Integer::of_width(width, integer.signed, self.model))
            }
            (Attribute::Mode(_), _) => CType::opaque("a type with the attribute mode"),
            (Attribute::Unknown(name), _) => {
                CType::Opaque(format!("a type with the attribute {name}").into())
            }
            (_, ty) => ty,
        })
    }
}

fn is_variably_modified(ty: &CType) -> bool {
    match ty {
        CType::Array(_, Length::Variable(_)) => true,
        CType::Array(inner, _) | CType::Pointer { target: inner, .. } => {
            is_variably_modified(inner)
        }
        _ => false,
    }
}
