//! Imports point one way, so that the checker depends on no search.

use std::path::{Path, PathBuf};

/// What each folder of `src` may use, besides itself.
const ALLOWED: [(&str, &[&str]); 10] = [
    ("algebra", &[]),
    ("program", &[]),
    ("frontend", &["program", "algebra"]),
    ("logic", &["program", "algebra"]),
    ("smt", &["program", "algebra", "logic"]),
    ("certificate", &["program", "algebra", "logic", "smt", "process"]),
    ("analysis", &["program", "algebra", "logic", "smt", "certificate"]),
    ("system", &["program", "algebra", "logic", "smt", "analysis"]),
    ("engine", &["program", "algebra", "logic", "smt", "certificate", "analysis", "system"]),
    ("portfolio", &["program", "logic", "smt", "certificate", "analysis", "engine", "process"]),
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
    let is_test = file.ends_with("tests.rs") || file.parent().unwrap().ends_with("tests");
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

/// The names that a file takes from the module that this path leads to.
fn names_after(path: &str, file: &Path) -> Vec<String> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let names = |rest: &str| {
        let end = if rest.starts_with('{') { rest.find(';') } else { rest.find(|c| !is_word(c)) };
        rest[..end.unwrap()].split(|c| !is_word(c)).map(String::from).collect::<Vec<_>>()
    };
    code(file).split(path).skip(1).flat_map(names).collect()
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap().to_str().unwrap().into()
}

#[test]
fn engine_holds_only_engines_and_none_imports_another() {
    let root = source_root().join("engine");
    let entries = std::fs::read_dir(&root).unwrap().map(|entry| entry.unwrap().path());
    let engines: Vec<PathBuf> = entries.filter(|path| stem(path) != "mod").collect();
    for engine in &engines {
        let files = if engine.is_dir() { sources(engine) } else { vec![engine.clone()] };
        let has_search =
            files.iter().any(|file| code(file).contains("pub fn search(search: &Search)"));
        assert!(has_search, "{} is no engine", engine.display());
        for file in files {
            let depth = file.strip_prefix(&root).unwrap().iter().count();
            let up = "super::".repeat(depth - usize::from(stem(&file) == "mod"));
            let used = [names_after("engine::", &file), names_after(&up, &file)].concat();
            for other in engines.iter().filter(|other| *other != engine) {
                assert!(!used.contains(&stem(other)), "{} uses {}", file.display(), stem(other));
            }
        }
    }
}

#[test]
fn the_files_of_acceleration_form_no_circle() {
    let files = sources(&source_root().join("engine/acceleration"));
    let mut imports = petgraph::graphmap::DiGraphMap::<&Path, ()>::new();
    for file in &files {
        let used = names_after("super::", file);
        imports
            .extend(files.iter().filter(|to| used.contains(&stem(to))).map(|to| (&**file, &**to)));
    }
    assert!(imports.edge_count() > 0);
    petgraph::algo::toposort(&imports, None).unwrap();
}

#[test]
fn only_smt_names_a_solver() {
    let outside = sources(&source_root())
        .into_iter()
        .filter(|file| !file.starts_with(source_root().join("smt")));
    for file in outside {
        assert!(
            !["z3::", "z3_sys", "cadical::"].iter().any(|name| code(&file).contains(name)),
            "{}",
            file.display()
        );
    }
}
