//! Declarations of variables and types. Those of functions go on to [`super::function`].

use std::rc::Rc;

use lang_c::ast::{self, StorageClassSpecifier};
use lang_c::span::{Node, Span};

use super::declarator::Declared;
use super::specifier::INFERRED;
use super::{Checker, Result, Symbol};
use crate::frontend::source::{Attribute, Mark, Subject};
use crate::frontend::tree::{
    CType, DeclarationId, Duration, Initializer, Length, Linkage, Statement, StatementKind,
};

type WrittenInitializer<'a> = Option<&'a Node<ast::Initializer>>;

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
        if declared.attributes.iter().filter(|it| matches!(it, Attribute::Cleanup(_))).count() > 1 {
            return self.unsupported(declared.span, "a variable with two `cleanup` attributes");
        }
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

    pub(super) fn conflict<T>(&self, declared: &Declared) -> Result<T> {
        let name = declared.name.as_deref().unwrap_or_default();
        self.invalid(declared.span, format!("`{name}` was declared before with another type"))
    }
}

impl Linkage {
    pub(super) fn add(&mut self, attributes: &[Attribute]) {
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
