//! Abstract states as the rows of a table.
//!
//! ```yaml
//! places: x y z a[] a[3]
//! rows: [7 0..9 y+1 0 _, 8 0..9 0..9 _ _ y<z]
//! ```

use std::collections::BTreeSet;
use std::fmt::Write;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::ReadError::{self, Damaged, Mismatch};
use super::shapes;
use crate::program::abstraction::range::Range;
use crate::program::abstraction::{Linear, Order, Place, State, range};
use crate::program::{BinaryOperator, Program, Value, VariableId};

/// Those of two characters come first, so that `<=` is not read as `<`.
const COMPARISONS: [BinaryOperator; 6] = {
    use BinaryOperator::*;
    [LessOrEqual, GreaterOrEqual, NotEqual, Equal, Less, Greater]
};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    places: String,
    rows: Vec<String>,
    /// In shape analysis, one for each row.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    graphs: Vec<String>,
}

pub type Variables<'a> = FxHashMap<&'a str, VariableId>;

impl Table {
    pub fn of(states: &[Rc<State>], program: &Program, shapes: Option<&shapes::Writer>) -> Table {
        let places = states.iter().flat_map(|state| state.values()).map(|(place, _)| *place);
        let places: BTreeSet<Place> = places.unique().collect();
        let columns = places.into_iter().map(|place| (place, name(place, program))).collect_vec();
        let rows = states.iter().map(|state| row(state, &columns)).collect();
        let graphs = states.iter().filter_map(|state| Some(shapes?.graph(&state.graph))).collect();
        Table { places: columns.iter().map(|(_, name)| name).join(" "), rows, graphs }
    }

    pub fn states(
        &self,
        program: &Program,
        variables: &Variables,
        shapes: Option<&shapes::Reader>,
    ) -> Result<Vec<Rc<State>>, ReadError> {
        let column = |name| Ok((name, place(name, program, variables)?));
        let columns: Vec<(&str, Place)> =
            self.places.split_whitespace().map(column).try_collect()?;
        if let Some((name, _)) = columns.iter().duplicates_by(|(_, place)| place).next() {
            return Err(Damaged(format!("the place `{name}` is listed twice")));
        }
        let named = columns.iter().copied().collect();
        if self.graphs.len() != shapes.map_or(0, |_| self.rows.len()) {
            return Err(Damaged(
                "there must be a graph for each row with `shapes`, and none without".into(),
            ));
        }
        let state = |(index, row): (usize, &String)| {
            let state = read_row(row, &columns, &named, program);
            let mut state = state.map_err(|word| Damaged(format!("the state `{row}` {word}")))?;
            if let Some(shapes) = shapes {
                state.graph = shapes.graph(&self.graphs[index])?;
            }
            Ok(Rc::new(state))
        };
        self.rows.iter().enumerate().map(state).collect()
    }
}

pub fn name(Place { variable, index }: Place, program: &Program) -> String {
    let variable = &program[variable];
    match index {
        Some(index) => format!("{}[{index}]", variable.name),
        None if variable.is_array => format!("{}[]", variable.name),
        None => variable.name.clone(),
    }
}

pub fn place(text: &str, program: &Program, variables: &Variables) -> Result<Place, ReadError> {
    let (variable, index) = text.split_once('[').unwrap_or((text, ""));
    let index = index.strip_suffix(']').and_then(|index| index.parse().ok());
    let place = variables.get(variable).map(|&variable| Place { variable, index });
    let is_meant = |&place: &Place| {
        name(place, program) == text && (index.is_none() || program[place.variable].is_array)
    };
    place.filter(is_meant).ok_or_else(|| Mismatch(format!("the program has no place `{text}`")))
}

/// The state must be in the form that [`State::restricted`] gives.
fn row(state: &State, columns: &[(Place, String)]) -> String {
    let (mut text, mut names) = (String::new(), vec![""; state.symbol_count()]);
    for (place, name) in columns {
        let Some(value) = state.get(*place) else {
            text += " _";
            continue;
        };
        let _ = match (state.range(value), names[value.symbol.index()]) {
            ((low, high), _) if low == high => write!(text, " {low}"),
            ((low, high), "") => {
                names[value.symbol.index()] = name;
                write!(text, " {low}..{high}")
            }
            (_, first) => write!(text, " {first}{:+}", value.offset),
        };
    }
    for &(a, b, order) in state.orders() {
        let comparison = COMPARISONS.into_iter().find(|&comparison| Order::of(comparison) == order);
        let spell = |it: BinaryOperator| {
            format!(" {}{}{}", names[a.index()], it.symbol(), names[b.index()])
        };
        text.extend(comparison.map(spell));
    }
    text.trim_start().into()
}

/// An error is the rest of a sentence about the row.
fn read_row(
    row: &str,
    columns: &[(&str, Place)],
    named: &FxHashMap<&str, Place>,
    program: &Program,
) -> Result<State, String> {
    let (mut state, mut words) = (State::default(), row.split_whitespace());
    for &(name, place) in columns {
        let word = words.next().ok_or_else(|| format!("has no value for {name}"))?;
        if word != "_" {
            let value = read_value(word, &mut state, named);
            let ty = range::representation(program[place.variable].ty);
            let fits = |&value: &Linear| {
                ty.is_some_and(|ty| range::is_within(state.range(value), range::of_type(ty)))
            };
            let value = value
                .filter(fits)
                .ok_or_else(|| format!("has `{word}`, which is no value for {name}"))?;
            state.set(place, value);
        }
    }
    let order = |word| {
        read_order(word, &state, named)
            .ok_or_else(|| format!("has `{word}`, which is no order of two ranges"))
    };
    let orders: Vec<_> = words.map(order).try_collect()?;
    for (places, order) in orders {
        // An earlier `==` may have given a place another symbol.
        if let [Some(left), Some(right)] = places.map(|place| state.get(place)) {
            state.assume(left, right, order);
        }
    }
    Ok(state.restricted(|_| true))
}

fn number(text: &str) -> Option<Value> {
    text.parse::<Value>().ok().filter(|it| it.unsigned_abs() <= u64::MAX.into())
}

/// A number, or two with `..` between.
pub fn read_range(word: &str) -> Option<Range> {
    let (low, high) = match word.split_once('.') {
        Some((low, rest)) => (low, rest.strip_prefix('.')?),
        None => (word, word),
    };
    number(low).zip(number(high)).filter(|(low, high)| low <= high)
}

fn read_value(word: &str, state: &mut State, named: &FxHashMap<&str, Place>) -> Option<Linear> {
    if let Some(range) = read_range(word) {
        return Some(state.fresh(range));
    }
    let (first, offset) = word.split_at(word.rfind(['+', '-'])?);
    Some(state.shifted(state.get(*named.get(first)?)?, number(offset)?))
}

fn read_order(
    word: &str,
    state: &State,
    named: &FxHashMap<&str, Place>,
) -> Option<([Place; 2], Order)> {
    let sides =
        |comparison: BinaryOperator| Some((comparison, word.split_once(comparison.symbol())?));
    let (comparison, (left, right)) = COMPARISONS.into_iter().find_map(sides)?;
    let places = [*named.get(left)?, *named.get(right)?];
    let (left, right) = (state.get(places[0])?, state.get(places[1])?);
    let is_range = |value: Linear| value.offset == 0 && state.constant(value).is_none();
    (is_range(left) && is_range(right) && left != right).then(|| (places, Order::of(comparison)))
}
