//! Closed forms: the value of each variable after any number of turns of a loop.
//!
//! After t turns of `s += i; i += 2;` the variables hold `s + t * i + t * (t - 1)` and `i + 2 * t`.

mod arrays;
mod wrap_around;

use super::valuation::{Sample, Valuation, in_turn, turn};
use crate::algebra::{Integer, Rational};
use crate::logic::{Kind, Term};
pub use wrap_around::Lineariser;

/// A summand whose differences have not vanished by this order is taken to be no polynomial.
const HIGHEST_DEGREE: i64 = 8;

/// The solution of `x := update(x)`.
pub struct ClosedForms {
    /// Over the turn and the variables' values before the first one.
    pub values: Valuation,
    /// What must hold in each turn for the closed forms to be right, over the same symbols.
    pub condition: Term,
}

impl ClosedForms {
    /// Solves for the variables in the order of their dependencies. Where that fails, it guesses
    /// that a variable goes on as in the sample, and makes that a condition.
    pub fn solve(update: &Valuation, sample: &Sample) -> Option<ClosedForms> {
        let (constant, mut pending): (Vec<_>, Vec<_>) =
            update.iter().partition(|(variable, value)| variable == value);
        let closed = constant.into_iter().collect();
        let mut solver = Solver { sample, closed, by_turn: Vec::new(), by_state: Vec::new() };
        while !pending.is_empty() {
            let is_ready = |&(variable, value): &(Term, Term)| {
                pending.iter().all(|&(other, _)| other == variable || !value.contains(other))
            };
            let returns = |&(variable, value): &(Term, Term)| {
                !variable.is_array() && sample.holds(variable.equals(value))
            };
            let ready = pending.iter().position(is_ready);
            let next = ready.or_else(|| pending.iter().position(returns)).unwrap_or(0);
            let (variable, value) = pending.remove(next);
            let form = match variable.is_array() {
                true => solver.array(variable, ready.map(|_| value)?)?,
                false => solver.scalar(variable, value, ready.is_some()),
            };
            solver.closed.0.insert(variable, form);
            if solver.closed.is_unwieldy() {
                return None;
            }
        }
        let by_state = solver.closed.apply(Term::all(solver.by_state));
        Some(ClosedForms { values: solver.closed, condition: by_state & Term::all(solver.by_turn) })
    }

    /// The closed forms, if they are right in every state.
    pub fn exact(update: &Valuation) -> Option<Valuation> {
        let forms = ClosedForms::solve(update, &Sample::new(Valuation::default()))?;
        forms.condition.is_true().then_some(forms.values)
    }
}

struct Solver<'a> {
    sample: &'a Sample,
    closed: Valuation,
    /// Conditions over the turn and the first state.
    by_turn: Vec<Term>,
    /// Conditions over the state before each turn.
    by_state: Vec<Term>,
}

impl Solver<'_> {
    /// It is ready if the variables that its value needs have their closed forms.
    fn scalar(&mut self, variable: Term, value: Term, is_ready: bool) -> Term {
        let exact = if is_ready { self.exact(variable, value) } else { None };
        let form = exact.unwrap_or_else(|| self.progression(variable, value));
        self.by_turn.push(in_turn(form, 0).equals(variable));
        form
    }

    fn array(&mut self, array: Term, value: Term) -> Option<Term> {
        let (own, contents) = (array.cell(Term::place()), arrays::contents(value));
        let (mut periods, mut tests) = (Lineariser::new(self.sample), Vec::new());
        let mut solved = self.closed.substitution();
        let mut linearise = |test| {
            tests.push(periods.linearise(solved.apply(test)));
            tests[tests.len() - 1]
        };
        let linear = arrays::map_contents(contents, &mut linearise, &mut Some)?;
        self.by_turn.extend(periods.conditions);
        let form = if tests.iter().any(|test| test.contains(turn())) {
            let mut turns = arrays::turns_of_place(&tests)?;
            let first = turns[0];
            turns.sort_by_cached_key(|&when| self.sample.number(when - first));
            self.by_turn.extend(turns.windows(2).map(|pair| pair[0].less_than(pair[1])));
            let written = arrays::map_contents(linear, &mut |t| t, &mut |v| Some(solved.apply(v)))?;
            let write = |before: Term, when: Term| {
                let is_past = when.at_least(0) & when.less_than(turn());
                is_past.choose(in_turn(written, when).substitute([(own, before)]), before)
            };
            turns.into_iter().fold(own, write).table()
        } else {
            let mut solve = |value: Term| match value == own {
                true => Some(own),
                false => Some(turn().equals(0).choose(own, self.exact(own, value)?)),
            };
            arrays::map_contents(linear, &mut |test| test, &mut solve)?.table()
        };
        // The other cells that a turn reads were taken to be as they were before the first.
        for read in contents.subterms().filter(|&read| read != own) {
            if let Kind::Cell(source, index) = *read.kind()
                && source == array
            {
                let index = solved.apply(index);
                self.by_turn.push(form.cell(index).equals(array.cell(index)));
            }
        }
        Some(form)
    }

    /// For a variable that is overwritten, or that is added to, perhaps modulo a constant.
    fn exact(&mut self, variable: Term, value: Term) -> Option<Term> {
        let value_now = self.closed.apply(value);
        if !value_now.contains(variable) {
            return Some(in_turn(value_now, turn() - 1));
        }
        let Some((dividend, modulus, offset)) = as_remainder(value) else {
            return self.accumulation(variable, value, None);
        };
        let total = self.accumulation(variable, dividend + offset, Some(&modulus))?;
        Some((total - offset).modulo(Term::number(modulus)) + offset)
    }

    /// The sum of all increments, or with a modulus something congruent to it.
    fn accumulation(
        &mut self,
        variable: Term,
        value: Term,
        modulus: Option<&Integer>,
    ) -> Option<Term> {
        let mut solved = self.closed.substitution();
        let (mut wraps, mut periods) = (Lineariser::new(self.sample), Lineariser::new(self.sample));
        let mut increment = solved.apply(value - variable);
        if increment.contains(variable) {
            increment = solved.apply(wraps.unwrap(value) - variable);
        }
        if increment.contains(variable) {
            return None;
        }
        let increment = modulus.map_or(increment, |modulus| increment.residue(modulus).into());
        let total = variable + sum_below(periods.linearise(increment), turn())?;
        self.by_state.extend(wraps.conditions);
        self.by_turn.extend(periods.conditions);
        Some(total)
    }

    fn progression(&mut self, variable: Term, value: Term) -> Term {
        let stride = Term::number(self.sample.number(value - variable));
        self.by_state.push(value.equals(variable + stride));
        variable + stride * turn()
    }
}

/// The parts of `dividend mod modulus + offset`, where the last two are constants.
pub fn as_remainder(value: Term) -> Option<(Term, Integer, Term)> {
    let offset = Term::number(value.polynomial().constant_term());
    let Kind::Modulo(dividend, modulus) = *(value - offset).kind() else { return None };
    modulus.as_integer().map(|modulus| (dividend, modulus, offset))
}

/// The sum of a polynomial over all smaller natural values of the index, by Newton's series.
pub fn sum_below(summand: Term, index: Term) -> Option<Term> {
    let (mut total, mut binomial, mut difference) = (Term::number(0), Term::number(1), summand);
    for order in 0..=HIGHEST_DEGREE {
        binomial = (binomial * (index - order)).scale(&(Rational::ONE / Rational::from(order + 1)));
        total = total + binomial * difference.substitute([(index, Term::number(0))]);
        if !difference.contains(index) {
            return Some(total);
        }
        difference = difference.substitute([(index, index + 1)]) - difference;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Interval;
    use crate::logic::Domain;

    /// Compares the closed forms with the update carried out turn by turn.
    fn assert_solves(update: &[(Term, Term)], first: &[i64]) {
        let variables = update.iter().map(|(variable, _)| *variable);
        let first: Valuation = variables.zip(first.iter().map(|&value| value.into())).collect();
        let update: Valuation = update.iter().copied().collect();
        let sample = Sample::new(first.clone());
        let forms = ClosedForms::solve(&update, &sample).expect("the closed forms are small");
        let mut state = first.clone();
        for count in 0..40 {
            let now = first.with([(turn(), Term::number(count))]);
            assert!(now.apply(forms.condition).is_true(), "turn {count} fails");
            assert!(forms.values.at(&now) == state, "turn {count} differs");
            state = update.at(&state);
        }
    }

    #[test]
    fn sums_of_sums_are_polynomials() {
        let [i, s, t] = ["i", "s", "t"].map(|name| Term::symbol(name, Domain::INTEGER));
        assert_solves(&[(i, i + 2), (s, s + i * i), (t, t + s - i)], &[-3, 5, 0]);
    }

    #[test]
    fn a_wrapping_sum_keeps_its_modulus() {
        let byte = Domain::integers(Interval::between(0, 255));
        let [i, s] = ["i", "s"].map(|name| Term::symbol(name, byte.clone()));
        let wrap = |term: Term| term.modulo(Term::number(256));
        assert_solves(&[(i, wrap(i + 77)), (s, wrap(s + i))], &[200, 9]);
    }

    #[test]
    fn an_overwritten_variable_lags_by_a_turn() {
        let [i, last] = ["i", "last"].map(|name| Term::symbol(name, Domain::INTEGER));
        assert_solves(&[(i, i + 1), (last, i * 3)], &[5, 12]);
    }

    #[test]
    fn a_cell_keeps_the_last_of_several_writes() {
        let [head, tail] = ["head", "tail"].map(|name| Term::symbol(name, Domain::INTEGER));
        let cells = Term::symbol("cells", Domain { is_array: true, ..Domain::INTEGER });
        let written = cells.store(tail + 1, 0.into()).store(tail, tail).store(head, (-1).into());
        let update = Valuation::from_iter([(head, head + 1), (tail, tail + 1), (cells, written)]);
        for (start, end) in [(2, 5), (9, 3)] {
            let first =
                [(head, start.into()), (tail, end.into()), (cells, Term::number(7).uniform())];
            let (first, mut state) = (Valuation::from_iter(first), Valuation::from_iter(first));
            let forms = ClosedForms::solve(&update, &Sample::new(first.clone())).unwrap();
            for count in 0..12 {
                let now = first.with([(turn(), Term::number(count))]);
                assert!(now.apply(forms.condition).is_true());
                for cell in (0..24).map(|index| cells.cell(index.into())) {
                    assert_eq!(forms.values.at(&now).apply(cell), state.apply(cell));
                }
                state = update.at(&state);
            }
        }
    }

    #[test]
    fn variables_that_depend_on_each_other_may_form_progressions() {
        let [a, b] = ["a", "b"].map(|name| Term::symbol(name, Domain::INTEGER));
        assert_solves(&[(a, b), (b, b * 2 - a)], &[1, 4]);
        assert!(ClosedForms::exact(&Valuation::from_iter([(a, b), (b, b * 2 - a)])).is_none());
    }
}
