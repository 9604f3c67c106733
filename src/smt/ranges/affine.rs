//! Affine arithmetic, which keeps the relations between values that ranges lose.
//!
//! ```c
//! y = x - 0.75 * x;  // for x in [0, 4], ranges give [-3, 4], and forms give [0, 1] and a little more
//! ```
//!
//! Each finite node gets a [`Form`]: a linear function of its operands' forms, and a new noise symbol
//! for the rest, which is its rounding error and what is not linear. For each model in the region,
//! some values of the symbols give every node its value.

use super::form::Form;
use super::graph::{Graph, Node};
use super::operation::Operation;
use super::range::{Range, place_of_number};
use super::region::Region;
use super::simplex;
use crate::logic::FloatOperator;
use crate::program::{BinaryOperator, Type, UnaryOperator};

/// The forms of a long sum grow with each addition. Past this many terms in all, nodes get new ones.
const MOST_TERMS: usize = 1 << 21;

/// Narrows the ranges to those of the forms. It gives forms that are not negative in any model, or
/// `None` if there is no model.
pub fn narrow(graph: &Graph, region: &mut Region) -> Option<Vec<Form>> {
    let mut forms: Vec<Option<Form>> = Vec::with_capacity(graph.nodes.len());
    let (mut constraints, mut terms) = (Vec::new(), 0);
    for (id, node) in graph.nodes.iter().enumerate() {
        region.update(graph, id)?;
        if let Some(difference) = difference(node, region, &forms) {
            match (difference.bounds(), region.ranges[id]) {
                (Some([low, _]), _) if low > 0.0 => region.imply(id, Range::TRUE)?,
                (Some([_, high]), _) if high < 0.0 => region.imply(id, Range::FALSE)?,
                (_, Range::TRUE) => constraints.push(difference),
                (_, Range::FALSE) => constraints.push(Form::default().plus(-1.0, &difference)),
                _ => {}
            }
        }
        let Some([least, most]) = region.ranges[id].finite(node.ty) else {
            forms.push(None);
            continue;
        };
        let mut form = Form::between([least, most]);
        if let Some(linear) = linearise(graph, node, &form, region, &forms)
            && let Some([low, high]) = linear.bounds()
        {
            let places = [low, high].map(|bound| place_of_number(node.ty, bound));
            region.imply(id, Range::new(places[0], places[1])?)?;
            if region.is_restricted[id] {
                constraints.extend(
                    quotient_bounds(node, [least, most], region, &forms).into_iter().flatten(),
                );
                constraints
                    .extend((low < least).then(|| Form::near(-least, 0.0).plus(1.0, &linear)));
                constraints
                    .extend((high > most).then(|| Form::near(most, 0.0).plus(-1.0, &linear)));
            }
            if linear.error < form.error && terms < MOST_TERMS {
                terms += linear.terms.len();
                form = linear;
            }
        }
        forms.push(Some(form.with_symbol(id)));
    }
    let weighted = simplex::conflict(&constraints).into_iter().flatten().zip(&constraints);
    let sum = weighted
        .filter(|(weight, _)| *weight > 0.0)
        .fold(Form::default(), |sum, (weight, form)| sum.plus(weight, form));
    sum.bounds().is_none_or(|[_, high]| high >= 0.0).then_some(constraints)
}

/// For `a < b` and `a <= b`, the form of `b - a`. Ranges can take in a comparison with a constant.
fn difference(node: &Node, region: &Region, forms: &[Option<Form>]) -> Option<Form> {
    match node.operation {
        _ if node.operands.iter().any(|&operand| region.ranges[operand].is_point()) => return None,
        Operation::AtMost => {}
        Operation::Float(FloatOperator::Binary(operator, _)) if operator.is_comparison() => {}
        _ => return None,
    }
    Some(forms[node.operands[1]].as_ref()?.plus(-1.0, forms[node.operands[0]].as_ref()?))
}

/// `least <= a / b <= most` is linear once it is multiplied by a divisor whose sign is known.
fn quotient_bounds(
    node: &Node,
    [least, most]: [f64; 2],
    region: &Region,
    forms: &[Option<Form>],
) -> Option<[Form; 2]> {
    let Operation::Float(FloatOperator::Binary(BinaryOperator::Divide, _)) = node.operation else {
        return None;
    };
    let (a, b) = (forms[node.operands[0]].as_ref()?, forms[node.operands[1]].as_ref()?);
    let sign = match region.ranges[node.operands[1]] {
        Range { low: 0.., .. } => 1.0,
        Range { high: ..0, .. } => -1.0,
        _ => return None,
    };
    let excess = |bound: f64, side: f64| {
        let exact = bound - side * rounding_error(node.ty, bound.abs());
        Form::default().plus(sign * side, &a.plus(-exact, b))
    };
    Some([excess(least, 1.0), excess(most, -1.0)])
}

/// The node's value in terms of its operands' forms. `result` is its range.
fn linearise(
    graph: &Graph,
    node: &Node,
    result: &Form,
    region: &Region,
    forms: &[Option<Form>],
) -> Option<Form> {
    use BinaryOperator::{Add, Divide, Multiply, Subtract};
    use FloatOperator::{Binary, Convert, Unary};
    let range = |index: usize| region.ranges[node.operands[index]];
    let ends = |index: usize| range(index).finite(graph.nodes[node.operands[index]].ty);
    let spread = |index: usize| ends(index).map(Form::between).map(|it| (it.center, it.error));
    let rounding = rounding_error(node.ty, result.center.abs() + result.error);
    // The result before it is rounded is `q ± rq`.
    let (q, rq) = (result.center, result.error + rounding);
    // A slope for each operand, and the rest as a center and a radius.
    let (slopes, center, radius): (&[f64], f64, f64) = match node.operation {
        Operation::Choice if range(0) == Range::TRUE => return forms[node.operands[1]].clone(),
        Operation::Choice if range(0) == Range::FALSE => return forms[node.operands[2]].clone(),
        Operation::Add | Operation::Float(Binary(Add, _)) => (&[1.0, 1.0], 0.0, 0.0),
        Operation::Float(Binary(Subtract, _)) => (&[1.0, -1.0], 0.0, 0.0),
        Operation::Float(Unary(UnaryOperator::Negate, _)) => (&[-1.0], 0.0, 0.0),
        Operation::Float(Unary(UnaryOperator::Absolute, _)) if range(0).low >= 0 => {
            (&[1.0], 0.0, 0.0)
        }
        Operation::Float(Unary(UnaryOperator::Absolute, _)) if range(0).high < 0 => {
            (&[-1.0], 0.0, 0.0)
        }
        Operation::Multiply | Operation::Float(Binary(Multiply, _)) => {
            let ((a, ra), (b, rb)) = (spread(0)?, spread(1)?);
            (&[b, a], -a * b, ra * rb)
        }
        // These two solve the rule for products for one of its factors.
        Operation::Float(Binary(Divide, _)) => {
            let (b, rb) = spread(1)?;
            (&[1.0 / b, -q / b], q, rq * (rb / b.abs()))
        }
        Operation::Float(Unary(UnaryOperator::SquareRoot, _)) => {
            (&[0.5 / q], q / 2.0, rq * (rq / q.abs()) / 2.0)
        }
        Operation::Float(Convert(..)) if node.ty.is_float() => (&[1.0], 0.0, 0.0),
        Operation::Float(Convert(from, to)) => {
            let converts = Operation::Float(FloatOperator::Converts(from, to));
            converts.image([range(0)].into_iter(), false).filter(|&it| it == Range::TRUE)?;
            match ends(0)? {
                [low, _] if low >= 0.0 => (&[1.0], -0.5, 0.5),
                [_, high] if high <= 0.0 => (&[1.0], 0.5, 0.5),
                _ => (&[1.0], 0.0, 1.0),
            }
        }
        Operation::Quotient if range(1).is_point() && range(1).low > 0 => {
            (&[1.0 / range(1).low as f64], -0.5, 0.5)
        }
        Operation::Modulo => {
            let quotient = Operation::Quotient.image([range(0), range(1)].into_iter(), false)?;
            (&[1.0, -(quotient.is_point().then_some(quotient.low)? as f64)], 0.0, 0.0)
        }
        _ => return None,
    };
    let mut parts = slopes.iter().zip(&node.operands);
    parts.try_fold(Form::near(center, radius + rounding), |sum, (&slope, &operand)| {
        Some(sum.plus(slope, forms[operand].as_ref()?))
    })
}

/// Half the distance between the floats of this size, or more.
fn rounding_error(ty: Type, size: f64) -> f64 {
    let power_of_two = f64::from_bits(size.to_bits() & f64::INFINITY.to_bits());
    match ty {
        Type::Float => power_of_two.max(f32::MIN_POSITIVE.into()) * f64::from(f32::EPSILON) / 2.0,
        Type::Double => power_of_two * f64::EPSILON / 2.0,
        _ => 0.0,
    }
}
