//! Programs with few runs, and for each a certificate that the checker accepts.

use crate::certificate::Property::{self, Termination};
use crate::program::Subproperty;

#[derive(Clone, Copy)]
pub struct Sample {
    pub source: &'static str,
    pub proof: &'static str,
    pub property: Property,
}

const TRIANGLE: &str = "int main(void) {
    byte n = __VERIFIER_nondet_uchar(), x = 0;
    if (n > 4) return 0;
    for (byte i = 0; i < n; i = i + 1) x = x + i;
    if (x > 6) reach_error();
}";

const DOUBLING: &str = "int main(void) {
    byte x = 0, y = 0;
    for (byte i = 0; i < 4; i = i + 1) if (__VERIFIER_nondet_bool()) { x = x + 1; y = y + 2; }
    if (y < x || y > 8) reach_error();
}";

const CLIMBING: &str = "int main(void) {
    byte x = 0;
    for (byte i = 0; i < 4; i = i + 1) if (__VERIFIER_nondet_bool()) x = x + 2;
    if (x == 6) reach_error();
}";

pub const SAMPLES: [Sample; 18] = [
    Sample {
        source: "int main(void) {
            byte a[3]; int x = 0, i;
            for (i = 0; i < 3; i = i + 1) a[i] = __VERIFIER_nondet_bool();
            for (i = 0; i < 3; i = i + 1) x = x + a[i];
            for (i = 0; i < 3; i = i + 1) { x = x - a[i]; a[i] = 0; }
            if (x != 0) reach_error();
        }",
        proof: "enclosure:
    ghosts: {'old[]': 0..255, 'y[]': _}
    pieces:
    - loop: main.loop1
      region: x == 0
      next:
        counters: {old: 'a[$k]'}
        folds: {y: {when: i >= 3, first: '0', next: '$last + a[$k]'}}
    - loop: main.loop2
      region: i <= 3 && x == y[i] && y[0] == 0 && forall(k, a[k] == old[k]) && forall(k, k < 0 || y[k + 1] == y[k] + old[k])
    - loop: main.loop3
      region: i <= 3 && x == y[3] - y[i] && forall(k, k < i || a[k] == old[k]) && forall(k, k < 0 || y[k + 1] == y[k] + old[k])",
        property: Property::UNREACH_CALL,
    },
    Sample {
        source: "int main(void) {
            byte x = 0;
            for (byte i = 0; i < 2; i = i + 1) if (__VERIFIER_nondet_bool()) x = x + 2;
            if (x == 3) reach_error();
        }",
        proof: "states: {loops: {main.loop1: {places: x i, rows: [0 0, 0 1..2, 2 1, 2 2, 4 2]}}}",
        property: Property::UNREACH_CALL,
    },
    Sample {
        source: "int main(void) {
            byte x = __VERIFIER_nondet_uchar(), y = x + 1, n = 3;
            if (x > 4) return 0;
            for (byte i = 0; i < 2; i = i + 1) if (y < 3) n = y;
            if (y <= x || n > 3) reach_error();
        }",
        proof: "states: {loops: {main.loop1: {places: x y n i, rows: [0..4 x+1 1..3 0..2]}}}",
        property: Property::UNREACH_CALL,
    },
    Sample {
        source: "int main(void) {
            byte x = 0;
            for (byte i = 0; i < 2; i = i + 1)
                for (byte n = 0; n < 3 && __VERIFIER_nondet_bool(); n = n + 1) x = x + 1;
            if (x > 6) reach_error();
        }",
        proof: "unwinding: {bounds: {main.loop1: 3, main.loop2: 4}}",
        property: Property::UNREACH_CALL,
    },
    Sample {
        source: CLIMBING,
        proof: "run: {inputs: {main.input1: 1*3 0}}",
        property: Property::UNREACH_CALL,
    },
    Sample {
        source: CLIMBING,
        proof: "reachability:
    counters: [y]
    pieces:
    - loop: main.loop1
      region: 'i <= 4 && y == i && x == (i < 4 ? 2 * i : 6)'
      rank: [4 - y]
      next: {choices: {main.input1: 'y < 3 ? 1 : 0'}, counters: {y: y + 1}}",
        property: Property::UNREACH_CALL,
    },
    Sample {
        source: "int main(void) {
            int x = 2147483640;
            for (byte i = 0; i < 4; i = i + 1) if (__VERIFIER_nondet_bool()) x = x + 2;
        }",
        proof: "reachability:
    pieces:
    - loop: main.loop1
      region: i <= 3 && x == 2147483640 + 2 * i
      rank: [3 - i]
      next: {choices: {main.input1: '1'}}",
        property: Property::only(Subproperty::NoOverflow),
    },
    Sample {
        source: DOUBLING,
        proof: "invariants: {k: 1, loops: {main.loop1: y == 2 * x && x <= i && i <= 4}}",
        property: Property::UNREACH_CALL,
    },
    Sample {
        source: "int main(void) {
            byte x = 0, y = 1, n = 2;
            for (byte i = 0; i < 5; i = i + 1) { byte t = x; x = y; y = n; n = t; }
            if (x == y) reach_error();
        }",
        proof: "invariants: {k: 3, loops: {main.loop1: x != y}}",
        property: Property::UNREACH_CALL,
    },
    Sample {
        source: "byte a[9];
        int main(void) {
            for (byte i = 0; i < 5; i = i + 1) a[i] = 1 + __VERIFIER_nondet_bool();
            byte n = 2 * __VERIFIER_nondet_bool() + 2;
            if (a[n] == 0) reach_error();
        }",
        proof: "invariants: {k: 1, loops: {main.loop1: 'forall(k, k < 0 || k >= i || a[k] >= 1)'}}",
        property: Property::UNREACH_CALL,
    },
    Sample {
        source: DOUBLING,
        proof: "enclosure:
    counters: [n]
    pieces:
    - loop: main.loop1
      region: x == n && y == 2 * n && n <= i && i <= 4
      next: {counters: {n: n + main.input1}, successors: [1]}",
        property: Property::UNREACH_CALL,
    },
    Sample { source: TRIANGLE, proof: "unrolling: {depth: 6}", property: Property::UNREACH_CALL },
    Sample {
        source: TRIANGLE,
        proof: "exhaustion: {ranges: {main.input1: ['0', '4']}}",
        property: Property::UNREACH_CALL,
    },
    Sample {
        source: "int main(void) {
            byte x = __VERIFIER_nondet_uchar();
            if (x > 8 || x % 2 != 0) return 0;
            while (x != 0) x = x - 2;
        }",
        proof: "termination:
    pieces:
    - {loop: main.loop1, region: 'mod(x, 2) == 0 && x <= 8', rank: ['1', x / 2]}",
        property: Termination,
    },
    Sample {
        source: "int main(void) {
            byte x = 2 + __VERIFIER_nondet_bool();
            while (x != 0) x = x - 2;
        }",
        proof: "recurrence:
    start: {choices: {main.input1: '1'}}
    pieces:
    - {loop: main.loop1, region: 'mod(x, 2) == 1 && x >= 0'}",
        property: Termination,
    },
    Sample {
        source: "int main(void) {
            byte x = 4 + 2 * __VERIFIER_nondet_bool();
            while (x != 0) x = x - 2;
        }",
        proof: "unrolling: {depth: 5}",
        property: Termination,
    },
    Sample {
        source: "int y;
        int twice(int n) { y = y + 1; if (n <= 0) return 0; int x = twice(n - 1); return x + 2; }
        int main(void) {
            int size = 3 + __VERIFIER_nondet_bool(), result = twice(size);
            if (result != 2 * size || y != size + 1) reach_error();
        }",
        proof: "summarised:
    summaries: {twice: twice.$result == 2 * n@old && y == y@old + n@old + 1}
    proof:
      invariants: {k: 1, loops: {twice.loop1: n >= 0 && n == n@old && y == y@old}}",
        property: Property::UNREACH_CALL,
    },
    Sample {
        source: "byte down(byte n) { return n == 0 ? 0 : down(n - 2); }
        int main(void) { return down(4 + 2 * __VERIFIER_nondet_bool()); }",
        proof: "summarised:
    summaries: {down: down.$result == 0}
    proof:
      termination: {pieces: [{loop: down.loop1, region: 'mod(n, 2) == 0', rank: [n]}]}",
        property: Termination,
    },
];
