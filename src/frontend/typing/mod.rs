//! Resolves names and checks types: from lang-c's syntax tree to a [`Unit`].

mod alignment;
mod builtin;
mod call;
mod claims;
mod constant;
mod declaration;
mod declarator;
mod enumeration;
mod expression;
mod function;
mod generic;
mod initializer;
mod jump;
mod library;
mod linking;
mod literal;
mod long_double;
mod measure;
mod operator;
mod record;
mod specifier;
mod statement;
mod symbols;
mod values;
mod variadic;

use std::ops::Range;
use std::rc::Rc;

use lang_c::ast::ExternalDeclaration;
use lang_c::span::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::source::{Attribute, Attributes, Claim, Code, Flags, Problem, Side, Source};
use super::tree::{
    CType, Declaration, DeclarationId, Duration, FunctionId, Integer, Linkage, Qualifiers, Record,
    Term, TermKind, Unit,
};
use super::{Error, Options};
use crate::program::{DataModel, FileId, Position, SourceFile, Value};
use claims::Definition;
pub use constant::evaluate;
use function::Inlining;
use statement::FunctionState;
use symbols::Symbols;

type Result<T> = std::result::Result<T, Problem>;

/// Reads the files one after another, and links them. Also gives them with their headers.
pub fn check(
    code: Vec<(Code, Flags)>,
    options: &Options,
) -> std::result::Result<(Unit, Vec<SourceFile>), Error> {
    let model = options.data_model;
    let mut files: Vec<_> = code.iter().map(|(code, _)| code.file.clone()).collect();
    let (mut unit, mut shared, count) = (Unit::default(), Shared::default(), code.len());
    for (id, code) in (0..).map(FileId).zip(code) {
        let source = Source::new(code, id, files, model)?;
        (unit, shared) =
            check_file(&source, model, unit, shared).map_err(|problem| source.explain(problem))?;
        files = source.files;
    }
    if count > 1 {
        symbols::identify_records(&shared.records);
        shared.symbols.resolve(&mut unit, &files).map_err(|clash| clash.explain(&files))?;
    }
    linking::refuse_unreadable(&mut unit, &shared.unreadable);
    linking::restore_names(&mut unit);
    let unit = linking::link(unit, count, options).map_err(|it| Error::Unsupported(it.cause))?;
    Ok((unit, files))
}

/// Adds a file to those that have been read.
fn check_file(
    source: &Source,
    model: DataModel,
    unit: Unit,
    shared: Shared,
) -> Result<(Unit, Shared)> {
    let start = |unit, shared| Checker { shared, ..Checker::new(source, model, unit) };
    let mut checker = start(unit.clone(), shared.clone());
    let mut checked = checker.translation_unit();
    // GNU C lets an enumeration be named before the definition that decides its type.
    if !checker.foreseen.is_empty() {
        checker = Checker { foreseen: checker.foreseen, ..start(unit, shared) };
        checked = checker.translation_unit();
    }
    checked?;
    source.confirm(&checker.claims())?;
    if source.attributes.values().flatten().any(|attribute| *attribute == Attribute::Contract) {
        checker.unit.assumptions.push("Contract clauses are neither checked nor relied on.".into());
    }
    if source.dialect().may_fuse {
        checker
            .unit
            .assumptions
            .push("No multiplication and addition are fused, as with -ffp-contract=off.".into());
    }
    linking::prefer_built_ins(&mut checker.unit, source);
    for definition in checker.definitions {
        if let CType::Record(record) = definition.ty {
            checker.shared.records.push(record);
        }
    }
    Ok((checker.unit, checker.shared))
}

/// What each file takes over from those before it, besides the [`Unit`].
#[derive(Clone, Default)]
struct Shared {
    symbols: Symbols,
    /// Equal strings are one object, as with gcc.
    strings: FxHashMap<(u8, bool, Vec<Value>), DeclarationId>,
    /// The names of the declarations that could not be read, each with the cause.
    unreadable: FxHashMap<String, String>,
    /// The structs and unions of the earlier files.
    records: Vec<Rc<Record>>,
    /// Counts the static initialisers and the bodies of functions so far, to record their order.
    initialized: usize,
    /// The copies of generic models, by name and types.
    instances: Vec<(Instance, FunctionId)>,
}

type Instance = (String, Vec<(CType, Qualifiers)>);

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
    qualifiers: Qualifiers,
}

impl From<CType> for Qualified {
    fn from(ty: CType) -> Qualified {
        Qualified { ty, qualifiers: Qualifiers::default() }
    }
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
    shared: Shared,
    /// The attributes that no declaration has claimed yet.
    attributes: Attributes,
    file_scope: Scope,
    inner_scopes: Vec<Scope>,
    /// The functions and variables with linkage, in whichever scope they were declared.
    linked: FxHashMap<String, Symbol>,
    /// The functions with an `alias` attribute, and what it names.
    aliases: Vec<(FunctionId, String)>,
    is_in_static_initializer: bool,
    inlining: FxHashMap<FunctionId, Inlining>,
    /// The assignments to the lengths of the variable-length arrays in the types just read.
    pending_lengths: Vec<Term>,
    function: Option<FunctionState>,
    /// The structs and unions, in the order in which their definitions end.
    definitions: Vec<Definition>,
    /// What gcc has to confirm of other types than those.
    claims: Vec<Claim>,
    /// The enumerations that have been named and not defined, by their first mention.
    undefined_enumerations: FxHashSet<u32>,
    /// The types of those among them that turned out not to be `unsigned int`.
    foreseen: FxHashMap<u32, Integer>,
}

impl<'a> Checker<'a> {
    fn new(source: &'a Source, model: DataModel, unit: Unit) -> Checker<'a> {
        Checker {
            source,
            model,
            unit,
            shared: Shared::default(),
            attributes: source.attributes.clone(),
            file_scope: Scope::default(),
            inner_scopes: Vec::new(),
            linked: FxHashMap::default(),
            aliases: Vec::new(),
            is_in_static_initializer: false,
            inlining: FxHashMap::default(),
            pending_lengths: Vec::new(),
            function: None,
            definitions: Vec::new(),
            claims: Vec::new(),
            undefined_enumerations: FxHashSet::default(),
            foreseen: FxHashMap::default(),
        }
    }

    fn translation_unit(&mut self) -> Result<()> {
        self.shared.unreadable.extend(self.source.unreadable.iter().cloned());
        for item in &self.source.syntax {
            let checked = match &item.node {
                ExternalDeclaration::Declaration(node) => self.declaration(node).map(drop),
                ExternalDeclaration::StaticAssert(node) => {
                    // If gcc finds it true, we have misread something.
                    self.static_assertion(node)?;
                    continue;
                }
                ExternalDeclaration::FunctionDefinition(node) => self.definition(node),
            };
            self.inner_scopes.clear();
            self.pending_lengths.clear();
            self.function = None;
            checked.or_else(|problem| self.skip(item.span, problem))?;
        }
        self.follow_aliases()?;
        self.complete_tentative_arrays();
        self.pass_marks_to_members();
        self.refuse_unclaimed_attributes()
    }

    /// Valid C that cannot be read matters only to a run that uses what it declares.
    fn skip(&mut self, Span { start, end }: Span, problem: Problem) -> Result<()> {
        let problem = self.source.excuse(problem);
        let names = self.source.names_lost_with(start..end, &problem.cause);
        self.shared.unreadable.extend(names.filter(|_| problem.is_unsupported).ok_or(problem)?);
        self.take_attributes(start..end);
        Ok(())
    }

    fn refuse_unclaimed_attributes(&self) -> Result<()> {
        let matters = |attribute: &Attribute| {
            !matches!(attribute, Attribute::AlwaysInline | Attribute::Pack(_) | Attribute::Contract)
        };
        let unclaimed = self.attributes.iter().filter(|(_, found)| found.iter().any(matters));
        let mut positions = unclaimed.map(|((offset, _), _)| self.source.position(*offset));
        match positions.find(|&position| !self.source.is_in_system_header(position)) {
            Some(position) => Err(Problem::unsupported(position, "an attribute in this place")),
            None => Ok(()),
        }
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
        let range = (offsets.start, Side::Before)..(offsets.end.max(offsets.start), Side::Before);
        let found: Vec<_> = self.attributes.extract_if(range, |_, _| true).collect();
        found.into_iter().flat_map(|(_, found)| found).map(|it| self.evaluated(it)).collect()
    }

    /// Those of a struct, a union or an enumeration stand after its keyword or its closing brace.
    fn attributes_of_definition(&mut self, Span { start, end }: Span) -> Vec<Attribute> {
        let found = [start, end - 1].map(|offset| self.attributes.remove(&(offset, Side::After)));
        found.into_iter().flatten().flatten().map(|it| self.evaluated(it)).collect()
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
    fn new_object(
        &mut self,
        qualified: impl Into<Qualified>,
        duration: Duration,
        position: Position,
    ) -> DeclarationId {
        let Qualified { ty, qualifiers } = qualified.into();
        self.unit.declarations.push(Declaration {
            name: String::new(),
            ty,
            position,
            duration,
            qualifiers,
            linkage: Linkage::default(),
            flexible_size: 0,
            declared_length: None,
            order: 0,
            is_addressed: false,
            is_used: false,
            is_assigned: false,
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
        let Declaration { ty, qualifiers, .. } = &self.unit[id];
        Term { qualifiers: *qualifiers, ..Term::new(TermKind::Variable(id), ty.clone(), position) }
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
