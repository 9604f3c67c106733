//! Random terms have the same value under gcc, with its sanitiser on, as in a model.

use std::fmt::Write;
use std::process::Command;

use fastrand::Rng;

use super::*;
use crate::logic::{Domain, Model};
use crate::program::Type;

const VARIABLES: [(&str, &str, IntegerType); 5] = [
    ("c", "unsigned char", IntegerType { bits: 8, signed: false }),
    ("i", "int", INT),
    ("u", "unsigned", IntegerType { bits: 32, signed: false }),
    ("l", "long long", LONG_LONG),
    ("w", "unsigned long long", IntegerType { bits: 64, signed: false }),
];

fn symbol(name: &str, ty: IntegerType) -> Term {
    Term::symbol(name, Domain::of_type(Type::Machine(ty)))
}

fn writer(data_model: DataModel) -> Writer {
    let code = |(name, _, ty)| (symbol(name, ty), Code::variable(name.to_string(), ty));
    Writer { symbols: VARIABLES.into_iter().map(code).collect(), data_model }
}

fn random_number(random: &mut Rng, depth: u32) -> Term {
    let constant =
        Term::number(random.choice([2, 3, 10, 256, 1 << 32, (1_i64 << 40) + 1]).unwrap());
    if depth == 0 {
        let (name, _, ty) = VARIABLES[random.usize(..VARIABLES.len())];
        return if random.u8(..5) == 0 { constant } else { symbol(name, ty) };
    }
    let [a, b] = [(); 2].map(|()| {
        let lower = random.u32(..depth);
        random_number(random, lower)
    });
    match random.u8(..8) {
        0 => a + b,
        1 => a - b,
        2 => a * b,
        3 => a.modulo(constant),
        4 => a.quotient(constant),
        5 => a.bitwise(BitOperator::Xor, b),
        6 => a.less_than(b).choose(a, b),
        _ => constant - a,
    }
}

/// Values near the ends of the variables' types, and their declarations.
fn extreme_point(random: &mut Rng) -> (Model, String) {
    let (mut model, mut block) = (Model::default(), String::new());
    for (name, c_type, ty) in VARIABLES {
        let value = random.choice([ty.min(), ty.max(), ty.min() / 7, 0.into(), 5.into()]).unwrap();
        let bits = crate::algebra::divide_euclid(&value, &power_of_two(64)).1;
        write!(block, "volatile {c_type} {name} = {bits}ULL; ").unwrap();
        model.set(symbol(name, ty), Term::number(value));
    }
    (model, block)
}

/// A line that returns from `main` if the condition holds.
fn failing_if(declarations: &str, differs: &str) -> String {
    format!("{{ {declarations} if ({differs}) return __builtin_printf(\"line %d\", __LINE__); }}\n")
}

/// A case that fails if the term's C differs from its value at some extreme point.
fn random_case(random: &mut Rng, writer: &Writer) -> Option<String> {
    let term = random_number(random, 3);
    let (model, block) = extreme_point(random);
    let expected = Code::constant(&model.integer(term))?.text;
    let (text, sign) = (writer.number(term)?.text, model.integer(term) < Integer::ZERO);
    Some(failing_if(&block, &format!("{text} != {expected} || ({text} < 0) != {}", u8::from(sign))))
}

#[test]
fn numbers_are_exact_and_defined() {
    let mut random = Rng::with_seed(7);
    let writers = [writer(DataModel::Ilp32), writer(DataModel::Lp64)];
    let cases = (0..500).filter_map(|turn| random_case(&mut random, &writers[turn % 2]));
    let cases: Vec<String> = cases.collect();
    assert!(cases.len() > 250, "only {} terms had C", cases.len());
    assert_pass(&cases);
}

fn assert_pass(cases: &[String]) {
    let folder = tempfile::tempdir().unwrap();
    let source = format!("int main(void) {{ {} return 0; }}", cases.concat());
    std::fs::write(folder.path().join("cases.c"), source).unwrap();
    let script = "gcc -w -fsanitize=undefined -fno-sanitize-recover cases.c && ./a.out";
    let output = Command::new("sh").args(["-c", script]).current_dir(&folder).output().unwrap();
    let said = String::from_utf8_lossy(&output.stdout);
    let failed = said.strip_prefix("line ").map(|line| &cases[line.parse::<usize>().unwrap() - 1]);
    assert!(output.status.success(), "{failed:?} {}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn an_inequality_too_wide_for_any_type_is_still_exact() {
    let [_, i, _, l, w] = VARIABLES.map(|(name, _, ty)| symbol(name, ty));
    let (writer, mut random) = (writer(DataModel::Ilp32), Rng::with_seed(3));
    let formulas = [(l + i).at_least(w), (l * 2).less_than(w - i), l.greater_than(w + 2)];
    let case = |&formula: &Term| {
        let (model, block) = extreme_point(&mut random);
        let (text, expected) =
            (writer.formula(formula).unwrap(), u8::from(model.satisfies(formula)));
        failing_if(&block, &format!("({text}) != {expected}"))
    };
    assert_pass(&formulas.iter().cycle().take(150).map(case).collect_vec());
}
