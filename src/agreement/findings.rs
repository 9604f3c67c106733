//! What gcc's sanitizers find in programs that may have an error or a leak.
//!
//! LeakSanitizer takes any word on the stack for a pointer, and so misses leaks. Here it is kept from
//! the stack, and is given the variables that the program has named with `ROOT` and are in scope.

use std::process::Command;

use super::case::Case;
use super::native;

const HEADER: &str = r#"
void __lsan_register_root_region(const void *, size_t), _exit(int);
int __lsan_do_recoverable_leak_check(void), dprintf(int, const char *, ...);
size_t __sanitizer_get_current_allocated_bytes(void);
static struct { const void *start; size_t size; } roots[999];
static size_t root_count, allocated_before;
static void forget_roots(size_t *count) { root_count = *count; }
#define ROOT_AT(pointer, count) \
  roots[root_count].start = pointer, roots[root_count++].size = count * sizeof *pointer
#define ROOT(variable) \
  __attribute__((cleanup(forget_roots))) size_t before_##variable = root_count; ROOT_AT(&variable, 1)
static void finish(int status) {
  int is_left = __sanitizer_get_current_allocated_bytes() != allocated_before;
  for (int i = 0; i < root_count; i++) __lsan_register_root_region(roots[i].start, roots[i].size);
  if (is_left && !__lsan_do_recoverable_leak_check()) dprintf(2, "a block is left\n");
  dprintf(2, "finished\n");
  _exit(status);
}
#define exit finish
"#;

/// Gives each program a process of its own, and what it prints a first line.
const DRIVER: &str = r#"
int fork(void), wait(int *), alarm(int);
int main(void) {
  // The first printing allocates a buffer for good.
  printf("\n");
  for (int i = 0; i < sizeof cases / sizeof *cases; i++) {
    dprintf(2, "next case\n");
    if (fork() == 0) {
      alarm(60);
      allocated_before = __sanitizer_get_current_allocated_bytes();
      cases[i].test(cases[i].x, cases[i].y);
      finish(0);
    }
    wait(0);
  }
  _exit(0);
}
"#;

/// What a program may print, and the subproperty that it has then violated. The first match counts.
const MESSAGES: [(&str, Option<&str>); 16] = [
    ("detected memory leaks", Some("valid-memtrack")),
    ("a block is left", Some("valid-memcleanup")),
    ("finished", None),
    ("attempting double-free", Some("valid-free")),
    ("attempting free", Some("valid-free")),
    ("param-overlap", Some("def-behavior")),
    ("AddressSanitizer", Some("valid-deref")),
    ("out of bounds for type", Some("valid-deref")),
    ("null pointer", Some("valid-deref")),
    ("insufficient space", Some("valid-deref")),
    ("cannot be represented in type", Some("no-overflow")),
    ("left shift of negative value", Some("no-overflow")),
    ("division by zero", Some("def-behavior")),
    ("shift exponent", Some("def-behavior")),
    ("outside the range of representable values", Some("def-behavior")),
    ("variable length array bound", Some("def-behavior")),
];

/// The subproperty that the run of a case violates, if any.
#[derive(Clone, Copy)]
pub struct Finding(Option<&'static str>);

impl Finding {
    /// What `--check all` has to report.
    pub fn under_all(self) -> Option<&'static str> {
        self.0.filter(|&name| name != "valid-memcleanup")
    }

    /// What `valid-memcleanup` has to report.
    pub fn under_memcleanup(self) -> Option<&'static str> {
        self.0.filter(|name| name.starts_with("valid-mem")).and(Some("valid-memcleanup"))
    }
}

/// The cases all have one data model.
pub fn findings(cases: &[Case]) -> Vec<Finding> {
    let folder = tempfile::tempdir().unwrap();
    let binary = folder.path().join("cases");
    native::compile(cases, [HEADER, DRIVER], &["-fsanitize=shift-base"], &binary).unwrap();
    let mut command = Command::new(binary);
    command.env("ASAN_OPTIONS", "symbolize=0:detect_stack_use_after_return=1");
    let output = command.env("LSAN_OPTIONS", "use_stacks=0:use_registers=0").output().unwrap();
    let printed = String::from_utf8_lossy(&output.stderr);
    let finding = |report: &str| {
        let known = MESSAGES.iter().find(|(message, _)| report.contains(message));
        Finding(known.unwrap_or_else(|| panic!("an unknown report: {report}")).1)
    };
    let findings: Vec<Finding> = printed.split("next case\n").skip(1).map(finding).collect();
    assert_eq!(findings.len(), cases.len(), "{printed}");
    findings
}
