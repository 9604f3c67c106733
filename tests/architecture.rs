//! Imports point one way, so that the checker depends on no search.

use std::path::{Path, PathBuf};

/// What each folder of `src` may use, besides itself.
const ALLOWED: [(&str, &[&str]); 9] = [
    ("algebra", &[]),
    ("program", &[]),
    ("frontend", &["program", "algebra"]),
    ("logic", &["program", "algebra"]),
    ("smt", &["program", "algebra", "logic"]),
    ("certificate", &["program", "algebra", "logic", "smt", "process"]),
    ("system", &["program", "algebra", "logic", "smt"]),
    ("engine", &["program", "algebra", "logic", "smt", "certificate", "system"]),
    ("portfolio", &["program", "logic", "smt", "certificate", "engine", "process"]),
];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let nested = entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    nested.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// A file without its comments and its unit tests.
fn code(file: &Path) -> String {
    let text = std::fs::read_to_string(file).unwrap();
    let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let is_test = file.ends_with("tests.rs");
    product.lines().filter(|line| !is_test && !line.trim_start().starts_with("//")).collect()
}

fn source_root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

#[test]
fn each_module_imports_only_what_it_may() {
    for (module, allowed) in ALLOWED {
        for file in sources(&source_root().join(module)) {
            for path in code(&file).split("crate::").skip(1) {
                let used = path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
                assert!(
                    used == module || allowed.contains(&used),
                    "{} uses crate::{used}",
                    file.display()
                );
            }
        }
    }
}

#[test]
fn only_smt_names_z3() {
    let outside = sources(&source_root())
        .into_iter()
        .filter(|file| !file.starts_with(source_root().join("smt")));
    for file in outside {
        assert!(
            !code(&file).contains("z3::") && !code(&file).contains("z3_sys"),
            "{}",
            file.display()
        );
    }
}
