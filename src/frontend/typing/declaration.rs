//! Declarations of variables, types and functions, and definitions of functions.

use std::rc::Rc;

use lang_c::ast::{self, StorageClassSpecifier};
use lang_c::span::{Node, Span};

use super::declarator::{Declared, as_parameter};
use super::specifier::{INFERRED, Specifiers};
use super::{Checker, Result, Symbol};
use crate::frontend::source::{Attribute, Mark, Problem, Subject};
use crate::frontend::tree::{
    CType, DeclarationId, Duration, Function, FunctionId, Initializer, Length, Linkage, Signature,
    Statement, StatementKind,
};

type WrittenInitializer<'a> = Option<&'a Node<ast::Initializer>>;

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
    /// Gives what has to run when control reaches the declaration.
    pub(super) fn declaration(&mut self, node: &Node<ast::Declaration>) -> Result<Vec<Statement>> {
        use StorageClassSpecifier::{Extern, Static, Typedef};
        if self.source.marks.get(&node.span.start) == Some(&Mark::ForParser) {
            return Ok(Vec::new());
        }
        self.declare_tag(&node.node);
        let specifiers = self.specifiers(&node.node.specifiers)?;
        let position = self.position(node.span);
        let mut statements = Vec::new();
        for item in &node.node.declarators {
            let declared = self.declarator(&specifiers, Some(&item.node.declarator))?;
            let lengths = self.pending_lengths.drain(..).map(StatementKind::Evaluate);
            statements.extend(lengths.map(|kind| Statement { kind, position }));
            self.claim_mode(&declared, node.span);
            let initializer = item.node.initializer.as_ref();
            match (&specifiers.storage, &declared.qualified.ty) {
                (Some(Typedef), _) => self.declare_type(declared),
                (_, CType::Function(signature)) => {
                    self.declare_function(&specifiers, &declared, signature).map(drop)?
                }
                (storage, _) if *storage == Some(Extern) || self.function.is_none() => {
                    self.declare_linked(&declared, initializer, storage)?
                }
                (Some(Static), _) => {
                    let id = self.declare_object(&declared, Duration::Static(None))?;
                    self.define_static(id, initializer, declared.span)?;
                }
                _ => {
                    let kind = self.declare_local(declared, initializer)?;
                    let position =
                        if statements.is_empty() { position } else { self.position(item.span) };
                    let cleanup = self.cleanup(&kind, item.span)?;
                    let kinds = [kind].into_iter().chain(cleanup);
                    statements.extend(kinds.map(|kind| Statement { kind, position }));
                }
            }
        }
        Ok(statements)
    }

    pub(super) fn static_assertion(&mut self, node: &Node<ast::StaticAssert>) -> Result<()> {
        match self.integer_constant(&node.node.expression) {
            Ok(0) => self.invalid(node.span, "this static assertion fails"),
            Err(problem) if !problem.is_unsupported => Err(problem),
            _ => Ok(()),
        }
    }

    fn declare_type(&mut self, declared: Declared) {
        let name = declared.name.clone().unwrap_or_default();
        self.scope().symbols.insert(name, Symbol::Type(declared.into_type()));
    }

    /// Standard headers declare such types, so gcc is asked only if the name occurs again.
    fn claim_mode(&mut self, declared: &Declared, declaration: Span) {
        if let Some(name) = &declared.name
            && declared.attributes.iter().any(|attribute| matches!(attribute, Attribute::Mode(_)))
            && self.source.text[declaration.end..].contains(name)
        {
            self.claim_integer(
                Subject::Declared(name.clone()),
                declaration,
                &declared.qualified.ty,
            );
        }
    }

    fn declare_object(&mut self, declared: &Declared, duration: Duration) -> Result<DeclarationId> {
        let name = declared.name.as_deref().unwrap_or_default();
        if self.scope().symbols.contains_key(name) {
            return self.invalid(declared.span, format!("`{name}` is declared twice"));
        }
        let id =
            self.new_object(declared.qualified.clone(), duration, self.position(declared.span));
        self.unit[id].linkage.add(&declared.attributes);
        self.unit[id].linkage.alignments.extend(declared.qualified.qualifiers.alignment.map(Some));
        self.name_object(id, name);
        Ok(id)
    }

    fn declare_local(
        &mut self,
        mut declared: Declared,
        written: WrittenInitializer,
    ) -> Result<StatementKind> {
        if declared.qualified.ty == INFERRED
            && let Some(Node { node: ast::Initializer::Expression(value), .. }) = written
        {
            let value = super::deferred(self.value(value), &INFERRED)?;
            if matches!(value.ty, CType::Integer(integer) if integer.is_narrowed(self.model)) {
                return self.unsupported(declared.span, "a variable with the type of a bit-field");
            }
            declared.qualified.ty = value.ty.clone();
            let local = self.declare_object(&declared, Duration::Automatic)?;
            // The value may bring along the alignment of a typedef, which a term does not keep.
            let is_aligned = |symbol: &Symbol| matches!(symbol, Symbol::Type(it) if it.qualifiers.alignment.is_some());
            if self.scopes().flat_map(|scope| scope.symbols.values()).any(is_aligned) {
                self.unit[local].linkage.alignments.push(None);
            }
            self.add_to_block(local);
            let initializer = Some(vec![(0, Rc::new(value))]);
            return Ok(StatementKind::Declare { local, initializer, is_circular: false });
        }
        let local = self.declare_object(&declared, Duration::Automatic)?;
        self.add_to_block(local);
        let initializer = written.map(|written| self.initialize(local, written)).transpose()?;
        self.require_complete(local, declared.span)?;
        Ok(StatementKind::Declare { local, initializer, is_circular: self.unit[local].is_used })
    }

    /// Declares a variable that other declarations of the same name also denote.
    fn declare_linked(
        &mut self,
        declared: &Declared,
        initializer: WrittenInitializer,
        storage: &Option<StorageClassSpecifier>,
    ) -> Result<()> {
        let (name, ty) = (declared.name.clone().unwrap_or_default(), &declared.qualified.ty);
        if declared.attributes.iter().any(|attribute| matches!(attribute, Attribute::Alias(_))) {
            return self.unsupported(declared.span, "the `alias` attribute of a variable");
        }
        let id = match self.linked.get(&name) {
            None if *storage == Some(StorageClassSpecifier::Static) => {
                self.declare_object(declared, Duration::External)?
            }
            None => self.declare_external(declared)?,
            Some(&Symbol::Variable(id)) if self.unit[id].ty.is_compatible(ty) => id,
            Some(_) => return self.conflict(declared),
        };
        if matches!(self.unit[id].ty, CType::Array(_, Length::Unknown)) {
            self.unit[id].ty = ty.clone();
        }
        self.unit[id].linkage.add(&declared.attributes);
        self.linked.insert(name.clone(), Symbol::Variable(id));
        self.scope().symbols.insert(name, Symbol::Variable(id));
        if *storage != Some(StorageClassSpecifier::Extern) || initializer.is_some() {
            if matches!(self.unit[id].duration, Duration::External) {
                self.unit[id].position = self.position(declared.span);
            }
            self.define_static(id, initializer, declared.span)?;
        }
        Ok(())
    }

    /// The file's first declaration of a variable that other files can name.
    fn declare_external(&mut self, declared: &Declared) -> Result<DeclarationId> {
        let name = declared.name.as_deref().unwrap_or_default();
        let latest = self.scope().latest;
        let id = self.declare_object(declared, Duration::External)?;
        self.unit[id].linkage.is_common = self.source.dialect().has_common_symbols;
        // A variable can be in only one chain of scopes, which is that of its first file.
        if let Some(place) = self.shared.symbols.variables.place(name) {
            self.unit[id].previous = self.unit.declarations[place].previous;
            self.scope().latest = latest;
        }
        Ok(DeclarationId(self.shared.symbols.variables.share(name, &mut self.unit.declarations)))
    }

    fn define_static(
        &mut self,
        id: DeclarationId,
        written: WrittenInitializer,
        span: Span,
    ) -> Result<()> {
        if self.unit[id].ty.size_factors(self.model).is_some_and(|(_, lengths)| !lengths.is_empty())
        {
            return self.invalid(span, "the length of a static array must be a constant");
        }
        let is_initialized = matches!(self.unit[id].duration, Duration::Static(Some(_)));
        match written {
            Some(_) if is_initialized => {
                return self.invalid(span, format!("`{}` is defined twice", self.unit[id].name));
            }
            Some(written) => {
                let outer = std::mem::replace(&mut self.is_in_static_initializer, true);
                let initializer = self.initialize(id, written);
                self.is_in_static_initializer = outer;
                let defined =
                    initializer.and_then(|values| self.make_static(id, values, written.span));
                defined.inspect_err(|problem| {
                    self.unit[id].ty = CType::Opaque(problem.cause.clone().into())
                })?;
                self.require_complete(id, span)?;
            }
            None if is_initialized => {}
            None => self.unit[id].duration = Duration::Static(None),
        }
        Ok(())
    }

    pub(super) fn make_static(
        &mut self,
        id: DeclarationId,
        initializer: Initializer,
        span: Span,
    ) -> Result<()> {
        if initializer.iter().any(|(_, value)| !self.is_static_constant(value)) {
            return self.invalid(span, "the initialiser of a static object must be a constant");
        }
        self.shared.initialized += 1;
        self.unit[id].order = self.shared.initialized;
        self.unit[id].duration = Duration::Static(Some(initializer));
        Ok(())
    }

    /// `int a[];` at file scope has one element if nothing else gives it a length.
    pub(super) fn complete_tentative_arrays(&mut self) {
        for declaration in &mut self.unit.declarations {
            if let (Duration::Static(None), CType::Array(_, length @ Length::Unknown)) =
                (&declaration.duration, &mut declaration.ty)
            {
                *length = Length::Fixed(1);
            }
        }
    }

    fn require_complete(&self, id: DeclarationId, span: Span) -> Result<()> {
        let (name, ty) = (&self.unit[id].name, &self.unit[id].ty);
        if *ty == CType::Void || (ty.size_factors(self.model).is_none() && !ty.is_opaque()) {
            return self.invalid(span, format!("`{name}` has the incomplete type `{ty}`"));
        }
        Ok(())
    }

    fn conflict<T>(&self, declared: &Declared) -> Result<T> {
        let name = declared.name.as_deref().unwrap_or_default();
        self.invalid(declared.span, format!("`{name}` was declared before with another type"))
    }

    fn declare_function(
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
        // That of `getopt` behaves differently.
        if !is_in_header
            || name == "getopt"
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

impl Linkage {
    fn add(&mut self, attributes: &[Attribute]) {
        for attribute in attributes {
            match attribute {
                Attribute::Aligned(bytes) => self.alignments.push(*bytes),
                Attribute::Weak => self.is_weak = true,
                Attribute::Constructor(priority) => self.constructor = Some(*priority),
                Attribute::Destructor(priority) => self.destructor = Some(*priority),
                Attribute::Cleanup(function) => self.cleanup = Some(function.clone()),
                Attribute::Symbol(symbol) => self.symbol = Some(symbol.clone()),
                _ => {}
            }
        }
    }
}
