//! Unique names for variables, inputs and loops. None depends on a line number.

use rustc_hash::{FxHashMap, FxHashSet};

/// Words that certificates use for themselves.
const RESERVED: [&str; 4] = ["true", "false", "forall", "exists"];

pub struct Names {
    taken: FxHashSet<String>,
    /// For each stem, the last number that was put after it.
    counts: FxHashMap<String, usize>,
}

impl Names {
    pub fn new() -> Names {
        Names {
            taken: RESERVED.map(String::from).into_iter().collect(),
            counts: FxHashMap::default(),
        }
    }

    /// The stem with the next free number from 1: `main.loop1`.
    pub fn numbered(&mut self, stem: &str) -> String {
        let stem = sanitised(stem);
        let count = self.counts.entry(stem.clone()).or_default();
        loop {
            *count += 1;
            let name = format!("{stem}{count}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    /// The first that is free of `x`, `x@f`, `x@f@2`, `x@f@3` and so on.
    pub fn variable(&mut self, name: &str, function: &str) -> String {
        let qualified = format!("{name}@{function}");
        let free = [name, &qualified]
            .map(sanitised)
            .into_iter()
            .find(|name| self.taken.insert(name.clone()));
        free.unwrap_or_else(|| {
            let stem = sanitised(&format!("{qualified}@"));
            self.counts.entry(stem.clone()).or_insert(1);
            self.numbered(&stem)
        })
    }
}

fn sanitised(text: &str) -> String {
    let is_allowed =
        |character: &char| character.is_ascii_alphanumeric() || "_$.@".contains(*character);
    let name: String =
        text.replace("->", ".").replace('[', ".").chars().filter(is_allowed).collect();
    let starts_well =
        name.starts_with(|first: char| first.is_ascii_alphabetic() || "_$".contains(first));
    if starts_well { name } else { format!("${name}") }
}
