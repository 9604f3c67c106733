//! Random integer programs.

use fastrand::Rng;

pub const TYPES: [&str; 11] = [
    "_Bool",
    "signed char",
    "unsigned char",
    "short",
    "unsigned short",
    "int",
    "unsigned",
    "long",
    "unsigned long",
    "long long",
    "unsigned long long",
];
pub const CONSTANTS: [&str; 14] = [
    "0",
    "1",
    "2",
    "3",
    "7",
    "-1",
    "-5",
    "100",
    "255",
    "256",
    "65535u",
    "0x7fffffff",
    "0x80000000",
    "0x123456789abLL",
];
pub const VARIABLES: [&str; 5] = ["a", "b", "c", "d", "e"];

pub struct Generator {
    pub random: Rng,
    /// Whether operators may overflow, divide by zero and shift too far.
    pub allows_undefined: bool,
}

impl Generator {
    /// Declares the variables, computed from `x` and `y`, and works on them.
    pub fn body(&mut self) -> String {
        let mut body = String::from("int cells[4] = {1, 2};\n");
        for (name, value) in VARIABLES.iter().zip(["x", "y", "x ^ y", "1", "0"]) {
            body += &format!("{} {name} = {value};\n", self.pick(&TYPES));
        }
        body + &self.block(2, 4)
    }

    fn block(&mut self, depth: u8, length: usize) -> String {
        (0..self.random.usize(1..=length)).map(|_| self.statement(depth)).collect()
    }

    fn statement(&mut self, depth: u8) -> String {
        let target = self.pick(&VARIABLES);
        match self.random.u8(if depth == 0 { 3..9 } else { 0..9 }) {
            0 => {
                let (then, otherwise) = (self.block(depth - 1, 2), self.block(depth - 1, 2));
                format!("if ({}) {{\n{then}}} else {{\n{otherwise}}}\n", self.expression(2))
            }
            1 | 2 => {
                let bound = self.pick(&["3", "5", "(x & 7)", "(y & 3)", "(x & 31)"]);
                let body = self.block(depth - 1, 2);
                format!("for (int i{depth} = 0; i{depth} < {bound}; i{depth}++) {{\n{body}}}\n")
            }
            3 => format!("cells[{target} & 3] = {};\n", self.expression(1)),
            4 => format!(
                "{target} {}= (unsigned long long) {};\n",
                self.pick(&["+", "-", "*", "^"]),
                self.expression(0)
            ),
            _ => format!("{target} = {};\n", self.expression(2)),
        }
    }

    pub fn expression(&mut self, depth: u8) -> String {
        self.expression_over(depth, &|this| match this.random.u8(..8) {
            0..=2 => format!("({})", this.pick(&CONSTANTS)),
            3 => format!("cells[{} & 3]", this.pick(&VARIABLES)),
            _ => this.pick(&VARIABLES).to_string(),
        })
    }

    /// An integer expression without side effects, whose innermost operands come from `leaf`.
    pub fn expression_over(&mut self, depth: u8, leaf: &dyn Fn(&mut Self) -> String) -> String {
        if depth == 0 {
            return leaf(self);
        }
        let [left, right] = [(); 2].map(|()| self.expression_over(depth - 1, leaf));
        let is_raw = self.allows_undefined && self.random.u8(..3) > 0;
        let safe_type = self.pick(&["unsigned", "unsigned long long", "signed char", "short"]);
        match self.random.u8(..12) {
            0..=3 if is_raw => {
                format!("({left} {} {right})", self.pick(&["+", "-", "*", "/", "%"]))
            }
            0..=2 => format!(
                "(({safe_type}) {left} {} ({safe_type}) {right})",
                self.pick(&["+", "-", "*"])
            ),
            3 => format!("({left} {} (({right} & 15) + 1))", self.pick(&["/", "%"])),
            4 if is_raw => format!("({left} {} ({right} & 63))", self.pick(&["<<", ">>"])),
            4 => format!("((unsigned) {left} << ({right} & 15))"),
            5 => format!("({left} >> ({right} & 7))"),
            6 | 7 => format!("({left} {} {right})", self.pick(&["&", "|", "^", "&&", "||"])),
            8 => format!("({left} {} {right})", self.pick(&["<", "<=", ">", ">=", "==", "!="])),
            9 => format!("({}{left})", self.pick(if is_raw { &["-", "+"] } else { &["~", "!"] })),
            10 => format!("({} ? {left} : {right})", self.expression_over(depth - 1, leaf)),
            _ => format!("(({}) {left})", self.pick(&TYPES)),
        }
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }
}

/// Compiles a program with gcc and gives what it prints.
pub fn run_with_gcc(source: &str, flag: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let (file, binary) = (folder.path().join("program.c"), folder.path().join("program"));
    std::fs::write(&file, source).unwrap();
    let mut gcc = std::process::Command::new("gcc");
    assert!(gcc.args(["-w", flag]).arg(file).arg("-o").arg(&binary).status().unwrap().success());
    String::from_utf8(std::process::Command::new(binary).output().unwrap().stdout).unwrap()
}
