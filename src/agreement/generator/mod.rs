//! Writes small random C programs that have no undefined or unspecified behaviour.
//!
//! A program is a function `test(x, y)` that passes values to `mix`, which adds them to a checksum.
//! Each uses only a few [`Feature`]s (swarm testing). Types, globals and further functions are
//! written when a statement first needs them.
//!
//! All statements keep these rules, which is why they can be combined freely:
//!
//! - Every variable in scope is fully initialised, and every pointer in it can be followed.
//! - A pointer points only to what lives at least as long as it does. See [`Type::Pointer`].
//! - A union always holds the same member. See [`types::Record`].
//! - Expressions have no side effects, so their order does not matter. Calls are statements,
//!   but for those of [`representations`].
//!
//! To add a construct, write a method that emits it, and list it in [`features`].
//!
//! The exceptions are programs of another [`Theme`], which may have one error or some leaks.

/// Adds a formatted line to the function that is being written.
macro_rules! emit {
    ($generator:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $generator.function.lines.push(line);
    }};
}

mod control;
mod copies;
mod faults;
mod features;
mod functions;
mod heap;
mod initialisers;
mod ownership;
mod pointers;
mod representations;
mod scope;
mod statements;
mod types;
mod unions;
mod values;

use fastrand::Rng;

pub use faults::{FAULTS, PLANTED};
use features::Feature;
use scope::Place;
use types::Type;

/// What every program may use. It has no directives, which spares the front end a run of gcc.
pub const PRELUDE: &str = "\
typedef __typeof__(sizeof 0) size_t;
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *);
void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t), exit(int);
char *strcpy(char *, const char *), *strcat(char *, const char *), *strdup(const char *);
size_t strlen(const char *);
int memcmp(const void *, const void *, size_t), abs(int), printf(const char *, ...);
static unsigned long long checksum;
static void mix(unsigned long long value) { checksum = checksum * 1000003 + value + 1; }
";

/// How many statements a program may nest inside those that show its features.
const NESTED_STATEMENTS: usize = 5;

/// It starts the lines that name a variable for LeakSanitizer, and that farreach is not given.
pub const ROOT: &str = "ROOT";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theme {
    /// Any features, and no error.
    Plain,
    /// The same, with this one of [`FAULTS`] somewhere.
    Planted(usize),
    /// See [`ownership`].
    HeapGraph,
}

/// A program without the [`PRELUDE`] and without `main`.
pub struct Source {
    pub text: String,
    /// The identifiers that it declares.
    pub names: Vec<String>,
    pub features: Vec<Feature>,
}

struct Generator {
    random: Rng,
    theme: Theme,
    /// Whether to write the errors of the theme. No random choice depends on it.
    is_faulty: bool,
    /// The code that is still to be planted.
    unplanted: Option<&'static str>,
    static_owners: Vec<String>,
    features: Vec<Feature>,
    names: Vec<String>,
    /// The lines at file scope so far.
    file: Vec<String>,
    records: Vec<Type>,
    enumerators: Vec<String>,
    globals: Vec<Place>,
    function: Function,
    /// Whether expressions have to be constant, as in the initialiser of a global.
    is_constant: bool,
    statements_left: usize,
}

/// The function that is being written.
#[derive(Default)]
struct Function {
    lines: Vec<String>,
    locals: Vec<Place>,
    /// The local pointers that own a tree.
    owners: Vec<String>,
    /// Integers that may be read and not written: inputs, and what bounds a loop or a recursion.
    counters: Vec<String>,
    /// The depth of the current block. See [`Place::depth`].
    depth: usize,
}

pub fn generate(mut random: Rng, theme: Theme, is_faulty: bool) -> Source {
    let mut generator = Generator {
        features: features::choose(&mut random, theme),
        random,
        theme,
        is_faulty,
        unplanted: if let Theme::Planted(fault) = theme { Some(FAULTS[fault].1) } else { None },
        static_owners: Vec::new(),
        names: vec!["test".into()],
        file: Vec::new(),
        records: Vec::new(),
        enumerators: Vec::new(),
        globals: Vec::new(),
        function: Function::default(),
        is_constant: false,
        statements_left: NESTED_STATEMENTS,
    };
    generator.define("static void test(int x, int y)", &["x", "y"], |this| {
        if theme == Theme::HeapGraph {
            return this.heap_graph();
        }
        this.scoped(|this| {
            this.declaration();
            this.feature_statements().into_iter().for_each(|statement| statement(this));
            this.plant();
        });
        this.globals.clone().iter().for_each(|global| this.observe(global));
    });
    Source { text: indented(&generator.file), names: generator.names, features: generator.features }
}

fn indented(lines: &[String]) -> String {
    let (mut text, mut level) = (String::new(), 0);
    for line in lines {
        level -= usize::from(line.starts_with('}'));
        text += &format!("{}{line}\n", "  ".repeat(level));
        level += usize::from(line.ends_with('{'));
    }
    text
}

impl Generator {
    /// A new identifier.
    fn name(&mut self, prefix: &str) -> String {
        let name = format!("{prefix}{}", self.names.len());
        self.names.push(name.clone());
        name
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.random.u8(..count) == 0
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    /// Whether to use a feature here: half of the time, if the program has it.
    fn uses(&mut self, feature: Feature) -> bool {
        self.features.contains(&feature) && self.random.bool()
    }
}
