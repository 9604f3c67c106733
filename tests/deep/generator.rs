//! Programs with deep loops and known answers, composed at random.
//!
//! Each loop runs one or two features side by side, and each feature adds even numbers to a total.
//! Closed forms give the total of one run, which the bug tests for. No run has an odd total.

use fastrand::Rng;

/// A source text in which `TARGET` stands for the total that reaches the error.
pub struct Task {
    source: String,
    total: u64,
}

impl Task {
    pub fn random(seed: u64, scale: u64) -> Task {
        let random = &mut Rng::with_seed(seed);
        let (mut functions, mut calls, mut total) = (String::new(), String::new(), 0_u64);
        let stages = random.usize(1..=2);
        let free_stage = random.usize(..2 * stages);
        for index in 0..stages {
            let stage = Stage::random(random, scale, index == free_stage);
            functions += &format!("static void stage{index}(u64 n) {{\n{}}}\n", stage.body);
            calls += &stage.caller.replace("STAGE", &format!("stage{index}"));
            total = total.wrapping_add(stage.gain);
        }
        let source = format!(
            "typedef unsigned long long u64;\nu64 __VERIFIER_nondet_ulonglong(void);\nu64 total;\n\
             {functions}int main(void) {{\n{calls}  if (total == TARGET) reach_error();\n}}\n"
        );
        Task { source, total }
    }

    pub fn bug(&self) -> String {
        self.source.replace("TARGET", &format!("{}ULL", self.total))
    }

    pub fn safe_twin(&self) -> String {
        self.source.replace("TARGET", &format!("{}ULL", self.total + 1))
    }
}

/// A function with a loop of `n` turns, and the statement that calls it.
struct Stage {
    body: String,
    caller: String,
    gain: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Caller {
    Once,
    WithInput,
    Rectangle,
    Triangle,
}

impl Stage {
    /// Only a free stage has inputs.
    fn random(random: &mut Rng, scale: u64, is_free: bool) -> Stage {
        use Caller::*;
        let (turns, rounds) = (random.u64(1000..2000) * scale, random.u64(1000..2000) * scale);
        let callers =
            if is_free { [Once, WithInput, Rectangle] } else { [Once, Rectangle, Triangle] };
        let caller = callers[random.usize(..3)];
        let mut features = vec![Feature::with_short_period(random)];
        if is_free && caller != WithInput {
            features.push(Feature::choice(random));
        } else if caller != Triangle && random.bool() {
            features.push(Feature::with_long_period(random, turns));
        }
        let text = |part: fn(&Feature) -> &String| -> String {
            features
                .iter()
                .map(part)
                .filter(|line| !line.is_empty())
                .map(|line| format!("  {line}\n"))
                .collect()
        };
        let (before, turn, after) = (text(|f| &f.before), text(|f| &f.turn), text(|f| &f.after));
        let body = format!("{before}  for (u64 i = 0; i < n; i++) {{\n{turn}  }}\n{after}");
        let gain =
            |turns: u64| features.iter().map(|feature| (feature.gain)(turns.into())).sum::<u128>();
        let outer = format!("for (u64 round = 0; round < {rounds}ULL; round++)");
        let input = "u64 n = __VERIFIER_nondet_ulonglong();";
        let (caller, gain) = match caller {
            Once => (format!("STAGE({turns}ULL);"), gain(turns)),
            WithInput => {
                (format!("{input} if (n > {}ULL) abort(); STAGE(n);", 2 * turns), gain(turns))
            }
            Rectangle => {
                (format!("{outer} STAGE({turns}ULL);"), gain(turns).wrapping_mul(rounds.into()))
            }
            Triangle => (format!("{outer} STAGE(round);"), sum_below(gain, rounds)),
        };
        Stage { body, caller: format!("  {caller}\n"), gain: gain as u64 }
    }
}

/// Statements before, in and after a loop over `i`, and what they add to the total in `n` turns.
struct Feature {
    before: String,
    turn: String,
    after: String,
    gain: Box<dyn Fn(u128) -> u128>,
}

/// A multiple of all short periods.
const COMMON_PERIOD: u64 = 12;

impl Feature {
    fn new(before: &str, turn: String, gain: impl Fn(u128) -> u128 + 'static) -> Feature {
        Feature { before: before.into(), turn, after: String::new(), gain: Box::new(gain) }
    }

    /// Its gain is a polynomial on each residue of the common period.
    fn with_short_period(random: &mut Rng) -> Feature {
        let (a, b, k) = (2 * random.u128(1..50), 2 * random.u128(50..99), random.u128(2..=4));
        match random.u8(..6) {
            0 => Feature::new("", format!("total += {a};"), move |n| a * n),
            1 => Feature::new("", format!("total += {a} * i;"), move |n| a * (n * n - n) / 2),
            2 => Feature::new("", format!("total += i % {k} ? {a} : {b};"), move |n| {
                a * n + (b - a) * n.div_ceil(k)
            }),
            3 => Feature::new("", format!("if (i & 2) total += {a};"), move |n| {
                a * (n / 4 * 2 + u128::from(n % 4 == 3))
            }),
            4 => Feature::new(
                &format!("u64 front = {a}, back = {b};"),
                "u64 used = front; total += used; front = back; back = used;".into(),
                move |n| a * n.div_ceil(2) + b * (n / 2),
            ),
            _ => Feature::new(
                "int state = 0;",
                format!(
                    "switch (state) {{ case 0: state = 7; break; case 7: total += {a}; state = 3; \
                     break; default: total += {b}; state = 0; }}"
                ),
                move |n| a * ((n + 1) / 3) + b * (n / 3),
            ),
        }
    }

    fn with_long_period(random: &mut Rng, turns: u64) -> Feature {
        let (a, b) = (2 * random.u128(1..50), 2 * random.u128(50..99));
        let (period, switch) = (random.u128(5..900), u128::from(turns) * random.u128(1..9) / 10);
        match random.u8(..4) {
            0 => Feature::new("", format!("total += i < {switch}ULL ? {a} : {b};"), move |n| {
                a * n.min(switch) + b * n.saturating_sub(switch)
            }),
            1 => Feature::new(
                "int tick = 0;",
                format!("if (++tick == {period}) {{ tick = 0; total += {a}; }}"),
                move |n| a * (n / period),
            ),
            2 => Feature::new("", format!("if (i % {period} == 0) total += {a};"), move |n| {
                a * n.div_ceil(period)
            }),
            _ => {
                let stride = u128::from(random.u32(..));
                let turn = format!("hash += {stride}U;");
                let feature =
                    Feature::new("unsigned hash = 0;", turn, move |n| 2 * (stride * n % (1 << 32)));
                Feature { after: "total += 2ULL * hash;".into(), ..feature }
            }
        }
    }

    fn choice(random: &mut Rng) -> Feature {
        let (low, high, percent) = (random.u128(1..9), random.u128(9..50), random.u128(1..100));
        let turn = match random.bool() {
            true => format!("total += __VERIFIER_nondet_bool() ? {} : {};", 2 * low, 2 * high),
            false => format!(
                "unsigned step = __VERIFIER_nondet_uint(); \
                 if (step < {low} || step > {high}) abort(); total += 2 * step;"
            ),
        };
        Feature::new("", turn, move |n| 2 * (low * n + (high - low) * (n * percent / 100)))
    }
}

/// The sum of `gain(n)` for all smaller `n`, modulo 2^128. On each residue of the common period the
/// gain is at most quadratic, so three values give its sum by Newton's series.
fn sum_below(gain: impl Fn(u64) -> u128, end: u64) -> u128 {
    let of_residue = |residue: u64| {
        let [first, second, third] = [0, 1, 2].map(|lap| gain(residue + lap * COMMON_PERIOD));
        let laps = u128::from((end - residue).div_ceil(COMMON_PERIOD));
        let pairs = laps * (laps - 1) / 2;
        let triples = pairs * (laps - 2) / 3;
        first * laps + (second - first) * pairs + (first + third - 2 * second).wrapping_mul(triples)
    };
    (0..COMMON_PERIOD).map(of_residue).fold(0, u128::wrapping_add)
}
