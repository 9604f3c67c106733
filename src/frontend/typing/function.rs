//! Declarations and definitions of functions.

use std::rc::Rc;

use lang_c::ast::{self, StorageClassSpecifier};
use lang_c::span::{Node, Span};

use super::declarator::{Declared, as_parameter};
use super::specifier::Specifiers;
use super::{Checker, Result, Symbol};
use crate::frontend::source::{Attribute, Problem};
use crate::frontend::tree::{CType, Function, FunctionId, Linkage, Signature};

/// What the declarations of a function at file scope say of `inline`.
#[derive(Default)]
pub struct Inlining {
    /// Whether the rules of GNU C90 hold, and not those of C99.
    is_gnu: bool,
    /// Whether one has `inline` and no `extern`.
    is_ever_plain_inline: bool,
    is_ever_otherwise: bool,
}

impl Inlining {
    /// Whether a definition is one for the linker, although it has `inline`.
    fn is_external(&self) -> bool {
        if self.is_gnu { self.is_ever_plain_inline } else { self.is_ever_otherwise }
    }
}

impl Checker<'_> {
    pub(super) fn declare_function(
        &mut self,
        specifiers: &Specifiers,
        declared: &Declared,
        signature: &Rc<Signature>,
    ) -> Result<FunctionId> {
        let name = declared.name.as_deref().unwrap_or_default();
        if specifiers.storage == Some(StorageClassSpecifier::Static)
            && !self.linked.contains_key(name)
        {
            let id = self.new_function(name, signature, declared.span);
            self.unit[id].linkage.private_to = Some(self.source.id);
            self.linked.insert(name.into(), Symbol::Function(id));
        }
        let Some(id) = self.link_function(name, signature, declared.span) else {
            return self.conflict(declared);
        };
        self.note_inlining(id, specifiers, declared);
        let known = &self.unit[id].signature;
        let has_prototypes = known.parameters.is_some() && signature.parameters.is_some();
        if has_prototypes && !CType::Function(known.clone()).is_compatible(&declared.qualified.ty) {
            return self.conflict(declared);
        }
        if known.parameters.is_none() && self.unit[id].body.is_none() {
            self.unit[id].signature = signature.clone();
        }
        let is_in_header = self.source.is_in_system_header(self.position(declared.span));
        let function = &mut self.unit[id];
        // A label in the C library's headers only picks a variant of the function that it is on.
        // That of `getopt` behaves differently, and one such as `__time64` takes wider times.
        let takes_wider_times = |attribute: &Attribute| matches!(attribute, Attribute::Symbol(it) if it.starts_with("__") && it.ends_with("64"));
        if !is_in_header
            || name == "getopt"
            || declared.attributes.iter().any(takes_wider_times)
            || declared.attributes.iter().any(Attribute::runs_by_itself)
        {
            function.linkage.add(&declared.attributes);
        }
        for attribute in &declared.attributes {
            let word = match attribute {
                Attribute::Unknown(word) => word,
                Attribute::Mode(_) => "mode",
                Attribute::Alias(target) => {
                    self.aliases.push((id, target.clone()));
                    continue;
                }
                _ => continue,
            };
            function.unsupported = Some(format!("`{name}`, which has the attribute `{word}`"));
        }
        function.linkage.is_always_inlined |=
            declared.attributes.contains(&Attribute::AlwaysInline);
        function.has_contract |= declared.attributes.contains(&Attribute::Contract);
        function.never_returns |= declared.attributes.contains(&Attribute::NoReturn);
        Ok(id)
    }

    fn note_inlining(&mut self, id: FunctionId, specifiers: &Specifiers, declared: &Declared) {
        if self.function.is_some() {
            return;
        }
        let dialect = self.source.dialect();
        let is_extern = specifiers.storage == Some(StorageClassSpecifier::Extern);
        let inlining = self.inlining.entry(id).or_default();
        inlining.is_gnu |= dialect.has_gnu_inline.unwrap_or(dialect.is_c90)
            || declared.attributes.contains(&Attribute::GnuInline);
        inlining.is_ever_plain_inline |= specifiers.is_inline && !is_extern;
        inlining.is_ever_otherwise |= !specifiers.is_inline || is_extern;
        if inlining.is_external() {
            self.unit[id].linkage.inline_text = None;
        }
    }

    /// Brings the function of this name into scope, unless the name is a variable's.
    pub(super) fn link_function(
        &mut self,
        name: &str,
        signature: &Rc<Signature>,
        span: Span,
    ) -> Option<FunctionId> {
        let id = match self.linked.get(name) {
            Some(&Symbol::Function(id)) => id,
            Some(_) => return None,
            None => {
                self.new_function(name, signature, span);
                FunctionId(self.shared.symbols.functions.share(name, &mut self.unit.functions))
            }
        };
        self.linked.insert(name.into(), Symbol::Function(id));
        self.scope().symbols.insert(name.into(), Symbol::Function(id));
        Some(id)
    }

    pub(super) fn new_function(
        &mut self,
        name: &str,
        signature: &Rc<Signature>,
        span: Span,
    ) -> FunctionId {
        self.unit.functions.push(Function {
            name: name.into(),
            signature: signature.clone(),
            position: self.position(span),
            body: None,
            is_used: false,
            is_addressed: false,
            never_returns: false,
            has_contract: false,
            linkage: Linkage::default(),
            unsupported: None,
        });
        FunctionId(self.unit.functions.len() - 1)
    }

    pub(super) fn definition(&mut self, node: &Node<ast::FunctionDefinition>) -> Result<()> {
        let specifiers = self.specifiers(&node.node.specifiers)?;
        let declared = self.declarator(&specifiers, Some(&node.node.declarator))?;
        let CType::Function(signature) = &declared.qualified.ty else {
            return self.invalid(declared.span, "only a function can have a body");
        };
        let was_replaceable = matches!(self.linked.get(declared.name.as_deref().unwrap_or_default()),
            Some(Symbol::Function(id)) if self.unit[*id].linkage.inline_text.is_some() && self.inlining[id].is_gnu);
        let id = self.declare_function(&specifiers, &declared, signature)?;
        if self.unit[id].linkage.is_defined && !was_replaceable {
            return self
                .invalid(declared.span, format!("`{}` is defined twice", self.unit[id].name));
        }
        let is_inline = specifiers.is_inline && !self.inlining[&id].is_external();
        let Span { start, end } = node.node.statement.span;
        let function = &mut self.unit[id];
        function.linkage.inline_text = is_inline.then(|| self.source.text[start..end].into());
        (function.linkage.is_defined, function.body) = (true, None);
        self.unit[id].position = self.position(declared.span);
        self.inner_scopes.push(declared.parameters.scope);
        self.pending_lengths = declared.parameters.lengths;
        for declaration in &node.node.declarations {
            self.retype_parameters(&declaration.node)?;
        }
        let body = self.body(id, declared.parameters.declarations, &node.node.statement);
        match body.map_err(|problem| self.source.excuse(problem)) {
            Ok(body) => self.unit[id].body = Some(Rc::new(body)),
            Err(problem) if !problem.is_unsupported => return Err(problem),
            Err(Problem { position, cause, .. }) => {
                self.take_attributes(start..end);
                let (place, function) = (self.source.place(position), &mut self.unit[id]);
                function.unsupported = Some(format!("{cause} at {place}, in `{}`", function.name));
            }
        }
        Ok(())
    }

    /// Applies a declaration that stands between an old-style parameter list and the body.
    fn retype_parameters(&mut self, declaration: &ast::Declaration) -> Result<()> {
        let specifiers = self.specifiers(&declaration.specifiers)?;
        for item in &declaration.declarators {
            let declared = self.declarator(&specifiers, Some(&item.node.declarator))?;
            let name = declared.name.unwrap_or_default();
            let Some(&Symbol::Variable(id)) = self.scope().symbols.get(&name) else {
                return self.invalid(declared.span, format!("`{name}` is not a parameter"));
            };
            let parameter = as_parameter(declared.qualified);
            (self.unit[id].ty, self.unit[id].qualifiers) = (parameter.ty, parameter.qualifiers);
        }
        Ok(())
    }
}
