//! Main loops as firmware has them, composed at random, each with a deep bug and its mended twin.
//!
//! A scheduler scans an array of timers in each tick. Beside it runs work that is harmless, and that
//! needs an invariant or nothing at all.

use fastrand::Rng;

const HEADER: &str = "#include <stdint.h>\nvoid reach_error(void);\n\
    #define assert(holds) ((holds) ? (void)0 : reach_error())\n\
    _Bool __VERIFIER_nondet_bool(void);\nunsigned short __VERIFIER_nondet_ushort(void);\n";
const PRIMES: [u32; 8] = [1009, 4999, 7919, 30011, 65537, 99991, 100_003, 999_983];

/// A source text in which `«a|b»` stands for `a` in the bug, and for `b` in the twin.
pub struct Firmware(String);

/// Declarations, and statements for each tick.
#[derive(Default)]
struct Part {
    globals: String,
    tick: String,
}

/// How a timer knows that it is due.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    CountUp,
    CountDown,
    /// It keeps the time of its last run.
    Stamp,
}

impl Firmware {
    pub fn random(seed: u64) -> Firmware {
        let random = &mut Rng::with_seed(seed);
        let timers = random.usize(1..=8);
        let mut parts = vec![scheduler(random, timers)];
        let mut others: Vec<fn(&mut Rng) -> Part> =
            vec![state_machine, queue, checksum, calendar, debouncer, traffic_light];
        random.shuffle(&mut others);
        parts.extend(others[..random.usize(..=2)].iter().map(|part| part(random)));
        random.shuffle(&mut parts);
        let globals: String = parts.iter().map(|part| &*part.globals).collect();
        let tick: String = parts.iter().map(|part| &*part.tick).collect();
        Firmware(format!("{HEADER}{globals}int main(void) {{\n  for (;;) {{\n{tick}  }}\n}}\n"))
    }

    pub fn bug(&self) -> String {
        self.choosing(0)
    }

    pub fn safe_twin(&self) -> String {
        self.choosing(1)
    }

    fn choosing(&self, side: usize) -> String {
        let parts = self.0.split(['«', '»']).enumerate();
        parts
            .map(|(at, part)| if at % 2 == 0 { part } else { part.split('|').nth(side).unwrap() })
            .collect()
    }
}

fn part(globals: impl Into<String>, tick: &str) -> Part {
    Part { globals: globals.into() + "\n", tick: format!("    {tick}\n") }
}

/// One or two of its jobs have the bug. The others toggle an LED.
fn scheduler(random: &mut Rng, timers: usize) -> Part {
    let style = [Style::CountUp, Style::CountDown, Style::Stamp][random.usize(..3)];
    let period = |random: &mut Rng| random.u32(2..100) * 10_u32.pow(random.u32(..5));
    let mut jobs: Vec<_> = (0..timers).map(|_| (period(random).to_string(), 0, "blink")).collect();
    let (own, mut is_due) = (random.u32(20..90_000), "now - t->mark >= t->period");
    let (globals, after_scan) = match random.u8(..4) {
        0 if timers > 1 => {
            // Coprime periods meet whatever their offsets. A period and its double never do.
            let [first, second] = [random.usize(..4), random.usize(4..8)].map(|at| PRIMES[at]);
            jobs[0] = (first.to_string(), 0, "job");
            jobs[1] = (format!("«{second}|{}»", 2 * first), random.u32(1..1000), "erase");
            let jobs = "static _Bool writing, erasing;\nstatic void job(void) { writing = 1; }\n\
                static void erase(void) { erasing = 1; }";
            (jobs.into(), "assert(!(writing && erasing)); writing = erasing = 0;".into())
        }
        1 if style == Style::Stamp => {
            // An odd period does not divide 2^32, so some deadline wraps.
            jobs[0] = ((own | 1).to_string(), 0, "job");
            is_due = "«now >= t->mark + t->period|now - t->mark >= t->period»";
            let job = format!("static void job(void) {{ assert(idle >= {}); idle = 0; }}", own | 1);
            (format!("static uint32_t idle;\n{job}"), String::new())
        }
        2 => {
            jobs[0] = (own.to_string(), 0, "job");
            let width = [16, 32][random.usize(..2)];
            let job = format!(
                "static uint{width}_t sequence, seen;\nstatic void job(void) {{\n  sequence++;\n  \
                 assert(«sequence > seen|(uint{width}_t)(sequence - seen) == 1»);\n  seen = sequence;\n}}"
            );
            (job, String::new())
        }
        _ => {
            jobs[0] = (own.to_string(), 0, "job");
            let days = random.u32(300..60_000);
            let job = format!(
                "static struct {{ uint8_t minute, hour; uint16_t day; }} uptime;\n\
                 static void job(void) {{\n  if (++uptime.minute < 60) return;\n  uptime.minute = 0;\n  \
                 if (++uptime.hour == 24) {{ uptime.hour = 0; «uptime.day++|uptime.day += uptime.day < {days}»; }}\n}}"
            );
            (job, format!("assert(uptime.day <= {days});"))
        }
    };
    random.shuffle(&mut jobs);
    let row = |(period, head_start, job): &(String, u32, &str)| match style {
        Style::CountUp => format!("{{{head_start}, {period}, {job}}}"),
        Style::CountDown => format!("{{{period} - {head_start}, {period}, {job}}}"),
        Style::Stamp => format!("{{-{head_start}, {period}, {job}}}"),
    };
    let rows = jobs.iter().map(row).collect::<Vec<_>>().join(", ");
    let test = match style {
        Style::CountUp => "if (++t->mark >= t->period) { t->mark = 0; t->run(); }".into(),
        Style::CountDown => "if (--t->mark == 0) { t->mark = t->period; t->run(); }".into(),
        Style::Stamp => format!("if ({is_due}) {{ t->mark = now; t->run(); }}"),
    };
    let idles = if globals.contains("idle") { " idle++;" } else { "" };
    part(
        format!(
            "static uint32_t now, led;\nstatic void blink(void) {{ led ^= 1; }}\n{globals}\n\
             static struct timer {{ uint32_t mark, period; void (*run)(void); }} timers[] = {{{rows}}};"
        ),
        &format!(
            "now++;{idles}\n    for (int i = 0; i < {timers}; i++) {{\n      \
             struct timer *t = &timers[i];\n      {test}\n    }}\n    {after_scan}"
        ),
    )
}

fn state_machine(random: &mut Rng) -> Part {
    let (limit, retries) = (random.u16(100..900), random.u8(2..9));
    part(
        format!(
            "enum mode {{ OFF, ON, FAULT }};\nstatic enum mode mode;\nstatic uint8_t retries;\n\
             static enum mode off(int load) {{ retries = 0; return load ? ON : OFF; }}\n\
             static enum mode on(int load) {{ return load > {limit} ? FAULT : ON; }}\n\
             static enum mode fault(int load) {{ return ++retries >= {retries} ? OFF : ON; }}\n\
             static enum mode (*const handlers[])(int) = {{off, on, fault}};"
        ),
        &format!(
            "mode = handlers[mode](__VERIFIER_nondet_ushort()); assert(retries <= {retries});"
        ),
    )
}

fn queue(random: &mut Rng) -> Part {
    let size = random.u8(4..64);
    part(
        format!("static uint8_t slots[{size}], head, used;"),
        &format!(
            "if (__VERIFIER_nondet_bool()) {{\n      \
             if (used < {size}) {{ slots[head] = __VERIFIER_nondet_ushort(); head = (head + 1) % {size}; used++; }}\n    \
             }} else if (used > 0) used--;\n    assert(used <= {size} && head < {size});"
        ),
    )
}

fn checksum(random: &mut Rng) -> Part {
    let taps = random.u16(0x8000..);
    part(
        "static uint16_t noise = 1;\nstatic uint8_t histogram[8];",
        &format!("noise = noise & 1 ? noise >> 1 ^ {taps} : noise >> 1; histogram[noise & 7]++;"),
    )
}

fn calendar(random: &mut Rng) -> Part {
    let ticks = 86_400 * 10_u32.pow(random.u32(..4));
    part(
        "static uint32_t of_day, day = 1, month, year = 2000;\n\
         static const uint8_t days_in[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};",
        &format!(
            "if (++of_day == {ticks}) {{\n      of_day = 0;\n      \
             if (++day > days_in[month] + (month == 1 && year % 4 == 0)) {{\n        \
             day = 1;\n        if (++month == 12) {{ month = 0; year++; }}\n      }}\n    }}\n    \
             assert(month < 12);"
        ),
    )
}

fn debouncer(random: &mut Rng) -> Part {
    let most = random.u16(3..5000);
    part(
        "static int pressure;",
        &format!(
            "if (__VERIFIER_nondet_bool()) pressure += pressure < {most}; else pressure -= pressure > 0;\n    \
             assert(pressure >= 0 && pressure <= {most});"
        ),
    )
}

fn traffic_light(random: &mut Rng) -> Part {
    let [green, amber, red] = [(); 3].map(|()| random.u32(2..50_000));
    part(
        format!(
            "static uint32_t light, shown;\nstatic const uint32_t lasts[] = {{{green}, {amber}, {red}}};"
        ),
        "if (++shown >= lasts[light]) { shown = 0; light = light == 2 ? 0 : light + 1; }\n    \
         assert(light < 3);",
    )
}
