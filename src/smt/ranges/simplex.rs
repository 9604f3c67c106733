//! Looks for a weighted sum of affine forms that is negative, by the simplex method of Dutertre and de
//! Moura. It calculates in doubles and is not trusted: the caller adds the forms up itself.

use itertools::Itertools;

use super::form::Form;
use crate::smt::Effort;

const PIVOTS_FOR_A_ROW: usize = 4;
const MOST_PIVOTS: usize = 100;
const MOST_ENTRIES: usize = 1 << 20;
/// A row has coefficients that add up to 1. A variable may miss its bounds by this much.
const TOLERANCE: f64 = 1e-13;
const EFFORT_OF_AN_ENTRY: Effort = Effort::nominal_ns(1);

#[derive(Clone, Copy)]
struct Variable {
    /// The form that it is the value of, with the factor that the form was scaled by. Otherwise it is
    /// a noise symbol.
    form: Option<(usize, f64)>,
    low: f64,
    high: f64,
    value: f64,
}

/// Each basic variable is a linear function of the others.
struct Tableau {
    basic: Vec<Variable>,
    others: Vec<Variable>,
    rows: Vec<Vec<f64>>,
}

/// A weight for each form, if it seems that no values of the symbols leave all of them non-negative.
pub fn conflict(forms: &[Form]) -> Option<Vec<f64>> {
    let mut tableau = Tableau::of(forms)?;
    for _ in 0..MOST_PIVOTS.min(PIVOTS_FOR_A_ROW * forms.len()) {
        (EFFORT_OF_AN_ENTRY * (forms.len() * tableau.others.len()) as u32).spend();
        let misses = tableau.basic.iter().map(|it| it.value.max(it.low).min(it.high) - it.value);
        let (row, miss) = misses.enumerate().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        if miss.abs() < TOLERANCE {
            break;
        }
        // How far each of the other variables can move the basic one toward its bound.
        let slopes = tableau.rows[row].iter().map(|slope| slope * miss.signum()).collect_vec();
        let room = |(slope, it): (&f64, &Variable)| {
            slope * (if *slope > 0.0 { it.high } else { it.low } - it.value)
        };
        let rooms = slopes.iter().zip(&tableau.others).map(room).collect_vec();
        if rooms.iter().sum::<f64>() < miss.abs() {
            let mut weights = vec![0.0; forms.len()];
            let others = tableau.others.iter().zip(slopes.iter().map(|slope| -slope));
            for (variable, weight) in others.chain([(&tableau.basic[row], miss.signum())]) {
                variable.form.inspect(|&(form, scale)| weights[form] = weight * scale);
            }
            return Some(weights);
        }
        tableau.pivot(row, rooms.iter().position_max_by(|a, b| a.total_cmp(b))?, miss);
    }
    None
}

impl Tableau {
    /// A symbol that only one form has counts as part of that form's error.
    fn of(forms: &[Form]) -> Option<Tableau> {
        let symbols = forms.iter().flat_map(|form| &form.terms).map(|term| term.0);
        let counts = symbols.sorted_unstable().dedup_with_count();
        let shared = counts.filter(|(count, _)| *count > 1).map(|(_, symbol)| symbol).collect_vec();
        if shared.is_empty() || shared.len() * forms.len() > MOST_ENTRIES {
            return None;
        }
        let others = vec![Variable { form: None, low: -1.0, high: 1.0, value: 0.0 }; shared.len()];
        let mut tableau = Tableau { basic: Vec::new(), others, rows: Vec::new() };
        for (index, form) in forms.iter().enumerate() {
            let (scale, mut row) = (1.0 / form.radius(), vec![0.0; shared.len()]);
            let mut most = form.center + form.error;
            for &(symbol, factor) in &form.terms {
                match shared.binary_search(&symbol) {
                    Ok(column) => row[column] = factor * scale,
                    Err(_) => most += factor.abs(),
                }
            }
            let form = Some((index, scale));
            tableau.basic.push(Variable { form, low: -most * scale, high: 2.0, value: 0.0 });
            tableau.rows.push(row);
        }
        Some(tableau)
    }

    /// Moves a basic variable by the amount, and has it change places with the one that made it move.
    fn pivot(&mut self, row: usize, column: usize, amount: f64) {
        let slope = self.rows[row][column];
        self.others[column].value += amount / slope;
        for (variable, row) in self.basic.iter_mut().zip(&self.rows) {
            variable.value += row[column] * amount / slope;
        }
        let mut solved = self.rows[row].iter().map(|entry| -entry / slope).collect_vec();
        solved[column] = 1.0 / slope;
        for other in &mut self.rows {
            let factor = std::mem::take(&mut other[column]);
            other.iter_mut().zip(&solved).for_each(|(entry, part)| *entry += factor * part);
        }
        self.rows[row] = solved;
        std::mem::swap(&mut self.basic[row], &mut self.others[column]);
    }
}
