//! The name and the type that a declarator gives: pointers, arrays and functions.

use std::rc::Rc;

use lang_c::ast::{self, ArraySize, DeclaratorKind, DerivedDeclarator, Ellipsis, PointerQualifier};
use lang_c::span::{Node, Span};

use super::constant::evaluate;
use super::specifier::{Specifiers, qualifier};
use super::{Checker, Qualified, Result, Scope, deferred};
use crate::frontend::limits;
use crate::frontend::source::Attribute;
use crate::frontend::tree::{
    BYTE, CType, DeclarationId, Duration, Length, Qualifiers, Signature, Term, TermKind,
};

pub struct Declared {
    pub name: Option<String>,
    pub span: Span,
    pub qualified: Qualified,
    pub attributes: Vec<Attribute>,
    /// If it declares a function, what the function's body would start with.
    pub parameters: Parameters,
}

#[derive(Default)]
pub struct Parameters {
    pub declarations: Vec<DeclarationId>,
    pub scope: Scope,
    /// The assignments to the lengths of variable-length arrays in their types.
    pub lengths: Vec<Term>,
}

impl Declared {
    /// What a typedef or a type name stands for.
    pub fn into_type(mut self) -> Qualified {
        let aligned = |attribute: &Attribute| match *attribute {
            Attribute::Aligned(bytes) => Some(bytes),
            _ => None,
        };
        match self.attributes.iter().filter_map(aligned).collect::<Vec<_>>()[..] {
            [] => {}
            [Some(bytes)] => self.qualified.qualifiers.alignment = Some(bytes),
            _ => return CType::opaque("a typedef with an unknown alignment").into(),
        }
        self.qualified
    }
}

impl Checker<'_> {
    pub(super) fn declarator(
        &mut self,
        specifiers: &Specifiers,
        declarator: Option<&Node<ast::Declarator>>,
    ) -> Result<Declared> {
        let mut declared = Declared {
            name: None,
            span: declarator.map_or(Span::span(0, 0), |declarator| declarator.span),
            qualified: specifiers.base.clone(),
            attributes: specifiers.attributes.clone(),
            parameters: Parameters::default(),
        };
        if let Some(declarator) = declarator {
            self.derive(&mut declared, &declarator.node)?;
            let Span { start, end } = declarator.span;
            declared.attributes.extend(self.take_attributes(start..end));
        }
        declared.qualified.ty = self.attributed(declared.qualified.ty, &declared.attributes);
        Ok(declared)
    }

    /// Pointers bind less tightly than the suffixes, which apply from the last to the first.
    fn derive(&mut self, declared: &mut Declared, declarator: &ast::Declarator) -> Result<()> {
        let is_pointer = |step: &&Node<_>| matches!(step.node, DerivedDeclarator::Pointer(_));
        let pointers = declarator.derived.iter().filter(is_pointer);
        let suffixes = declarator.derived.iter().rev().filter(|step| !is_pointer(step));
        for step in pointers.chain(suffixes) {
            self.derive_once(declared, step)?;
            if declared.qualified.ty.depth() > limits::TYPE_DEPTH {
                declared.qualified.ty = CType::opaque("a type nested past the limit");
            }
        }
        match &declarator.kind.node {
            DeclaratorKind::Abstract => {}
            DeclaratorKind::Identifier(name) => {
                (declared.name, declared.span) = (Some(name.node.name.clone()), name.span);
            }
            DeclaratorKind::Declarator(inner) => self.derive(declared, &inner.node)?,
        }
        Ok(())
    }

    fn derive_once(
        &mut self,
        declared: &mut Declared,
        step: &Node<DerivedDeclarator>,
    ) -> Result<()> {
        let Qualified { ty, qualifiers } = declared.qualified.clone();
        let (parameters, has_prototype, is_variadic) = match &step.node {
            DerivedDeclarator::Pointer(words) | DerivedDeclarator::Block(words) => {
                let ty = CType::Pointer { target: Rc::new(ty), qualifiers };
                let add = |all, word: &Node<PointerQualifier>| match &word.node {
                    PointerQualifier::TypeQualifier(word) => all | qualifier(word),
                    PointerQualifier::Extension(_) => all,
                };
                let qualifiers = words.iter().fold(Qualifiers::default(), add);
                declared.qualified = Qualified { ty, qualifiers };
                return Ok(());
            }
            DerivedDeclarator::Array(array) => {
                declared.qualified.ty = self.array(ty, array)?;
                return Ok(());
            }
            DerivedDeclarator::Function(function) => {
                let list = &function.node.parameters;
                let parameters = self.parameters(|this| this.prototype(list))?;
                (parameters, !list.is_empty(), function.node.ellipsis == Ellipsis::Some)
            }
            DerivedDeclarator::KRFunction(names) => {
                (self.parameters(|this| Ok(this.old_style_parameters(names)))?, false, false)
            }
        };
        if matches!(ty, CType::Array(..) | CType::Function(_)) {
            return self.invalid(step.span, format!("a function cannot return `{ty}`"));
        }
        let types = parameters.declarations.iter().map(|&id| self.unit[id].ty.clone()).collect();
        let signature =
            Signature { result: ty, parameters: has_prototype.then_some(types), is_variadic };
        declared.qualified = CType::Function(Rc::new(signature)).into();
        declared.parameters = parameters;
        Ok(())
    }

    fn array(&mut self, element: CType, array: &Node<ast::ArrayDeclarator>) -> Result<CType> {
        let is_sized = element.size_factors(self.model).is_some() || element.is_opaque();
        if !is_sized || matches!(element, CType::Void | CType::Function(_)) {
            return self
                .invalid(array.span, format!("an array of the incomplete type `{element}`"));
        }
        let length = match &array.node.size {
            ArraySize::Unknown | ArraySize::VariableUnknown => Length::Unknown,
            ArraySize::VariableExpression(length) | ArraySize::StaticExpression(length) => {
                match deferred(self.integer(length), &CType::INT)? {
                    Term { kind: TermKind::Unsupported(_), .. } => {
                        return Ok(CType::opaque("an array whose length has no model"));
                    }
                    length => self.length(length),
                }
            }
        };
        self.array_type(element, length, array.span)
    }

    pub(super) fn array_type(&self, element: CType, length: Length, span: Span) -> Result<CType> {
        let unit = element.size_factors(self.model).map_or(BYTE, |(size, _)| size.max(BYTE));
        match length {
            Length::Fixed(..0) => self.invalid(span, "the length of this array is negative"),
            Length::Fixed(length) if length > i128::from(i64::MAX) * BYTE / unit => {
                self.invalid(span, "this array is too large")
            }
            _ => Ok(CType::Array(Rc::new(element), length)),
        }
    }

    fn length(&mut self, length: Term) -> Length {
        if let Some(constant) = evaluate(&length) {
            return Length::Fixed(constant);
        }
        let holder = self.new_object(length.ty.clone(), Duration::Automatic, length.position);
        self.pending_lengths.push(self.variable(holder, length.position).assigned(length));
        Length::Variable(holder)
    }

    fn parameters(
        &mut self,
        declare: impl FnOnce(&mut Self) -> Result<Vec<DeclarationId>>,
    ) -> Result<Parameters> {
        let outer = self.pending_lengths.len();
        let (declarations, scope) = self.in_scope(declare)?;
        Ok(Parameters { declarations, scope, lengths: self.pending_lengths.split_off(outer) })
    }

    fn prototype(
        &mut self,
        list: &[Node<ast::ParameterDeclaration>],
    ) -> Result<Vec<DeclarationId>> {
        let mut parameters = Vec::new();
        for parameter in list {
            let specifiers = self.specifiers(&parameter.node.specifiers)?;
            let declared = self.declarator(&specifiers, parameter.node.declarator.as_ref())?;
            if declared.qualified.ty == CType::Void {
                if list.len() == 1 && declared.name.is_none() {
                    break;
                }
                return self.invalid(parameter.span, "a parameter cannot be `void`");
            }
            let (ty, position) =
                (as_parameter(declared.qualified.clone()), self.position(declared.span));
            let id = self.new_object(ty, Duration::Automatic, position);
            if let CType::Array(_, Length::Fixed(length)) = declared.qualified.ty {
                self.unit[id].declared_length = Some(length);
            }
            if let Some(name) = &declared.name {
                self.name_object(id, name);
            }
            parameters.push(id);
        }
        Ok(parameters)
    }

    /// Each is an `int` until a declaration before the body says otherwise.
    fn old_style_parameters(&mut self, names: &[Node<ast::Identifier>]) -> Vec<DeclarationId> {
        let declare = |name: &Node<ast::Identifier>| {
            let id = self.new_object(CType::INT, Duration::Automatic, self.position(name.span));
            self.name_object(id, &name.node.name);
            id
        };
        names.iter().map(declare).collect()
    }
}

/// A parameter declared as an array or a function is a pointer.
pub fn as_parameter(declared: Qualified) -> Qualified {
    match declared.ty {
        CType::Array(target, _) => {
            CType::Pointer { target, qualifiers: declared.qualifiers }.into()
        }
        CType::Function(_) => declared.ty.pointer().into(),
        _ => declared,
    }
}
