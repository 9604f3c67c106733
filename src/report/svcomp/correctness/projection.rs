//! Existential quantifier elimination over the integers, after Pugh's Omega test.
//!
//! With `t` hidden, `3 * t == x && 0 <= t && t < n` becomes `x % 3 == 0 && 0 <= x && x < 3 * n`.
//! What is beyond the method, or beyond its allowance of work, is left out: the result is then only
//! a consequence.

use itertools::{Itertools, iproduct};

use super::cube::{self, Cube};
use crate::algebra::{Integer, Rational};
use crate::logic::{Domain, Kind, Sort, Term};

/// A symbol with so few values is best replaced by each of them.
const FEW_VALUES: usize = 3;
/// Where nothing else helps, one with so many is too.
const MOST_VALUES: usize = 128;
/// A visible factor with so many values is worth a case for each, which is then linear.
const MOST_FACTORS: usize = 32;

/// Of at most so many cubes, each gets this much work to show that it is empty.
const MOST_PRUNED: usize = 24;
const PRUNING_WORK: usize = 80;

pub struct Projection {
    /// How many more conjuncts may be looked at.
    work: usize,
    /// Whether nothing has been left out so far.
    pub is_exact: bool,
}

type IsVisible<'a> = &'a dyn Fn(Term) -> bool;

/// The conjuncts of a cube that mention hidden symbols.
struct Open<'a> {
    cube: &'a Cube,
    parts: Vec<Term>,
    hidden: Vec<Term>,
}

/// `factor * symbol >= limit` or `factor * symbol <= limit`, with a positive factor.
struct Bound {
    factor: Term,
    limit: Term,
}

impl Projection {
    pub fn with_work(work: usize) -> Projection {
        Projection { work, is_exact: true }
    }

    /// A formula over the visible symbols, which holds if some values of the others satisfy this one.
    pub fn formula(&mut self, formula: Term, is_visible: IsVisible) -> Term {
        let mut cubes = self.cubes(formula, is_visible);
        // Splitting into cases leaves some that have no state.
        if (2..=MOST_PRUNED).contains(&cubes.len()) {
            cubes.retain(|cube| !is_empty(cube));
        }
        cube::union(cubes)
    }

    /// The cases of [`Self::formula`].
    pub fn cubes(&mut self, formula: Term, is_visible: IsVisible) -> Vec<Cube> {
        let is_closed = |part: Term| part.symbols().into_iter().all(is_visible);
        let is_scalar = |part: Term| !part.subterms().any(|it| it.is_array() || it.is_bound());
        let (mut pending, mut done) = (vec![self.weakened(formula, &is_scalar)], Vec::new());
        while let Some(formula) = pending.pop() {
            let cases = formula.disjuncts();
            if cases.len() != 1 {
                pending.extend(cases.into_iter().rev());
                continue;
            }
            let Some(cube) = Cube::of(formula) else { continue };
            let conjuncts = cube.conjuncts();
            self.work = self.work.saturating_sub(conjuncts.len());
            let (closed, parts): (Vec<_>, Vec<_>) =
                conjuncts.into_iter().partition(|&part| is_closed(part));
            if parts.is_empty() {
                done.push(cube);
                continue;
            }
            let symbols = Term::all(parts.iter().copied()).symbols();
            let hidden = symbols.into_iter().filter(|&symbol| !is_visible(symbol)).collect();
            let open = Open { cube: &cube, parts, hidden };
            let cases = (self.work > 0).then(|| self.advance(&open, is_visible)).flatten();
            let cases = cases.unwrap_or_else(|| vec![self.weakened(open.formula(), &is_closed)]);
            let closed = Term::all(closed);
            pending.extend(cases.into_iter().rev().map(|case| closed & case));
        }
        done
    }

    /// Cases that are nearer to having no hidden symbol. The rules with the plainest results go first.
    fn advance(&mut self, open: &Open, is_visible: IsVisible) -> Option<Vec<Term>> {
        let one = |formula: Option<Term>| formula.map(|formula| vec![formula]);
        one(open.solve_equality())
            .or_else(|| one(open.combine_bounds(false)))
            .or_else(|| one(self.project_inner(open, is_visible)))
            .or_else(|| one(open.name_remainder()))
            .or_else(|| open.enumerate(&open.hidden, FEW_VALUES))
            .or_else(|| one(open.combine_bounds(true)))
            .or_else(|| open.split())
            .or_else(|| open.enumerate(&open.hidden, MOST_VALUES))
            .or_else(|| open.enumerate(&open.factors(), MOST_FACTORS))
            .or_else(|| {
                let linear = self.weakened(open.formula(), &|part| open.is_linear(part));
                (linear != open.formula()).then(|| vec![linear])
            })
    }

    /// A disjunction that shares no hidden symbol with another conjunct need not be multiplied out.
    fn project_inner(&mut self, open: &Open, is_visible: IsVisible) -> Option<Term> {
        let uses = open.parts.iter().flat_map(|part| part.symbols()).counts();
        let is_own = |symbol: Term| is_visible(symbol) || uses[&symbol] == 1;
        let &inner = (open.parts.iter())
            .find(|part| part.disjuncts().len() > 1 && part.symbols().into_iter().all(is_own))?;
        Some(open.without(inner) & self.formula(inner, is_visible))
    }

    /// The formula with `true` for each literal that is not wanted.
    fn weakened(&mut self, formula: Term, is_wanted: &dyn Fn(Term) -> bool) -> Term {
        if is_wanted(formula) {
            return formula;
        }
        let (conjuncts, disjuncts) = (formula.conjuncts(), formula.disjuncts());
        if conjuncts.len() > 1 {
            Term::all(conjuncts.into_iter().map(|part| self.weakened(part, is_wanted)))
        } else if disjuncts.len() > 1 {
            Term::any(disjuncts.into_iter().map(|part| self.weakened(part, is_wanted)))
        } else {
            self.is_exact = false;
            Term::truth(true)
        }
    }
}

impl Open<'_> {
    fn formula(&self) -> Term {
        Term::all(self.parts.iter().copied())
    }

    fn without(&self, unwanted: Term) -> Term {
        Term::all(self.parts.iter().copied().filter(|&part| part != unwanted))
    }

    fn is_hidden_in(&self, term: Term) -> bool {
        term.subterms().any(|part| self.hidden.contains(&part))
    }

    /// Whether the formula is a comparison in which hidden symbols stand only as summands.
    fn is_linear(&self, formula: Term) -> bool {
        let Some(number) = formula.as_zero().or(formula.as_non_negative()) else { return false };
        let mut present = self.hidden.iter().filter(|&&symbol| number.contains(symbol));
        present.all(|&symbol| isolate(number, symbol).is_some())
    }

    /// Replaces a symbol by the value that an equality gives it.
    fn solve_equality(&self) -> Option<Term> {
        let equalities = self.parts.iter().filter_map(|part| part.as_zero());
        let solutions = iproduct!(equalities, &self.hidden)
            .filter_map(|(number, &symbol)| Some((symbol, isolate(number, symbol)?)));
        let (symbol, (factor, rest)) = solutions.min_by_key(|(_, (factor, rest))| {
            (self.is_hidden_in(*rest), factor * factor, rest.subterms().count())
        })?;
        // As `factor * symbol == multiple`, in which the first summand is positive.
        let is_positive = rest.polynomial().terms().first().is_some_and(|it| it.1 > Rational::ZERO);
        let (factor, multiple) = if is_positive { (-factor, rest) } else { (factor, -rest) };
        let fraction = multiple.scale(&(Rational::ONE / &factor));
        let factor = Term::number(factor);
        // A comparison loses the fraction by multiplying its sides, but an operand has to be whole.
        let solved = |&part: &Term| {
            let is_operand = |it: Term| {
                it.sort() != Sort::Boolean && !matches!(it.kind(), Kind::Sum(_)) && it != symbol
            };
            let is_inside = part.subterms().any(|it| is_operand(it) && it.contains(symbol));
            part.substitute([(
                symbol,
                if is_inside { multiple.quotient(factor) } else { fraction },
            )])
        };
        let fits = cube::within(fraction, symbol.range());
        let divides = multiple.modulo(factor).equals(0);
        Some(Term::all(self.parts.iter().map(solved).chain(fits)) & divides)
    }

    /// Fourier-Motzkin: some integer lies between each lower and each upper bound of a symbol.
    fn combine_bounds(&self, may_divide: bool) -> Option<Term> {
        let one = Term::number(1);
        self.hidden.iter().find_map(|&symbol| {
            let (with, without): (Vec<Term>, Vec<Term>) =
                self.parts.iter().partition(|part| part.contains(symbol));
            let end = |end: &Option<Integer>| {
                Vec::from_iter(
                    end.clone().map(|end| Bound { factor: one, limit: Term::number(end) }),
                )
            };
            let (mut lower, mut upper) = (end(&symbol.range().low), end(&symbol.range().high));
            for part in with {
                match isolate(part.as_non_negative()?, symbol)? {
                    (factor, rest) if factor > Integer::ZERO => {
                        lower.push(Bound { factor: Term::number(factor), limit: -rest });
                    }
                    (factor, rest) => {
                        upper.push(Bound { factor: Term::number(-factor), limit: rest })
                    }
                }
            }
            let meets = |(low, high): (&Bound, &Bound)| match () {
                () if low.factor == one || high.factor == one => {
                    Some((low.limit * high.factor).at_most(high.limit * low.factor))
                }
                () if !may_divide => None,
                () if !self.is_hidden_in(high.limit) => {
                    Some(low.limit.at_most(high.limit.quotient(high.factor) * low.factor))
                }
                () => Some((-(-low.limit).quotient(low.factor) * high.factor).at_most(high.limit)),
            };
            let pairs: Vec<Term> = iproduct!(&lower, &upper).map(meets).collect::<Option<_>>()?;
            Some(Term::all(without.into_iter().chain(pairs)))
        })
    }

    /// Makes a division by a constant linear, with new symbols for its quotient and remainder.
    fn name_remainder(&self) -> Option<Term> {
        let (dividend, divisor) =
            self.formula().subterms().find_map(|term| match *term.kind() {
                Kind::Quotient(a, b) | Kind::Modulo(a, b) => {
                    (b.as_integer().is_some() && self.is_hidden_in(a)).then_some((a, b))
                }
                _ => None,
            })?;
        let narrow = dividend.substitute(self.cube.narrowed());
        let [quotient, remainder] = [narrow.quotient(divisor), narrow.modulo(divisor)]
            .map(|part| Term::fresh("a part", Domain::integers(part.range().clone())));
        let named = |term: &Term| match *term.kind() {
            Kind::Quotient(a, b) if (a, b) == (dividend, divisor) => Some((*term, quotient)),
            Kind::Modulo(a, b) if (a, b) == (dividend, divisor) => Some((*term, remainder)),
            _ => None,
        };
        let named = self.formula().subterms().filter_map(|term| named(&term)).collect_vec();
        Some(self.formula().substitute(named) & dividend.equals(quotient * divisor + remainder))
    }

    /// The symbols of the conjuncts that are not linear in the hidden ones.
    fn factors(&self) -> Vec<Term> {
        Term::all(self.parts.iter().copied().filter(|&part| !self.is_linear(part))).symbols()
    }

    /// A case for each value of the symbol that has the fewest.
    fn enumerate(&self, symbols: &[Term], most: usize) -> Option<Vec<Term>> {
        let values = |&symbol: &Term| {
            let range = self.cube.range(symbol);
            let (low, high) = range.ends().filter(|_| symbol.sort() == Sort::Integer)?;
            Some((usize::try_from(high - low + 1).ok()?, low.clone(), symbol))
        };
        let (count, low, symbol) = symbols.iter().filter_map(values).min()?;
        let case = |offset| {
            let value = Term::number(&low + offset);
            let is_visible = !self.hidden.contains(&symbol);
            self.formula().substitute([(symbol, value)])
                & Term::all(is_visible.then(|| symbol.equals(value)))
        };
        (count <= most).then(|| (0..count).map(case).collect())
    }

    /// The cases of a disjunction, of a choice, or of a disequality.
    fn split(&self) -> Option<Vec<Term>> {
        let among = |part: Term, cases: Vec<Term>| {
            cases.into_iter().map(|case| self.without(part) & case).collect_vec()
        };
        let disjunction = self.parts.iter().map(|&part| (part, part.disjuncts()));
        let disjunction =
            disjunction.filter(|(_, cases)| cases.len() > 1).min_by_key(|it| it.1.len());
        let choice = || {
            self.formula().subterms().find_map(|term| match *term.kind() {
                Kind::Choice(test, then, otherwise) if self.is_hidden_in(term) => {
                    let case = |value| self.formula().substitute([(term, value)]);
                    Some(vec![test & case(then), !test & case(otherwise)])
                }
                _ => None,
            })
        };
        let disequality = |&part: &Term| {
            let number = part.negated()?.as_zero().filter(|it| self.is_linear(it.equals(0)))?;
            Some(among(part, vec![number.less_than(0), number.greater_than(0)]))
        };
        (disjunction.map(|(part, cases)| among(part, cases)))
            .or_else(choice)
            .or_else(|| self.parts.iter().find_map(disequality))
    }
}

fn is_empty(cube: &Cube) -> bool {
    let relations = cube.relations();
    let is_plain = |part: &Term| !part.is_nonlinear() && part.disjuncts().len() == 1;
    let plain = cube.bounds().into_iter().chain(relations.iter().copied().filter(is_plain));
    relations.len() > 1
        && Projection::with_work(PRUNING_WORK).cubes(Term::all(plain), &|_| false).is_empty()
}

/// The integer as `factor * symbol + rest`, if the rest is an integer that is free of the symbol.
fn isolate(number: Term, symbol: Term) -> Option<(Integer, Term)> {
    let (factor, rest) = number.polynomial().isolate(symbol)?;
    let rest = Term::from(rest);
    let is_whole = rest.sort() == Sort::Integer && symbol.sort() == Sort::Integer;
    (is_whole && !rest.contains(symbol)).then_some((Term::number(factor).as_integer()?, rest))
}
