//! Terms as a person would write them.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::{Polynomial, Rational};
use crate::logic::{Kind, Sort, Term};
use crate::program::{BinaryOperator, Type};

/// The name of a value of a variable, if it has one.
type Enumerators<'a> = dyn Fn(Term, &Rational) -> Option<String> + 'a;

/// What a conjunction says of one integer quantity.
struct Range {
    quantity: Term,
    low: Option<Rational>,
    high: Option<Rational>,
}

/// A conjunction with the bounds on each quantity drawn together: `0 <= x <= 9 && y == 2 * x`.
pub fn formula(formula: Term, enumerator: &Enumerators) -> String {
    let (mut ranges, mut others) = (Vec::<Range>::new(), Vec::new());
    let mut places = FxHashMap::default();
    let mut parts = formula.conjuncts();
    let is_alone = parts.len() == 1;
    let floats = float_ranges(&mut parts);
    for &part in &parts {
        let Some(range) = Range::of(part) else {
            let is_compound = matches!(part.kind(), Kind::Or(_)) && !is_alone;
            let text = if has_floats(part) && matches!(part.kind(), Kind::Or(_)) {
                alternatives(part, enumerator)
            } else {
                part.to_string()
            };
            others.push(if is_compound { format!("({text})") } else { text });
            continue;
        };
        let place = *places.entry(range.quantity).or_insert(ranges.len());
        match ranges.get_mut(place) {
            Some(known) => {
                known.low = known.low.take().into_iter().chain(range.low).max();
                known.high = known.high.take().into_iter().chain(range.high).min();
            }
            None => ranges.push(range),
        }
    }
    let text =
        ranges.iter().map(|range| range.text(enumerator)).chain(floats).chain(others).join(" && ");
    if text.is_empty() { formula.to_string() } else { text }
}

/// Takes the comparisons of floats out of the parts, and gives them as `-1.0 <= x <= 1.0`.
fn float_ranges(parts: &mut Vec<Term>) -> Vec<String> {
    use BinaryOperator::{GreaterOrEqual, LessOrEqual};
    let comparisons = parts.iter().filter_map(|part| part.as_float_comparison()).collect_vec();
    parts.retain(|part| part.as_float_comparison().is_none());
    let partner = |quantity, wanted| {
        comparisons.iter().find(|it| (it.0, it.1) == (quantity, wanted)).map(|it| it.3)
    };
    let text = |&(left, comparison, ty, right): &(Term, BinaryOperator, Type, Term)| {
        let plain =
            format!("{} {} {}", left.float_text(ty), comparison.symbol(), right.float_text(ty));
        match (partner(left, GreaterOrEqual), partner(left, LessOrEqual)) {
            (Some(low), Some(_)) if comparison == GreaterOrEqual && right == low => None,
            (Some(low), Some(_)) if comparison == LessOrEqual => {
                Some(format!("{} <= {plain}", low.float_text(ty)))
            }
            _ => Some(plain),
        }
    };
    comparisons.iter().filter_map(text).collect()
}

fn has_floats(formula: Term) -> bool {
    formula.subterms().any(|part| part.as_float_comparison().is_some())
}

fn alternatives(disjunction: Term, enumerator: &Enumerators) -> String {
    disjunction
        .disjuncts()
        .into_iter()
        .map(|it| format!("({})", formula(it, enumerator)))
        .join(" || ")
}

/// A number that does not begin with a minus sign, if it has a positive part: `100 - x`.
pub fn number(number: Term) -> String {
    let polynomial = number.polynomial();
    let (added, subtracted): (Vec<_>, Vec<_>) =
        polynomial.terms().iter().cloned().partition(|(_, factor)| *factor > Rational::ZERO);
    if added.is_empty() {
        return number.to_string();
    }
    let sum = |terms: Vec<_>| Term::from(terms.into_iter().collect::<Polynomial<Term>>());
    let subtracted = subtracted.into_iter().map(|term| format!(" - {}", -sum(vec![term])));
    format!("{}{}", sum(added), subtracted.format(""))
}

impl Range {
    fn of(comparison: Term) -> Option<Range> {
        let (difference, is_equality) = match comparison.kind() {
            _ if (!comparison).as_float_comparison().is_some() => return None,
            Kind::Zero(difference) => (*difference, true),
            _ => (comparison.as_non_negative()?, false),
        };
        let polynomial = difference.polynomial();
        let offset = polynomial.constant_term();
        let (_, leading) = polynomial.terms().iter().find(|(monomial, _)| monomial.degree() > 0)?;
        let quantity = difference - Term::number(offset.clone());
        let range = if *leading > Rational::ZERO {
            Range { quantity, high: is_equality.then(|| -&offset), low: Some(-offset) }
        } else {
            Range {
                quantity: -quantity,
                low: is_equality.then(|| offset.clone()),
                high: Some(offset),
            }
        };
        (difference.sort() == Sort::Integer).then_some(range)
    }

    fn text(&self, enumerator: &Enumerators) -> String {
        let bound = |bound: &Rational| Term::number(bound.clone());
        match (&self.low, &self.high) {
            (Some(low), Some(high))
                if low == high
                    && let Some(name) = enumerator(self.quantity, low) =>
            {
                format!("{} == {name}", self.quantity)
            }
            (Some(low), Some(high)) if low == high => self.relation("==", bound(low)),
            (Some(low), Some(high)) => format!("{low} <= {} <= {high}", number(self.quantity)),
            (Some(low), None) => self.relation(">=", bound(low)),
            (None, high) => self.relation("<=", bound(&high.clone().unwrap_or_default())),
        }
    }

    fn relation(&self, symbol: &str, bound: Term) -> String {
        let (left, right) = (self.quantity - bound).sides();
        format!("{left} {symbol} {}", number(right))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::Domain;

    #[test]
    fn bounds_are_drawn_together() {
        let [x, y] = ["x", "y"].map(|name| Term::symbol(name, Domain::INTEGER));
        let formula = |term| formula(term, &|_, _| None);
        assert_eq!(formula(x.at_least(0) & x.less_than(10) & x.at_most(20)), "0 <= x <= 9");
        assert_eq!(formula(x.at_least(0) & x.equals(7)), "x == 7");
        assert_eq!(formula(x.less_than(y)), "y >= x + 1");
        assert_eq!(formula(Term::truth(true)), "true");
        assert_eq!(number(Term::number(100) - x - x), "100 - 2 * x");
    }
}
