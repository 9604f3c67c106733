//! The command line: its verdict lines, exit statuses, inputs and output folder.

use serde_json::json;

use crate::common::{Folder, Output, PRELUDE};

const BUG: &str = "int main(void) {\n  if (__VERIFIER_nondet_int() == 42)\n    reach_error();\n}\n";
const SAFE: &str = "int main(void) {\n  if (__VERIFIER_nondet_uchar() > 300) reach_error();\n}\n";
const UNREACH_CALL: &str = "CHECK( init(main()), LTL(G ! call(reach_error())) )\n";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("bug.c", format!("{PRELUDE}{BUG}"));
    folder.write("safe.c", format!("{PRELUDE}{SAFE}"));
    folder
}

fn files_in(folder: &Folder) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path().join("output")).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[track_caller]
fn assert_ends(output: &Output, status: i32, last_line: &str) {
    assert_eq!(
        (output.status, output.stdout.lines().last()),
        (Some(status), Some(last_line)),
        "{output}"
    );
}

#[track_caller]
fn assert_refused(output: &Output, cause: &str) {
    assert_eq!((output.status, output.stdout.as_str()), (Some(2), ""), "{output}");
    assert!(output.stderr.starts_with("error: ") && output.stderr.contains(cause), "{output}");
}

#[test]
fn each_verdict_has_its_line_status_and_files() {
    let folder = folder();
    let output = folder.farreach(&["bug.c", "--report", "--sarif", "--dump-cfg", "--dump-system"]);
    assert_ends(&output, 10, "Verdict: false(unreach-call)");
    assert_eq!(output.stderr, "", "nothing live is shown in a pipe");
    let all = "certificate.yml cfg.dot harness.c report.html report.sarif system.txt witness.yml";
    assert_eq!(files_in(&folder).join(" "), all);

    folder.write("output/notes.txt", "a user's own file");
    assert_ends(&folder.farreach(&["safe.c"]), 0, "Verdict: true");
    assert_eq!(files_in(&folder), ["certificate.yml", "notes.txt", "witness.yml"]);

    folder.write("race.prp", "CHECK( init(main()), LTL(G ! data-race) )\n");
    let output = folder.farreach(&["bug.c", "--spec", "race.prp"]);
    assert!(output.status == Some(20) && output.stdout.contains("data-race"), "{output}");
    assert_eq!(files_in(&folder), ["notes.txt"]);
}

#[test]
fn check_chooses_the_question() {
    let folder = folder();
    let twice = "#include <stdlib.h>\nint main(void) {\n  char *p = malloc(3);\n  free(p);\n  free(p);\n}\n";
    folder.write("twice.c", twice);
    for list in ["memory", "undefined", "leaks,memory", "all"] {
        let output = folder.farreach(&["twice.c", "--check", list]);
        assert_ends(&output, 10, "Verdict: false(valid-free)");
        let again = |list| {
            folder.farreach(&["check", "twice.c", "output/certificate.yml", "--check", list])
        };
        assert_eq!((again(list).status, again("overflow").status), (Some(0), Some(1)));
    }
    assert_ends(&folder.farreach(&["twice.c", "--check", "assertions"]), 0, "Verdict: true");
    assert_ends(&folder.farreach(&["bug.c", "--check", "undefined,leaks"]), 0, "Verdict: true");

    let json = |arguments: &[&str]| -> serde_json::Value {
        serde_json::from_str(&folder.farreach(&[arguments, &["--json"]].concat()).stdout).unwrap()
    };
    let report = json(&["twice.c", "--check", "memory"]);
    assert_eq!(report["violated"], "valid-free");
    assert_eq!(report["violation"]["events"][1]["place"]["line"], 4);
    let report = json(&["twice.c"]);
    assert_eq!(report["undefined_behaviour"]["place"]["line"], 5);
    assert_eq!(report["unchecked"][0], "memory");

    assert_refused(&folder.farreach(&["bug.c", "--check", "memory,termination"]), "termination");
    assert_refused(&folder.farreach(&["bug.c", "--check", "races"]), "races");
    assert_refused(&folder.farreach(&["bug.c", "--check=memory", "--spec=termination"]), "--spec");
}

#[test]
fn a_failed_run_leaves_no_earlier_verdict() {
    let folder = folder();
    folder.farreach(&["bug.c"]);
    assert_refused(&folder.farreach(&["missing.c"]), "missing.c");
    assert!(files_in(&folder).is_empty());
}

#[test]
fn ideal_and_universal_verdicts_have_only_a_certificate() {
    let folder = folder();
    let output = folder.farreach(&["bug.c", "--arithmetic", "ideal"]);
    assert!(output.verdict() == "false" && output.stdout.contains("ideal numbers"), "{output}");
    assert_eq!(files_in(&folder), ["certificate.yml"]);

    folder.write("f.c", format!("{PRELUDE}void f(int x) {{ if (x > 5) reach_error(); }}"));
    let output = folder.farreach(&["f.c", "--universal", "--entry", "f"]);
    assert!(output.verdict() == "false" && output.stdout.contains("every choice"), "{output}");
    assert_eq!(files_in(&folder), ["certificate.yml"]);
}

#[test]
fn check_has_a_status_for_each_judgement() {
    let folder = folder();
    folder.farreach(&["bug.c"]);
    let check = |file, certificate| folder.farreach(&["check", file, certificate]);
    let valid = "Certificate: valid (it proves false(unreach-call))";
    assert_ends(&check("bug.c", "output/certificate.yml"), 0, valid);

    folder.write("moved.c", format!("// A comment changes the hash.\n{PRELUDE}{BUG}"));
    let output = check("moved.c", "output/certificate.yml");
    assert!(output.status == Some(0) && output.stderr.starts_with("warning:"), "{output}");

    let output = check("safe.c", "output/certificate.yml");
    assert!(output.status == Some(1) && output.stdout.contains("fails"), "{output}");

    for damaged in ["", "proof: [", "format_version: 1\nproof: 7\n", "\u{0}\u{1}"] {
        folder.write("damaged.yml", damaged);
        assert_refused(&check("bug.c", "damaged.yml"), "damaged.yml");
    }
}

#[test]
fn a_task_gives_the_source_the_property_and_the_data_model() {
    let folder = folder();
    std::fs::create_dir(folder.path().join("tâche 1")).unwrap();
    let source = "int main(void) { if (sizeof(long) == 4) reach_error(); }";
    folder.write("tâche 1/a b.c", format!("{PRELUDE}{source}"));
    folder.write("tâche 1/reach.prp", UNREACH_CALL);
    folder.write("tâche 1/end.prp", "CHECK( init(main()), LTL(F end) )");
    let task = "input_files: ['a b.c']\noptions: {language: C, data_model: ILP32}\n\
                properties: [{property_file: end.prp}, {property_file: reach.prp}]\n";
    folder.write("tâche 1/task.yml", task);
    let verdict = |more: &[&str]| {
        folder.farreach(&[&["tâche 1/task.yml"], more].concat()).verdict().to_string()
    };
    assert_eq!(verdict(&[]), "false");
    assert_eq!(verdict(&["--data-model", "LP64"]), "true");
    assert_eq!(verdict(&["--spec", "tâche 1/end.prp"]), "true");
}

#[test]
fn a_task_may_name_its_source_by_a_pattern() {
    let folder = folder();
    std::fs::create_dir(folder.path().join("set [1]")).unwrap();
    for name in ["first.c", ".hidden.c", "other.i", "a[0].i"] {
        folder.write(&format!("set [1]/{name}"), format!("{PRELUDE}{BUG}"));
    }
    let run = |files: &str| {
        folder.write("set [1]/task.yml", format!("input_files: {files}\n"));
        folder.farreach(&["set [1]/task.yml"])
    };
    for files in ["'*.c'", "['f?rst.[ch]', '*.c']", "'a[0].i'", "'../b*.c'"] {
        assert_ends(&run(files), 10, "Verdict: false(unreach-call)");
    }
    assert_refused(&run("'*.i'"), "`main` is defined twice");
    assert_refused(&run("'*.h'"), "task.yml: no file matches `*.h`");
    assert_refused(&run("'[a.c'"), "task.yml: `[a.c` is not a pattern");
}

#[test]
fn tasks_properties_and_certificates_may_have_any_common_encoding() {
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let folder = folder();
    for encode in encodings {
        folder.write("p.prp", encode(UNREACH_CALL));
        folder.write(
            "t.yml",
            encode("# é\ninput_files: bug.c\nproperties:\n- property_file: p.prp\n"),
        );
        assert_ends(&folder.farreach(&["t.yml"]), 10, "Verdict: false(unreach-call)");
        folder.write("c.yml", encode(&folder.read("output/certificate.yml")));
        assert_eq!(folder.farreach(&["check", "t.yml", "c.yml"]).status, Some(0));
    }
}

#[test]
fn bad_input_is_one_error_with_its_place() {
    let folder = folder();
    folder.write("empty.prp", "\n");
    folder.write("cut.prp", "\nCHECK( init(main()), LTL(G ! ");
    folder.write("list.yml", "- 1\n");
    folder.write("model.yml", "input_files: bug.c\noptions:\n  data_model: ILP16\n");
    folder.write("lost.yml", "input_files: lost.c\n");
    folder.write("invalid.c", "int main(void) {\n  return nowhere;\n}\n");
    folder.write("harness.c", format!("{PRELUDE}{BUG}"));
    let cases: [(&[&str], &str); 13] = [
        (&["bug.c", "--spec", "empty.prp"], "empty.prp:1:1: expected a property"),
        (&["bug.c", "--spec", "cut.prp"], "cut.prp:2:1: expected a property"),
        (&["bug.c", "--spec", "none.prp"], "none.prp"),
        (&["list.yml"], "list.yml:1:1"),
        (&["model.yml"], "model.yml:3:15"),
        (&["lost.yml"], "lost.c"),
        (&["invalid.c"], "invalid.c:2:10"),
        (&["bug.c", "--output", "safe.c/below"], "cannot write to the output folder"),
        (&["harness.c", "--output", "."], "would be replaced"),
        (&["bug.c", "--timeout", "0"], "positive number"),
        (&["bug.c", "--engine", "none"], "possible values"),
        (&["bug.c", "--upsilon", "1,2"], "one or four numbers"),
        (&["--json"], "<FILE>"),
    ];
    for (arguments, cause) in cases {
        assert_refused(&folder.farreach(arguments), cause);
    }
}

#[test]
fn preprocessor_options_reach_the_preprocessor() {
    let folder = folder();
    std::fs::create_dir(folder.path().join("headers")).unwrap();
    folder.write("headers/limit.h", "#define LIMIT (BASE + 1)\n");
    let source = "#include <limit.h>\nint main(void) { if (LIMIT == 3) reach_error(); }";
    folder.write("a.c", format!("{PRELUDE}{source}"));
    assert_eq!(folder.farreach(&["a.c", "-I", "headers", "-DBASE=2"]).verdict(), "false");
    assert_eq!(folder.farreach(&["a.c", "-Iheaders", "-D", "BASE"]).verdict(), "true");
}

#[test]
fn json_and_sarif_hold_the_bug() {
    let folder = folder();
    let output = folder.farreach(&["bug.c", "--json", "--sarif", "--stats"]);
    let report: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();
    assert_eq!((output.status, &report["verdict"]), (Some(10), &"false".into()));
    assert_eq!(report["violation"]["place"]["line"], 4);
    assert_eq!(report["violation"]["inputs"][0]["values"], "42");
    assert_eq!(report["files"][0], "output/certificate.yml");

    let log: serde_json::Value = serde_json::from_str(&folder.read("output/report.sarif")).unwrap();
    let result = &log["runs"][0]["results"][0];
    assert_eq!(result["ruleId"], "unreach-call");
    assert_eq!(result["locations"][0]["physicalLocation"]["region"]["startLine"], 4);
    for rule in log["runs"][0]["tool"]["driver"]["rules"].as_array().unwrap() {
        for part in ["shortDescription", "fullDescription", "help"] {
            assert!(rule[part]["text"].as_str().is_some_and(|text| !text.is_empty()), "{rule}");
        }
    }
}

#[test]
fn json_and_sarif_hold_the_steps_of_a_bug_in_two_files() {
    let folder = folder();
    folder.write("half.c", "int half(int whole) {\n  return whole / 2;\n}\n");
    let main = "int half(int);\nint main(void) {\n  int n = 40;\n  while (n > 9) n = half(n);\n  \
        if (n == 5) reach_error();\n}\n";
    folder.write("main.c", format!("{PRELUDE}{main}"));
    let output = folder.farreach(&["main.c", "half.c", "--json", "--sarif"]);
    let report: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();
    let (turns, story) = (&report["violation"]["turns"][0], &report["violation"]["story"]);
    assert_eq!((&turns["count"], &turns["place"]["line"]), (&"4".into(), &5.into()));
    assert_eq!(story["decisive"]["reads"], json!([{"name": "n", "value": "5"}]));
    assert_eq!((&story["is_from_start"], &story["is_to_end"]), (&true.into(), &true.into()));
    let steps = story["steps"].as_array().unwrap();
    let turn = ["while (n > 9)", "n = half(n)", "half(...)", "return whole / 2", "n = half(n)"];
    assert_eq!(steps[2..7].iter().map(|step| &step["code"]).collect::<Vec<_>>(), turn);
    assert_eq!((&steps[2]["outcome"], &steps[5]["result"]), (&true.into(), &"20".into()));
    assert_eq!((&steps[5]["place"]["file"], &steps[5]["depth"]), (&"half.c".into(), &1.into()));
    assert_eq!(steps[6]["changes"], json!([{"name": "n", "old": "40", "new": "20"}]));

    let log: serde_json::Value = serde_json::from_str(&folder.read("output/report.sarif")).unwrap();
    let flow = &log["runs"][0]["results"][0]["codeFlows"][0]["threadFlows"][0]["locations"];
    assert_eq!(flow.as_array().unwrap().len(), steps.len());
    assert_eq!(flow[5]["location"]["physicalLocation"]["artifactLocation"]["uri"], "half.c");
    assert_eq!(flow[6]["location"]["message"]["text"], "n = half(n): n = 20 (was 40)");
}

#[test]
fn nothing_speaks_of_a_harness_unless_there_is_one() {
    let folder = folder();
    let source = "int f(int n) { int junk; while (junk) {} if (n > 3) reach_error(); return 0; }";
    folder.write("a.c", format!("{PRELUDE}{source}"));
    let questions: [&[&str]; 3] = [&[], &["--check", "termination"], &["--arithmetic", "ideal"]];
    for question in questions {
        let flags = ["a.c", "--entry", "f", "--sarif", "--report"];
        let output = folder.farreach(&[&flags, question].concat());
        assert_eq!(output.verdict(), "false", "{output}");
        let said = output.stdout
            + &folder.read("output/report.sarif")
            + &folder.read("output/report.html");
        assert_eq!(said.contains("harness"), question.is_empty(), "{said}");
    }
}

#[test]
fn source_text_cannot_steer_the_terminal() {
    let folder = folder();
    folder.write("a.c", format!("{PRELUDE}int main(void) {{ reach_error(); /* \x1b[2J\x07 */ }}"));
    let output = folder.farreach(&["a.c"]);
    assert!(output.stdout.contains("[2J") && !output.stdout.contains(['\x1b', '\x07']), "{output}");
}

#[test]
fn the_log_tells_what_is_tried_and_why_it_is_rejected() {
    let folder = folder();
    let loop_bug = "int main(void) { for (int i = __VERIFIER_nondet_bool(); i < 9; i++) if (i == 7) reach_error(); }";
    folder.write("loop.c", format!("{PRELUDE}{loop_bug}"));
    let quiet = folder.farreach(&["loop.c", "--engine", "exhaustion"]);
    let verbose = folder.farreach(&["loop.c", "--engine", "exhaustion", "-v"]);
    assert_eq!((quiet.stderr.as_str(), &quiet.stdout), ("", &verbose.stdout));
    for line in [
        "exhaustion: proposes to carry out every run",
        "exhaustion: the checker does not accept it: outcome fails: the run reaches the error",
        "exhaustion: has nothing more to try, after ",
    ] {
        assert!(verbose.stderr.contains(line), "{verbose}");
    }
}

#[test]
fn a_large_event_loop_is_proved() {
    let folder = folder();
    let handler = |n| {
        format!("case {n}: g{n} = g{n} < 3 ? g{n} + 1 : 0; if (g{n} > 3) reach_error(); break;")
    };
    let globals: String = (0..150).map(|n| format!("int g{n};")).collect();
    let cases: String = (0..150).map(handler).collect();
    let main =
        format!("int main(void) {{ for (;;) switch (__VERIFIER_nondet_int()) {{ {cases} }} }}");
    folder.write("events.c", format!("{PRELUDE}{globals}{main}"));
    assert_ends(&folder.farreach(&["events.c", "--engine", "intervals"]), 0, "Verdict: true");
    let certificate = folder.read("output/certificate.yml");
    folder.write("narrow.yml", certificate.replace("g78 < 4", "g78 < 3"));
    let output = folder.farreach(&["check", "events.c", "narrow.yml"]);
    assert!(output.stdout.starts_with("Certificate: invalid (consecution fails"), "{output}");
}

#[test]
fn version_help_and_completions() {
    let folder = Folder::new();
    let version = folder.farreach(&["--version"]);
    assert_eq!(version.stdout, format!("farreach {}\n", env!("CARGO_PKG_VERSION")));
    assert_eq!(version.stderr, "");
    assert!(folder.farreach(&["completions", "bash"]).stdout.contains("--data-model"));

    let help = folder.farreach(&["--help"]).stdout;
    assert!(help.contains("Examples:"));
    for option in help.split_whitespace().filter(|word| word.starts_with("--")) {
        let option = option.trim_end_matches("...");
        assert!(include_str!("../docs/usage.md").contains(option), "{option} is not documented");
    }
}

#[test]
fn unsupported_code_ends_the_search_unless_it_is_to_go_on() {
    let folder = Folder::new();
    let program = "int main(void) { unsigned long long x = 1;
        while (__VERIFIER_nondet_int()) { x = x * x * 6364136223846793005 + (x >> 7); if (!x) reach_error(); }
        __asm__(\"hlt\"); }";
    folder.write("a.c", format!("{PRELUDE}{program}"));
    let stopped = folder.farreach(&["a.c", "--timeout", "1000"]);
    assert_ends(&stopped, 20, "Verdict: unknown (unsupported: inline assembly on line 4)");
    assert!(
        stopped.stdout.contains("--keep-going") && stopped.stdout.contains("#ifdef"),
        "{stopped}"
    );
    let continued = folder.farreach(&["a.c", "--keep-going", "--cpu-limit", "4"]);
    assert_eq!(continued.verdict(), "unknown");
    assert!(
        !continued.stdout.contains("cut short") && !continued.stdout.contains("no bug"),
        "{continued}"
    );
}
