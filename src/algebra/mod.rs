//! Exact numbers, intervals, polynomials and linear algebra.

mod ideal;
mod interval;
pub mod linear;
mod polynomial;

pub use dashu_int::IBig as Integer;
pub use dashu_ratio::RBig as Rational;
pub use ideal::Ideal;
pub use interval::Interval;
pub use polynomial::{Monomial, Polynomial};

/// The greatest common divisor, which is never negative.
pub fn gcd(a: &Integer, b: &Integer) -> Integer {
    if a.is_zero() && b.is_zero() { Integer::ZERO } else { dashu_base::Gcd::gcd(a, b).into() }
}

/// The least common multiple of two positive numbers.
pub fn lcm(a: &Integer, b: &Integer) -> Integer {
    a / gcd(a, b) * b
}

/// The quotient and the non-negative remainder. Dividing by zero leaves all as the remainder.
pub fn divide_euclid(dividend: &Integer, divisor: &Integer) -> (Integer, Integer) {
    if divisor.is_zero() {
        return (Integer::ZERO, dividend.clone());
    }
    let (quotient, remainder) = dashu_base::DivRemEuclid::div_rem_euclid(dividend, divisor);
    (quotient, remainder.into())
}

pub fn power_of_two(exponent: usize) -> Integer {
    Integer::ONE << exponent
}

/// The `k` for which the number is 2^k.
pub fn exact_log2(number: &Integer) -> Option<usize> {
    number.trailing_zeros().filter(|&zeros| *number == power_of_two(zeros))
}
