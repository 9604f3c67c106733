//! For each condition of the checker, a certificate that is accepted, and a small change to it or
//! to its program that breaks that condition alone.

use crate::common::{Folder, Output, PRELUDE};

/// A program and a certificate that the checker accepts.
#[derive(Clone, Copy)]
struct Pair {
    program: &'static str,
    proof: &'static str,
    property: &'static str,
    flags: &'static [&'static str],
}

const REACHABILITY: Pair = Pair {
    program: "int main(void) {
        int n = __VERIFIER_nondet_int(), x = 0;
        while (x < n) if (__VERIFIER_nondet_bool()) x += 2;
        if (x == 2000000000) reach_error();
    }",
    proof: "reachability:
    start: {choices: {main.input1: '2000000000'}}
    pieces:
    - loop: main.loop1
      region: n == 2000000000 && x >= 0 && x <= n && mod(x, 2) == 0
      rank: [n - x]
      next: {choices: {main.input2: '1'}}",
    property: "unreach-call",
    flags: &[],
};

const NEST: Pair = Pair {
    program: "int main(void) {
        for (int i = 0; i < 1000000; i++) for (int j = 0; j < 1000000; j++) {}
        reach_error();
    }",
    proof: "reachability:
    counters: [turn]
    pieces:
    - {loop: main.loop1, region: i == turn && i <= 1000000, rank: [1000000 - turn, '1'], next: {successors: [2]}}
    - loop: main.loop2
      region: i == turn && i < 1000000 && j <= 1000000
      rank: [1000000 - turn, '0', 1000000 - j]
      next: {counters: {turn: 'j < 1000000 ? turn : turn + 1'}}",
    property: "unreach-call",
    flags: &[],
};

const UNIVERSAL: Pair = Pair {
    program: "void f(double n) {
        double s = 0;
        while (s < n) s += __VERIFIER_nondet_bool() ? 1 : 2;
        if (s >= 50) reach_error();
    }",
    proof: "reachability:
    start: {choices: {f.input1: '50'}}
    pieces:
    - {loop: f.loop1, region: n == 50, rank: [n - s], next: {}}",
    property: "unreach-call",
    flags: &["--entry", "f", "--arithmetic", "ideal", "--universal"],
};

const RUN: Pair = Pair {
    program: "int main(void) {
        int sum = 0;
        for (int i = 0; i < 3; i++) sum += __VERIFIER_nondet_int();
        if (sum == 12) reach_error();
    }",
    proof: "run: {inputs: {main.input1: 5*2 2}}",
    property: "unreach-call",
    flags: &[],
};

const STATES: Pair = Pair {
    program: "int main(void) {
        int low = __VERIFIER_nondet_int(), high = __VERIFIER_nondet_int(), next = 0, on = 0;
        if (low >= high) return 0;
        while (__VERIFIER_nondet_bool()) { on = !on; next = low + 1; }
        if (high < low || on && next <= low) reach_error();
    }",
    proof: "states:
    loops:
      main.loop1:
        places: low high next on
        rows:
        - -2147483648..2147483647 -2147483648..2147483647 _ 0 low<high
        - -2147483648..2147483646 -2147483648..2147483647 low+1 1 low<high",
    property: "unreach-call",
    flags: &[],
};

/// A list of ones of any length is built, and then freed.
const SHAPES: Pair = Pair {
    program: "void *malloc(unsigned long); void free(void *);
    struct node { int value; struct node *next; };
    int main(void) {
        struct node *head = 0;
        for (unsigned char left = __VERIFIER_nondet_uchar(); left > 0; left--) {
            struct node *new = malloc(sizeof *new);
            new->value = 1, new->next = head, head = new;
        }
        while (head) {
            struct node *old = head;
            if (old->value != 1) reach_error();
            head = old->next;
            free(old);
        }
    }",
    proof: "states:
    shapes:
      sites: [new$block.$next]
      thresholds: 0 1
      back_first: false
      labels: [0 _ _ 1..1]
      summaries: ['0..0 k0 | k0: 0..0 k0']
    loops:
      main.loop1:
        places: head.$object head.$instance left new$block.$alive[0] new$block.value[0]
        rows: [0 0 0..255 _ _, 4 _ 0..255 1 1]
        graphs: [' | new$block.$next=unused0 | ', 0 | head.$instance=b0 new$block.$next=unused0 | 0.0=s0]
      main.loop2:
        places: head.$object head.$instance new$block.$alive[0] new$block.value[0]
        rows: [0 0 _ _, 4 _ 1 1]
        graphs: [' | | ', 0 | head.$instance=b0 | 0.0=s0]",
    property: "unreach-call",
    flags: &[],
};

const SHAPES_END: Pair = Pair {
    proof: "states:
    shapes:
      {sites: [new$block.$next], thresholds: '', back_first: false, labels: [0 _ _], summaries: ['0..0 k0 | k0: 0..0 k0']}
    loops:
      main.loop1:
        places: head.$object head.$instance left new$block.$alive[0]
        rows: [0 0 0..255 _, 4 _ 0..255 1]
        graphs: [' | new$block.$next=unused0 | ', 0 | head.$instance=b0 new$block.$next=unused0 | 0.0=s0]
      main.loop2:
        places: head.$object head.$instance new$block.$alive[0]
        rows: [0 0 _, 4 _ 1]
        graphs: [' | | ', 0 | head.$instance=b0 | 0.0=s0]",
    property: "termination",
    ..SHAPES
};

const UNWINDING: Pair = Pair {
    program: "int main(void) {
        int sum = 0;
        for (int i = 0; i < 2; i++) for (int j = 0; j < 3 && __VERIFIER_nondet_bool(); j++) sum++;
        if (sum > 6) reach_error();
    }",
    proof: "unwinding: {bounds: {main.loop1: 3, main.loop2: 4}}",
    property: "unreach-call",
    flags: &[],
};

const WHOLE_ARRAY: Pair = Pair {
    program: "int main(void) {
        int a[4] = {0};
        while (__VERIFIER_nondet_bool()) a[3] = 1;
        if (a[0] != a[__VERIFIER_nondet_bool() + 1]) reach_error();
    }",
    proof: "states: {loops: {main.loop1: {places: 'a[] a[3]', rows: [0..1 0..1]}}}",
    property: "unreach-call",
    flags: &[],
};

const WIDE_STATES: Pair = Pair {
    program: "int main(void) {
        unsigned __int128 x = 0;
        while (__VERIFIER_nondet_bool()) x = x / 2;
        if (x > 18446744073709551615u) reach_error();
    }",
    proof: "states: {loops: {main.loop1: {places: x, rows: [0..18446744073709551615]}}}",
    property: "unreach-call",
    flags: &[],
};

const UNWOUND_RECURSION: Pair = Pair {
    program: "int depth(int n) { return n == 0 ? 0 : depth(n - 1) + 1; }
    int main(void) {
        int size = __VERIFIER_nondet_int();
        if (size >= 0 && size <= 3) depth(size);
    }",
    proof: "summarised: {summaries: {depth: 'true'}, proof: {unwinding: {bounds: {depth.loop1: 4}}}}",
    property: "termination",
    flags: &[],
};

const INVARIANTS: Pair = Pair {
    program: "int main(void) {
        int x = 0, y = 0;
        while (__VERIFIER_nondet_bool()) { x++; y += 2; }
        if (y < x) reach_error();
    }",
    proof: "invariants: {k: 1, loops: {main.loop1: y == 2 * x && x >= 0}}",
    property: "unreach-call",
    flags: &[],
};

const K_INDUCTION: Pair = Pair {
    program: "int main(void) {
        int x = 0, y = 1, z = 2;
        while (__VERIFIER_nondet_bool()) { int t = x; x = y; y = z; z = t; }
        if (x == y) reach_error();
    }",
    proof: "invariants: {k: 3, loops: {main.loop1: x != y}}",
    property: "unreach-call",
    flags: &[],
};

const ENCLOSURE: Pair = Pair {
    proof: "enclosure:
    pieces:
    - {loop: main.loop1, region: y == 2 * x && x >= 0, next: {}}",
    ..INVARIANTS
};

const GHOSTS: Pair = Pair {
    program: "int main(void) {
        unsigned char a[1000], i = __VERIFIER_nondet_uchar();
        long long sum = 0;
        for (int j = 0; j < i; j++) sum += a[j];
        for (int m = 0; m < i; m++) { sum -= a[m]; a[m] = 0; }
        if (sum != 0) reach_error();
    }",
    proof: "enclosure:
    ghosts: {'old[]': 0..255, 'sums[]': _, end: 0..255}
    start:
      counters: {old: 'main.input2[$k]', end: main.input1}
      folds: {sums: {when: 'true', first: '0', next: '$last + main.input2[$k]'}}
    pieces:
    - loop: main.loop1
      region: end == i && j <= end && sum == sums[j] && sums[0] == 0 && forall(k, a[k] == old[k])
        && forall(k, k < 0 || sums[k + 1] == sums[k] + old[k])
    - loop: main.loop2
      region: end == i && m <= end && sum == sums[end] - sums[m] && forall(k, k < m || a[k] == old[k])
        && forall(k, k < 0 || sums[k + 1] == sums[k] + old[k])",
    property: "unreach-call",
    flags: &[],
};

const UNROLLING: Pair = Pair {
    program: "int main(void) {
        unsigned char n = __VERIFIER_nondet_uchar();
        if (n > 5) return 0;
        int sum = 0;
        for (int i = 0; i < n; i++) sum += i;
        if (sum > 10) reach_error();
    }",
    proof: "unrolling: {depth: 7}",
    property: "unreach-call",
    flags: &[],
};

const EXHAUSTION: Pair =
    Pair { proof: "exhaustion: {ranges: {main.input1: ['0', '5']}}", ..UNROLLING };

const TERMINATION: Pair = Pair {
    program: "int main(void) {
        int x = __VERIFIER_nondet_int();
        while (x > 0) x -= __VERIFIER_nondet_bool() ? 1 : 2;
    }",
    proof: "termination:
    pieces:
    - {loop: main.loop1, region: 'true', rank: [x], next: {}}",
    property: "termination",
    flags: &[],
};

const RECURRENCE: Pair = Pair {
    program: "int main(void) {
        int x = __VERIFIER_nondet_int();
        while (x != 0) x -= 2;
    }",
    proof: "recurrence:
    start: {choices: {main.input1: '1'}}
    pieces:
    - {loop: main.loop1, region: 'mod(x, 2) == 1'}",
    property: "termination",
    flags: &[],
};

const SUMMARIES: Pair = Pair {
    program: "int calls;
    int twice(int n) {
        calls++;
        if (n <= 0) return 0;
        int rest = twice(n - 1);
        return rest + 2;
    }
    int main(void) {
        int size = __VERIFIER_nondet_int();
        if (size < 0) return 0;
        int result = twice(size);
        if (result != 2 * size || calls != size + 1) reach_error();
    }",
    proof: "summarised:
    summaries:
      twice: twice.$result == 2 * n@old && calls == calls@old + n@old + 1
    proof:
      invariants: {k: 1, loops: {twice.loop1: n >= 0 && n == n@old && calls == calls@old}}",
    property: "unreach-call",
    flags: &[],
};

const RECURSION_ENDS: Pair = Pair {
    program: "int shrink(int n) { return n <= 0 ? n : shrink(shrink(n - 1)); }
    int main(void) { return shrink(__VERIFIER_nondet_int()); }",
    proof: "summarised:
    summaries: {shrink: shrink.$result <= n@old}
    proof:
      termination: {pieces: [{loop: shrink.loop1, region: n == n@old, rank: [n]}]}",
    property: "termination",
    flags: &[],
};

const FILTER: Pair = Pair {
    program: "double __VERIFIER_nondet_double(void);
    int main(void) {
        float x = 0;
        double sum = 0;
        for (int i = 0; i < 1000000; i++) {
            double input = __VERIFIER_nondet_double();
            if (!(input >= 0 && input <= 0.5)) return 0;
            x = x * 0.5f + 1;
            sum += input;
        }
        if (x > 2 || sum > 6e5) reach_error();
    }",
    proof: "invariants:
    k: 1
    loops:
      main.loop1: i >= 0 && i <= 1000000 && float(x >= 0 && x <= 2)
        && double(sum >= 0 && sum <= 0.501 * from_int32(i) + 1)",
    property: "unreach-call",
    flags: &[],
};

const EVERY_NAN: Pair = Pair {
    program: "int main(void) {
        union { float real; unsigned bits; } number = {0.0f / 0.0f};
        if (number.bits << 1 > 0xff000000) reach_error();
    }",
    proof: "reachability: {pieces: []}",
    property: "unreach-call",
    flags: &[],
};

impl Pair {
    /// Checks the pair after replacing a piece of text that stands in its program or its proof.
    fn check_with(self, old: &str, new: &str) -> Output {
        assert!(self.program.contains(old) || self.proof.contains(old), "`{old}` is not there");
        let folder = Folder::new();
        folder.write("program.c", format!("{PRELUDE}{}\n", self.program.replacen(old, new, 1)));
        folder.write(
            "proof.yml",
            format!("format_version: 1\nproof:\n  {}\n", self.proof.replacen(old, new, 1)),
        );
        let arguments =
            ["check", "program.c", "proof.yml", "--spec", folder.property(self.property)];
        folder.farreach(&[&arguments, self.flags].concat())
    }

    #[track_caller]
    fn breaks(self, condition: &str, old: &str, new: &str) {
        let output = self.check_with(old, new);
        assert_eq!(output.status, Some(1), "{output}");
        assert!(output.to_string().contains(&format!("{condition} fails")), "{output}");
    }
}

#[test]
fn the_unchanged_pairs_are_accepted() {
    let pairs = [
        REACHABILITY,
        NEST,
        UNIVERSAL,
        RUN,
        INVARIANTS,
        STATES,
        SHAPES,
        SHAPES_END,
        WHOLE_ARRAY,
        WIDE_STATES,
        UNWINDING,
        UNWOUND_RECURSION,
        K_INDUCTION,
        ENCLOSURE,
        GHOSTS,
        UNROLLING,
        EXHAUSTION,
        TERMINATION,
        RECURRENCE,
        SUMMARIES,
        RECURSION_ENDS,
        FILTER,
        EVERY_NAN,
    ];
    for pair in pairs {
        let output = pair.check_with("", "");
        assert_eq!(output.status, Some(0), "{}\n{output}", pair.proof);
    }
}

#[test]
fn a_certificate_answers_only_its_own_question() {
    Pair { property: "termination", ..INVARIANTS }.breaks("relevance", "", "");
    Pair { property: "termination", ..ENCLOSURE }.breaks("relevance", "", "");
    Pair { property: "unreach-call", ..RECURRENCE }.breaks("relevance", "", "");
    Pair { flags: &["--universal"], ..RUN }.breaks("relevance", "", "");
    Pair { property: "no-overflow", ..INVARIANTS }.breaks("outcome", "", "");
}

#[test]
fn a_certificate_names_only_what_is_there() {
    REACHABILITY.breaks("relevance", "main.loop1", "main.loop2");
    REACHABILITY.breaks("relevance", "main.input2", "main.input3");
    REACHABILITY.breaks("relevance", "[n - x]", "[m - x]");
    NEST.breaks("relevance", "[turn]", "[turn, i]");
}

#[test]
fn the_adversary_keeps_its_choices() {
    UNIVERSAL.breaks("strategy", "next: {}", "next: {choices: {f.input2: '1'}}");
    ENCLOSURE.breaks("strategy", "next: {}", "next: {choices: {main.input1: '0'}}");
    TERMINATION.breaks("strategy", "next: {}", "next: {choices: {main.input2: '0'}}");
}

#[test]
fn no_violation_rests_on_the_bits_of_one_nan() {
    EVERY_NAN.breaks("strategy", "{pieces", "{start: {choices: {main.input1: '1'}}, pieces");
    EVERY_NAN.breaks("strategy", "reachability: {pieces: []}", "run: {inputs: {}}");
    EVERY_NAN.breaks("outcome", "<< 1 > 0xff000000", ">= 0xff000000");
}

#[test]
fn bounds_on_floats_hold_to_the_last_bit() {
    FILTER.breaks("initiation", "float x = 0", "float x = 0.0f / 0.0f");
    FILTER.breaks("consecution", "x <= 2)", "x <= 1.9999999)");
    FILTER.breaks("consecution", "0.501", "0.499");
    FILTER.breaks("outcome", "x > 2", "x >= 2");
}

#[test]
fn a_choice_is_a_value_of_its_type() {
    REACHABILITY.breaks("range", "main.input2: '1'", "main.input2: '2'");
    REACHABILITY.breaks("range", "main.input2: '1'", "main.input2: 1/2");
    RUN.breaks("relevance", "5*2 2", "4294967301 5 2");
}

#[test]
fn listed_ranges_leave_out_no_run() {
    EXHAUSTION.breaks("range", "n > 5", "n > 6");
    Pair { proof: "exhaustion: {ranges: {main.input1: ['0', '1']}}", ..RUN }
        .breaks("range", "", "");
}

#[test]
fn the_first_step_leads_inside() {
    REACHABILITY.breaks("initiation", "x = 0", "x = 1");
    NEST.breaks("initiation", "int i = 0", "int i = 1");
    INVARIANTS.breaks("initiation", "y = 0", "y = -1");
    K_INDUCTION.breaks("initiation", "z = 2", "z = 0");
    ENCLOSURE.breaks("initiation", "y = 0", "y = -1");
    RECURRENCE.breaks("initiation", "main.input1: '1'", "main.input1: '2'");
}

#[test]
fn every_step_stays_inside() {
    REACHABILITY.breaks("consecution", "x += 2", "x += 1");
    NEST.breaks("consecution", "successors: [2]", "successors: [1]");
    NEST.breaks("consecution", "turn + 1", "turn + 2");
    INVARIANTS.breaks("consecution", "y += 2", "y += 3");
    K_INDUCTION.breaks("consecution", "k: 3", "k: 2");
    ENCLOSURE.breaks("consecution", "y += 2", "y += 3");
    RECURRENCE.breaks("consecution", "x -= 2", "x -= 1");
}

#[test]
fn the_rank_falls_by_one_and_is_bounded() {
    REACHABILITY.breaks("rank", "main.input2: '1'", "main.input2: '0'");
    REACHABILITY.breaks("rank", "[n - x]", "[-x]");
    UNIVERSAL.breaks("rank", "[n - s]", "[(n - s) / 2]");
    NEST.breaks("rank", "[1000000 - turn, '0', 1000000 - j]", "[1000000 - turn, j, 1000000 - j]");
    TERMINATION.breaks("rank", "? 1 : 2", "? 0 : 2");
}

#[test]
fn a_run_ends_as_the_verdict_needs() {
    REACHABILITY.breaks("outcome", "x == 2000000000)", "x == 2000000001)");
    UNIVERSAL.breaks("outcome", "s >= 50", "s == 50");
    RUN.breaks("outcome", "5*2 2", "5*3");
    INVARIANTS.breaks("outcome", " && x >= 0", "");
    ENCLOSURE.breaks("outcome", " && x >= 0", "");
    UNROLLING.breaks("outcome", "sum > 10", "sum > 9");
    EXHAUSTION.breaks("outcome", "sum > 10", "sum > 9");
    RECURRENCE.breaks("outcome", "x != 0", "x != -7");
}

#[test]
fn undefined_behaviour_is_no_way_to_the_error() {
    REACHABILITY.breaks("outcome", "x += 2", "x = x + n - n + 2");
    RUN.breaks("outcome", "5*2 2", "2147483647*2 14");
}

#[test]
fn unsupported_c_is_no_way_to_true() {
    INVARIANTS.breaks("outcome", "x++;", "if (x++) __asm__(\"nop\");");
    UNROLLING.breaks("outcome", "int sum = 0;", "int sum = 0; __asm__(\"nop\");");
    EXHAUSTION.breaks("outcome", "int sum = 0;", "int sum = 0; __asm__(\"nop\");");
    TERMINATION.breaks(
        "outcome",
        "1 : 2;",
        "1 : 2; if (__VERIFIER_nondet_bool()) __asm__(\"nop\");",
    );
}

#[test]
fn shapes_hold_every_list_and_shrink() {
    SHAPES.breaks("consecution", "k0: 0..0 k0", "k0: 0..0");
    SHAPES.breaks("consecution", "new->value = 1,", "new->value = 1 + !!head,");
    SHAPES.breaks("consecution", "new->next = head,", "new->next = head ? head : new,");
    SHAPES.breaks("outcome", "old->value != 1", "old->value != 1 || old->next && !old->next->next");
    SHAPES_END.breaks("rank", "left--", "left -= __VERIFIER_nondet_bool()");
    SHAPES_END.breaks(
        "rank",
        "head = old->next;",
        "if (__VERIFIER_nondet_bool()) continue; head = old->next;",
    );
}

#[test]
fn a_shape_that_the_program_cannot_have_is_refused() {
    let changes = [
        ("0.0=s0]", "0.1=s0]"),
        ("0.0=s0]", "1.0=s0]"),
        ("0.0=s0]", "0.0=s1]"),
        ("0.0=s0]", "0.0=s0>1]"),
        ("instance=b0", "instance=b1"),
        ("0 _ _ 1..1", "1 _ _ 1..1"),
        ("0 _ _ 1..1", "0 1 _ 1..1"),
        ("0 _ _ 1..1", "0 _ _"),
        ("0 _ _ 1..1", "0 _ 0 1..1"),
        (" | k0: 0..0 k0", ""),
    ];
    for (old, new) in changes {
        let output = SHAPES.check_with(old, new);
        assert!(output.to_string().contains("for this program"), "{new}\n{output}");
    }
}

#[test]
fn an_unrolling_is_complete() {
    UNROLLING.breaks("completeness", "depth: 7", "depth: 6");
}

#[test]
fn an_unwinding_is_complete_and_harmless() {
    UNWINDING.breaks("completeness", "main.loop1: 3", "main.loop1: 2");
    UNWINDING.breaks("completeness", "main.loop2: 4", "main.loop2: 3");
    UNWINDING.breaks("completeness", ", main.loop2: 4", "");
    UNWINDING.breaks("outcome", "sum > 6", "sum > 5");
    UNWOUND_RECURSION.breaks("completeness", "size >= 0", "size >= -1");
    UNWOUND_RECURSION.breaks("outcome", "'true'", "'false'");
}

#[test]
fn no_run_leaves_the_listed_states() {
    STATES.breaks("initiation", "low >= high", "low > high");
    STATES.breaks("consecution", "low + 1;", "low + 2;");
    STATES.breaks("outcome", "high < low", "high > low");
    STATES.breaks("outcome", "low+1 1", "_ 1");
}

#[test]
fn the_unlisted_cells_of_an_array_have_one_value() {
    WHOLE_ARRAY.breaks("consecution", "a[3] = 1", "a[1] = 1");
    WHOLE_ARRAY.breaks("initiation", " = {0}", "");
    WHOLE_ARRAY.breaks("outcome", "+ 1]", "+ 2]");
}

#[test]
fn a_list_of_states_proves_nothing_past_64_bits() {
    for change in ["x + 1", "x - 1", "x * x", "~x"] {
        let output = WIDE_STATES.check_with("x / 2", change);
        assert!(output.to_string().contains("undecided (a value is beyond"), "{output}");
    }
}

#[test]
fn a_row_that_says_what_no_state_can_hold_is_refused() {
    for order in ["next<high", "low<low", "on<high"] {
        let output = STATES.check_with("1 low<high", &format!("1 {order}"));
        assert!(output.to_string().contains("which is no order of two ranges"), "{output}");
    }
}

#[test]
fn every_return_keeps_its_summary() {
    SUMMARIES.breaks("outcome", "return 0;", "return 1;");
    SUMMARIES.breaks("outcome", "rest + 2", "rest + 3");
    SUMMARIES.breaks("outcome", "calls++", "calls += 2");
    SUMMARIES.breaks("outcome", "twice: ", "twice: false && ");
    // The summary speaks of the parameter as it was at the entry.
    SUMMARIES.breaks("outcome", "calls++;", "calls++; n--;");
    RECURSION_ENDS.breaks("outcome", "<= n@old", "< n@old");
}

#[test]
fn a_skipped_call_changes_all_that_its_summary_leaves_open() {
    SUMMARIES.breaks("outcome", "twice.$result == 2 * n@old && ", "");
    SUMMARIES.breaks("outcome", " && calls == calls@old + n@old + 1", "");
    RECURSION_ENDS.breaks("rank", "shrink.$result <= n@old", "'true'");
    let marks = Pair {
        program: "int marks[9];
        void mark(int n) { if (n > 0 && n < 9) { marks[n] = 1; mark(n - 1); } }
        int main(void) { mark(8); if (marks[__VERIFIER_nondet_uchar()] > 0 && 0) reach_error(); }",
        proof: "summarised: {summaries: {}, proof: {invariants: {k: 1, loops: {}}}}",
        ..SUMMARIES
    };
    assert_eq!(marks.check_with("", "").status, Some(0));
    marks.breaks("outcome", " && 0)", ")");
}

#[test]
fn every_call_is_entered_as_well_as_skipped() {
    SUMMARIES.breaks("outcome", "return rest", "if (rest == 2000) reach_error(); return rest");
    SUMMARIES.breaks("initiation", "size < 0", "size < -1");
    SUMMARIES.breaks(
        "consecution",
        "twice(n - 1);",
        "(twice(n - 2), calls = 0, twice(n - 1)); abort();",
    );
    RECURSION_ENDS.breaks("rank", "shrink(n - 1)", "shrink(n)");
}

#[test]
fn summaries_fit_the_program_and_the_question() {
    SUMMARIES.breaks("relevance", "twice: ", "main: ");
    SUMMARIES.breaks("relevance", "2 * n@old", "2 * n");
    Pair { property: "termination", ..SUMMARIES }.breaks("relevance", "", "");
    RECURSION_ENDS.breaks("relevance", "termination:", "recurrence:");
}

#[test]
fn testing_a_summary_is_never_undefined() {
    let output = SUMMARIES.check_with("2 * n@old", "mod(2, n@old)");
    assert_eq!(output.status, Some(2), "{output}");
    assert!(output.stderr.contains("the summary of twice"), "{output}");
}

#[test]
fn a_term_that_would_unfold_exponentially_is_an_error() {
    let choose = |inner, n| format!("({inner} ? calls > {n} : n@old > {n})");
    let summary = format!("twice: '{}' #", (0..60).fold("calls > 0".into(), choose));
    let quantifiers = format!("{}x >= 0{}", "forall(k, ".repeat(9), ")".repeat(9));
    let outputs = [
        (SUMMARIES.check_with("twice: ", &summary), "the summary of twice is too large"),
        (
            INVARIANTS.check_with("y == 2 * x && x >= 0", &format!("'{quantifiers}'")),
            "fewer nested quantifiers",
        ),
    ];
    for (output, cause) in outputs {
        assert_eq!(output.status, Some(2), "{output}");
        assert!(output.stderr.contains(cause), "{output}");
    }
}

#[test]
fn induction_stops_when_every_run_has_ended() {
    let proof = "invariants: {k: 1000000000000000000, loops: {}}";
    let output = Pair { program: "int main(void) {}", proof, ..INVARIANTS }.check_with("", "");
    assert_eq!(output.status, Some(0), "{output}");
}

#[test]
fn a_damaged_certificate_is_an_error() {
    for (old, new) in
        [("[n - x]", "[n -]"), ("[n - x]", "[n < x]"), ("rank:", "rang:"), ("}}", "}")]
    {
        let output = REACHABILITY.check_with(old, new);
        assert_eq!(output.status, Some(2), "{output}");
        assert!(output.stderr.starts_with("error: proof.yml"), "{output}");
    }
}

/// Changes a few bytes of each proof, many times over.
#[test]
fn a_mutated_certificate_never_crashes_the_checker() {
    let mut random = fastrand::Rng::with_seed(1);
    for pair in [REACHABILITY, NEST, RUN, K_INDUCTION, EXHAUSTION, GHOSTS].repeat(30) {
        let start = random.usize(..pair.proof.len());
        let old = &pair.proof[start..pair.proof.len().min(start + random.usize(1..8))];
        let new = ["", "0", "-", "(", "99999999999999999999999999", "x", "'", "\n", "é", "*", "[]"]
            [random.usize(..11)];
        let output = Pair { flags: &["--timeout", "1"], ..pair }.check_with(old, new);
        assert!(matches!(output.status, Some(0 | 1 | 2 | 20)), "{old:?} to {new:?}: {output}");
        assert!(!output.stderr.contains("panicked"), "{old:?} to {new:?}: {output}");
    }
}

/// The error is reached whenever the input is 9.
const UNSAFE: Pair = Pair {
    program: "int marks[4];
    int main(void) {
        int n = __VERIFIER_nondet_int();
        marks[n & 3] = 1;
        while (__VERIFIER_nondet_bool()) if (n == 9 && marks[1]) reach_error();
    }",
    proof: "",
    property: "unreach-call",
    flags: &[],
};

#[test]
fn only_an_enclosure_has_ghosts() {
    TERMINATION.breaks("relevance", "pieces:", "ghosts: {g: _}\n    pieces:");
    REACHABILITY.breaks("relevance", "pieces:", "ghosts: {g: _}\n    pieces:");
    GHOSTS.breaks("relevance", "end: 0..255", "end: 0..255, sum: _");
}

#[test]
fn a_ghost_has_only_the_values_that_it_is_given() {
    let refuses = |old, new| {
        let output = Pair { flags: &["--timeout", "2"], ..GHOSTS }.check_with(old, new);
        assert!(matches!(output.status, Some(1 | 20)), "{new}: {output}");
    };
    refuses("old: 'main.input2[$k]', ", "");
    refuses("'main.input2[$k]'", "'main.input2[$k + 1]'");
    refuses("when: 'true'", "when: main.input1 > 0");
    refuses("first: '0'", "first: '1'");
    refuses("$last + main", "$last - main");
    // A fold says nothing of the cells below 0.
    refuses("k < 0 || ", "");
}

#[test]
fn a_ghost_that_cannot_have_a_value_proves_nothing() {
    let check = |ghosts: &str, start: &str, region: &str| {
        let pieces = format!("[{{loop: main.loop1, region: '{region}'}}]");
        let proof =
            format!("enclosure: {{ghosts: {{{ghosts}}}, start: {{{start}}}, pieces: {pieces}}}");
        Pair { proof: proof.leak(), flags: &["--timeout", "2"], ..UNSAFE }.check_with("", "").status
    };
    assert_eq!(check("g: 1..0", "", "false"), Some(2));
    assert_eq!(
        check("g: _", "folds: {g: {when: 'true', first: '0', next: '0'}}", "false"),
        Some(2)
    );
    // Each of these ranges is too small for the value, and the region would hold if it were not.
    assert_eq!(check("g: 0..8", "counters: {g: main.input1}", "g == n"), Some(1));
    assert_eq!(check("'g[]': 0..8", "counters: {g: main.input1}", "g[0] == n"), Some(1));
    for (first, next, region) in
        [("main.input1", "0", "g[0] == n"), ("0", "main.input1", "g[1] == n")]
    {
        let start = format!("folds: {{g: {{when: 'true', first: '{first}', next: '{next}'}}}}");
        assert!(matches!(check("'g[]': 0..8", &start, region), Some(1 | 20)));
    }
    // In a fold, its own name means the old array, so this is no contradiction.
    let start = "folds: {g: {when: 'true', first: 'g[0] + 1', next: 'g[$k + 1] + 1'}}";
    assert!(matches!(check("'g[]': _", start, "false"), Some(1 | 20)));
}

#[test]
fn a_quantifier_that_is_substituted_into_another_keeps_its_variable() {
    // The counter is 0, so the region is empty.
    let proof = "enclosure:
    counters: [flag]
    start: {counters: {flag: 'forall(i, i != 2) ? 1 : 0'}}
    pieces:
    - {loop: main.loop1, region: 'forall(i, i != 3 || flag == 1) && forall(i, i != 2 || flag == 0)'}";
    Pair { proof, ..UNSAFE }.breaks("initiation", "", "");
}

#[test]
fn an_instance_does_not_capture_an_inner_variable() {
    // It says that each integer has a successor, and so excludes nothing.
    let proof = "invariants:
    k: 1
    loops:
      main.loop1: forall(p, !forall(q, q != p + 1 || marks[p + q + 1] > 1 && marks[p + q + 1] < 0))";
    let output = Pair { proof, flags: &["--timeout", "2"], ..UNSAFE }.check_with("", "");
    assert!(matches!(output.status, Some(1 | 20)), "{output}");
}

#[test]
fn quantifiers_may_reuse_a_name() {
    let proof = "invariants:
    k: 1
    loops:
      main.loop1: y == 2 * x && x >= 0 && forall(x, x != 3 || !forall(x, x == 3))";
    let pair = Pair { proof, ..INVARIANTS };
    assert_eq!(pair.check_with("", "").status, Some(0));
    pair.breaks("initiation", "!forall", "forall");
}

#[test]
fn no_earlier_shape_of_a_program_hides_its_undefined_behaviour() {
    let program = "int puts(const char *);
    int main(void) { char unterminated[2] = {1, 2}; puts(unterminated); reach_error(); }";
    Pair { program, proof: "run: {inputs: {}}", ..UNSAFE }.breaks("outcome", "", "");
}
