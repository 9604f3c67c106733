//! Resolves names and checks types: from lang-c's syntax tree to a [`Unit`].

mod call;
mod constant;
mod declaration;
mod declarator;
mod expression;
mod initializer;
mod literal;
mod operator;
mod record;
mod specifier;
mod statement;

use std::collections::BTreeMap;
use std::ops::Range;

use lang_c::ast::ExternalDeclaration;
use lang_c::span::Span;
use rustc_hash::FxHashMap;

use super::source::{Attribute, Problem, Source};
use super::tree::{CType, Declaration, DeclarationId, Duration, FunctionId, Term, TermKind, Unit};
use crate::program::{DataModel, Position, Value};
use statement::FunctionState;

type Result<T> = std::result::Result<T, Problem>;

/// The C library functions that are lowered like the user's own.
const LIBRARY: &str = include_str!("library.c");

pub fn check(source: &Source, model: DataModel) -> Result<Unit> {
    let unit = Checker::new(source, model, Unit::default()).translation_unit()?;
    link_library(unit, model)
}

/// Gives bodies to the functions that the program leaves to the C library.
fn link_library(unit: Unit, model: DataModel) -> Result<Unit> {
    let is_wanted = |&id: &FunctionId| {
        let function = &unit[id];
        function.is_used
            && function.body.is_none()
            && LIBRARY.contains(&format!("{}(", function.library_name()))
    };
    let wanted: Vec<FunctionId> = unit.function_ids().filter(is_wanted).collect();
    if wanted.is_empty() {
        return Ok(unit);
    }
    let first = unit.functions.len();
    let source = Source::built_in(LIBRARY)?;
    let mut unit = Checker::new(&source, model, unit).translation_unit()?;
    for id in wanted {
        let names = [unit[id].name.as_str(), unit[id].library_name()];
        if let Some(model) =
            unit.functions[first..].iter().find(|model| names.contains(&&*model.name))
        {
            (unit[id].signature, unit[id].body) = (model.signature.clone(), model.body.clone());
        }
    }
    Ok(unit)
}

#[derive(Clone)]
enum Symbol {
    Variable(DeclarationId),
    Function(FunctionId),
    Enumerator(Value, CType),
    Type(Qualified),
}

#[derive(Clone)]
struct Qualified {
    ty: CType,
    is_const: bool,
}

#[derive(Default)]
struct Scope {
    symbols: FxHashMap<String, Symbol>,
    tags: FxHashMap<String, CType>,
    /// The latest variable in scope.
    latest: Option<DeclarationId>,
}

struct Checker<'a> {
    source: &'a Source,
    model: DataModel,
    unit: Unit,
    /// The attributes that no declaration has claimed yet.
    attributes: BTreeMap<usize, Vec<Attribute>>,
    file_scope: Scope,
    inner_scopes: Vec<Scope>,
    /// The functions and variables with linkage, in whichever scope they were declared.
    linked: FxHashMap<String, Symbol>,
    /// Equal strings are one object, as with gcc.
    strings: FxHashMap<(u8, Vec<Value>), DeclarationId>,
    /// The assignments to the lengths of the variable-length arrays in the types just read.
    pending_lengths: Vec<Term>,
    function: Option<FunctionState>,
}

impl<'a> Checker<'a> {
    fn new(source: &'a Source, model: DataModel, unit: Unit) -> Checker<'a> {
        Checker {
            source,
            model,
            unit,
            attributes: source.attributes.clone(),
            file_scope: Scope::default(),
            inner_scopes: Vec::new(),
            linked: FxHashMap::default(),
            strings: FxHashMap::default(),
            pending_lengths: Vec::new(),
            function: None,
        }
    }

    fn translation_unit(mut self) -> Result<Unit> {
        for item in self.source.parse()?.0 {
            let checked = match &item.node {
                ExternalDeclaration::Declaration(node) => self.declaration(node).map(drop),
                ExternalDeclaration::StaticAssert(node) => self.static_assertion(node),
                ExternalDeclaration::FunctionDefinition(node) => self.definition(node),
            };
            self.inner_scopes.clear();
            self.function = None;
            // What cannot be read in a system header matters only to a program that uses it.
            if !self.source.is_in_system_header(self.position(item.span)) {
                checked?;
            }
        }
        self.complete_tentative_arrays();
        Ok(self.unit)
    }

    fn position(&self, span: Span) -> Position {
        self.source.position(span.start)
    }

    fn invalid<T>(&self, span: Span, cause: impl Into<String>) -> Result<T> {
        Err(Problem::invalid(self.position(span), cause))
    }

    fn unsupported<T>(&self, span: Span, construct: impl Into<String>) -> Result<T> {
        Err(Problem::unsupported(self.position(span), construct))
    }

    fn take_attributes(&mut self, offsets: Range<usize>) -> Vec<Attribute> {
        let range = offsets.start..offsets.end.max(offsets.start);
        let found: Vec<usize> = self.attributes.range(range).map(|(offset, _)| *offset).collect();
        found.iter().filter_map(|offset| self.attributes.remove(offset)).flatten().collect()
    }

    fn scope(&mut self) -> &mut Scope {
        self.inner_scopes.last_mut().unwrap_or(&mut self.file_scope)
    }

    /// Innermost first.
    fn scopes(&self) -> impl Iterator<Item = &Scope> {
        self.inner_scopes.iter().rev().chain([&self.file_scope])
    }

    fn lookup(&self, name: &str) -> Option<&Symbol> {
        self.scopes().find_map(|scope| scope.symbols.get(name))
    }

    /// Runs `check` in a new scope, and gives that scope too.
    fn in_scope<T>(&mut self, check: impl FnOnce(&mut Self) -> Result<T>) -> Result<(T, Scope)> {
        let latest = self.scope().latest;
        self.inner_scopes.push(Scope { latest, ..Scope::default() });
        let result = check(self);
        let scope = self.inner_scopes.pop().unwrap_or_default();
        Ok((result?, scope))
    }

    /// Makes an object that no name denotes yet.
    fn new_object(&mut self, ty: CType, duration: Duration, position: Position) -> DeclarationId {
        self.unit.declarations.push(Declaration {
            name: String::new(),
            ty,
            position,
            duration,
            is_const: false,
            is_addressed: false,
            is_used: false,
            carries_pointer: false,
            previous: None,
        });
        DeclarationId(self.unit.declarations.len() - 1)
    }

    /// Brings a new object into scope.
    fn name_object(&mut self, id: DeclarationId, name: &str) {
        self.unit[id].name = name.into();
        self.unit[id].previous = self.scope().latest.replace(id);
        self.scope().symbols.insert(name.into(), Symbol::Variable(id));
    }

    fn variable(&self, id: DeclarationId, position: Position) -> Term {
        Term::new(TermKind::Variable(id), self.unit[id].ty.clone(), position)
    }
}

/// Turns an unsupported construct into a term that stops a run only if it is evaluated.
fn deferred(term: Result<Term>, ty: &CType) -> Result<Term> {
    match term {
        Err(Problem { position, cause, is_unsupported: true }) => {
            Ok(Term::new(TermKind::Unsupported(cause), ty.clone(), position))
        }
        other => other,
    }
}
