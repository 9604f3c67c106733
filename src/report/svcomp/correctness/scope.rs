//! The names that C has at a loop head, and formulas as C over them.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::cube::Cube;
use super::projection::Projection;
use crate::logic::{Domain, Location, Substitution, Term};
use crate::program::{Expression, LoopId, Type, VariableId};
use crate::report::Subject;
use crate::report::c::{self, Code, Writer, joined};

/// For the elimination of one formula's hidden symbols, in conjuncts.
const PROJECTION_WORK: usize = 10_000;

pub struct Scope {
    pub head: LoopId,
    writer: Writer,
    /// The values of the variables that the front end has replaced.
    pub aliases: Term,
    /// The offsets of pointers, with the pointers' names. C can tell only how two of one compare.
    pub cursors: Vec<(Term, String)>,
}

/// C that a formula implies.
pub struct Claim {
    /// `None` stands for true.
    pub text: Option<String>,
    pub fidelity: Fidelity,
}

/// How much of what a formula says of the variables in scope its C says too.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fidelity {
    /// Something is left out.
    Partial,
    /// An equality that is too wide for C's types is stated modulo 2^64.
    Modular,
    Exact,
}

impl Scope {
    /// Of these variables, only the live ones count: the others' values may be out of date.
    pub fn new(subject: &Subject, head: LoopId, variables: &[VariableId]) -> Scope {
        let Subject { program, stepper, .. } = subject;
        let is_live =
            |id: &VariableId| stepper.live(Location::Head(head)).binary_search(id).is_ok();
        let named = |&id: &VariableId| {
            let source = program[id].source.as_ref().filter(|_| !program[id].is_array)?;
            Some((stepper.variable(id), code(source, program[id].ty)?))
        };
        let mut symbols: FxHashMap<Term, Code> =
            variables.iter().filter(|id| is_live(id)).filter_map(named).collect();
        let mut aliases = Vec::new();
        for alias in program.written.aliases.iter().filter(|alias| alias.at == head) {
            let Some(code) = code(&alias.source, alias.ty) else { continue };
            let value = match alias.value {
                Expression::Constant(ty, value) => Term::number(ty.number(value)),
                Expression::Variable(_, id) if is_live(&id) => stepper.variable(id),
                _ => continue,
            };
            if value.is_symbol() && !symbols.contains_key(&value) {
                symbols.insert(value, code);
            } else {
                let own = Term::fresh("an alias", Domain::of_type(alias.ty));
                symbols.insert(own, code);
                aliases.push(own.equals(value));
            }
        }
        let writer = Writer { symbols, data_model: subject.data_model };
        let cursors =
            program.written.cursors.iter().filter(|it| it.at == head && is_live(&it.offset));
        let cursors = cursors.map(|it| (stepper.variable(it.offset), it.name.clone())).collect();
        Scope { head, writer, aliases: Term::all(aliases), cursors }
    }

    /// This scope, and besides it the [`earlier`] values of another's variables.
    pub fn after(&self, before: &Scope) -> Scope {
        let mut symbols = self.writer.symbols.clone();
        for (&symbol, code) in &before.writer.symbols {
            // CPAchecker takes only a plain name in `\at`, so a member or an index follows it.
            let (name, path) =
                code.text.split_at(code.text.find(['.', '[']).unwrap_or(code.text.len()));
            let text = format!("\\at({name}, AnyPrev){path}");
            symbols.insert(earlier(symbol), Code { text, ..code.clone() });
        }
        Scope { writer: Writer { symbols, ..self.writer }, cursors: self.cursors.clone(), ..*self }
    }

    pub fn has(&self, symbol: Term) -> bool {
        self.writer.symbols.contains_key(&symbol)
    }

    /// What the formula says of the variables in scope, and whether that is exact.
    pub fn project(&self, formula: Term) -> (Term, bool) {
        let mut projection = Projection::with_work(PROJECTION_WORK);
        (projection.formula(formula, &|symbol| self.has(symbol)), projection.is_exact)
    }

    /// C that follows from the formula, whatever the values of the symbols that have no name.
    pub fn claim(&self, formula: Term) -> Claim {
        let (visible, is_exact) = self.project(formula);
        let claim = self.write(visible);
        if is_exact { claim } else { Claim { fidelity: Fidelity::Partial, ..claim } }
    }

    /// C for a formula over the variables in scope.
    pub fn write(&self, formula: Term) -> Claim {
        let mut fidelity = Fidelity::Exact;
        Claim { text: consequence(&self.writer, formula, &mut fidelity), fidelity }
    }

    /// The same, if it leaves nothing out.
    pub fn write_exactly(&self, formula: Term) -> Option<String> {
        Some(self.write(formula)).filter(|claim| claim.fidelity == Fidelity::Exact)?.text
    }
}

/// The term's value at an earlier visit.
pub fn earlier(term: Term) -> Term {
    let twin = |symbol: Term| Term::symbol(&format!("{symbol} before"), symbol.domain().clone());
    term.substitute(term.symbols().into_iter().map(|symbol| (symbol, twin(symbol))))
}

fn code(source: &str, ty: Type) -> Option<Code> {
    match ty {
        Type::Machine(ty) => Some(Code::variable(source.into(), ty)),
        // Signed integers are unbounded here, so no width is too small.
        Type::Integer => Some(Code::variable(source.into(), c::INT)),
        Type::Float | Type::Double | Type::Real => None,
    }
}

/// `None` stands for true.
fn consequence(writer: &Writer, formula: Term, fidelity: &mut Fidelity) -> Option<String> {
    let cases = formula.disjuncts();
    if formula.is_true() {
        None
    } else if formula.conjuncts().len() > 1 {
        conjunction(writer, formula, fidelity)
    } else if cases.len() > 1 {
        let cases = cases.into_iter().map(|case| consequence(writer, case, fidelity));
        joined(cases.collect::<Option<Vec<_>>>()?, "||")
    } else {
        writer.formula(formula).or_else(|| {
            let congruence = formula.as_zero().and_then(|number| writer.congruent_to_zero(number));
            let kept = if congruence.is_some() { Fidelity::Modular } else { Fidelity::Partial };
            *fidelity = kept.min(*fidelity);
            congruence
        })
    }
}

/// The bounds come first. `&&` evaluates the rest only within them, where it may fit a narrower type.
fn conjunction(writer: &Writer, formula: Term, fidelity: &mut Fidelity) -> Option<String> {
    let Some(mut cube) = Cube::collect(formula) else { return Some("0".into()) };
    let relations = cube.relations();
    let (narrow, mut narrowing) = narrowed(writer, &cube);
    if relations.iter().any(|&part| narrow.formula(narrowing.apply(part)).is_none()) {
        cube = cube.with_implied_bounds();
    }
    let (narrow, mut narrowing) = narrowed(writer, &cube);
    let bounds: Option<Vec<_>> = cube.bounds().into_iter().map(|it| writer.formula(it)).collect();
    let texts = match bounds {
        Some(bounds) => {
            let relations = relations.into_iter().map(|part| narrowing.apply(part));
            let relations = relations.filter_map(|part| consequence(&narrow, part, fidelity));
            bounds.into_iter().chain(relations).collect_vec()
        }
        None => {
            let parts = formula.conjuncts().into_iter();
            parts.filter_map(|part| consequence(writer, part, fidelity)).collect()
        }
    };
    joined(texts, "&&")
}

/// A writer that relies on the cube's bounds, and what turns a term into one for it.
fn narrowed(writer: &Writer, cube: &Cube) -> (Writer, Substitution) {
    let twins: FxHashMap<Term, Term> = cube.narrowed().into_iter().collect();
    let named = |symbol: Term| {
        let (code, twin) = (writer.symbols.get(&symbol)?, *twins.get(&symbol).unwrap_or(&symbol));
        let magnitude =
            twin.range().magnitude().into_iter().chain([code.magnitude.clone()]).min()?;
        let is_non_negative = code.is_non_negative || twin.range().is_non_negative();
        Some((twin, Code { magnitude, is_non_negative, ..code.clone() }))
    };
    let symbols = Term::all(cube.relations()).symbols().into_iter().filter_map(named).collect();
    (Writer { symbols, ..*writer }, twins.into_iter().collect())
}
