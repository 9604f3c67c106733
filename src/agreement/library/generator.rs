//! Fills in the lines of `templates.txt` with random arguments.

use fastrand::Rng;
use itertools::Itertools;

const TEMPLATES: &str = include_str!("templates.txt");

/// What the holes that are just a choice stand for.
const CHOICES: [(&str, &str); 20] = [
    ("size", "0|1|2|3|4|5|7|9|12"),
    ("letter", "0|'a'|'B'|','|' '|-23|233|'z'"),
    ("int", "(int)$long"),
    ("base", "0|2|8|10|10|16|36|1|37|hidden(0)|hidden(10)|hidden(16)|hidden(7)"),
    (
        "option",
        "\"«-a|-ab|-b|-bx|-c|-ca|-z|-:|-+|-|--|x|y|--all|--al|--all=1|--bi|--bin|--bin=2|--bind|--bind=|--no»\"",
    ),
    ("operation", "add|sub|and|or|xor|nand"),
    (
        "integer",
        "signed char|unsigned char|short|unsigned short|int|unsigned|long|unsigned long|long long|unsigned long long",
    ),
    ("space", "|||| |\\n |\\t"),
    ("sign", "|||-|-|+"),
    (
        "digits",
        "|0|7|42|089|1f|Zz|0x|0x1F|0Xg|2147483647|2147483648|4294967296|9223372036854775807|9223372036854775808|18446744073709551615|18446744073709551616|999999999999999999999",
    ),
    ("numeral", "\"$space$sign$digits«||x| 1|.5»\""),
    ("decimal", "\"$space$sign«|0|1|25|1234567|.|.5|3.|0.1|3.1415»«|||e3|E-4|e+|e»«||x|.»\""),
    ("field", "$space$sign«0|7|42|089|1f|ab|0x1F|70000|,|%|]-»"),
    ("fields", "\"$field«| |,»$field«| |,»$field\""),
    ("flags", "|||-|0|+| |#|-0|+0|#0|-#"),
    ("field_size", "|||1|6|.|.0|.3|8.4"),
    (
        "targets",
        "int n = 0, m = 0; short h = 0; long long l = 0; char s[2048] = \"\", t[2048] = \"\";",
    ),
    ("results", "mix(n), mix(m), mix(h), mix(l), mix_bytes(s, 12), mix_bytes(t, 12);"),
    (
        "reading",
        "mix(fscanf(f, $scanf));|mix(fscanf(f, $scanf));|mix(fscanf(f, \"%d\", &n));|mix(«fgetc|getc»(f));|mix(feof(f)), mix(ferror(f));|mix(!fgets(s, «0|1|2|6», f));|mix(fread(t, «1|2», «0|3», f));|mix(ungetc(fgetc(f), f));|clearerr(f);|{ char *line = 0; size_t size; mix(getdelim(&line, &size, '1', f)), mix(size); }",
    ),
    (
        "jump",
        "break;|continue;|return;|jump_out(«outer|inner», «0|1|4»);|longjmp(«outer|inner», 2);|jump_from_depth(«outer|inner», $size % 3);",
    ),
];

const INTEGERS: [i64; 12] =
    [0, 1, 2, 9, 10, 127, 255, 32768, 0x7fff_ffff, 0x8000_0000, 0xffff_ffff, i64::MAX];
const REALS: &str = "0.0|0.5|1.0|1.5|2.5|3.0|0.1|7.25|1e9|2147483648.0|1e19|0x1p52|0x1.fffffffffffffp51|0x1.fffffffffffffp-2|1e-40|1e-310|0x1p-1074|0x1p-1022|0x1.fffffep127|1e300|0x1.fffffffffffffp1023|INFINITY|NAN";

/// The templates take turns, so that few seeds reach all.
pub fn body(seed: u64, has_128_bits: bool) -> String {
    let is_usable = |line: &&str| {
        !line.is_empty() && !line.starts_with('#') && (has_128_bits || !line.contains("__int128"))
    };
    let templates = TEMPLATES.lines().filter(is_usable).collect_vec();
    fill(templates[seed as usize % templates.len()], seed)
}

pub fn fill(template: &str, seed: u64) -> String {
    Generator { random: Rng::with_seed(seed), names: 0 }.fill(template)
}

struct Generator {
    random: Rng,
    /// How many have been made up.
    names: usize,
}

/// The parts between the bars that no inner choice encloses, up to the end of this choice, and the
/// text after that.
fn alternatives(text: &str) -> (Vec<&str>, &str) {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (index, character) in text.char_indices() {
        match character {
            '«' => depth += 1,
            '»' if depth > 0 => depth -= 1,
            '|' | '»' if depth == 0 => {
                parts.push(&text[start..index]);
                start = index + character.len_utf8();
                if character == '»' {
                    break;
                }
            }
            _ => {}
        }
    }
    (parts, &text[start..])
}

impl Generator {
    fn fill(&mut self, template: &str) -> String {
        let Some(start) = template.find(['$', '«']) else { return template.into() };
        let (filling, rest) = match template[start..].strip_prefix('«') {
            Some(choice) => {
                let (parts, rest) = alternatives(choice);
                let part = parts[self.random.usize(..parts.len())];
                (self.fill(part), rest)
            }
            None => self.hole(&template[start + 1..]),
        };
        format!("{}{filling}{}", &template[..start], self.fill(rest))
    }

    fn choose(&mut self, choices: &str) -> String {
        self.fill(&format!("«{choices}»"))
    }

    fn several(&mut self, most: usize, template: &str, separator: &str) -> String {
        (0..self.random.usize(1..=most)).map(|_| self.fill(template)).join(separator)
    }

    /// Fills the hole whose name the text starts with, and gives the text after that too.
    fn hole<'t>(&mut self, text: &'t str) -> (String, &'t str) {
        let named = CHOICES.iter().filter(|(name, _)| text.starts_with(name));
        if let Some((name, choices)) = named.max_by_key(|(name, _)| name.len()) {
            return (self.choose(choices), &text[name.len()..]);
        }
        let end = text.find(|next: char| !next.is_ascii_lowercase()).unwrap_or(text.len());
        let filling = match &text[..end] {
            "byte" => self.random.i32(-128..256).to_string(),
            "long" => self.integer(),
            "real" => format!("hidden_real({})", self.real()),
            "text" => format!("\"{}\"", self.several(14, "«|a|a|b|B|,| |\\351»", "")),
            "word" => format!("\"{}\"", self.several(2, "«|a|A|b|,| |\\351»", "")),
            "items" => self.several(11, "$size", ", "),
            "printf" => self.with_arguments(Self::printed),
            "scanf" => self.with_arguments(Self::scanned),
            "arguments" => self.with_arguments(Self::passed),
            "block" => self.block(3),
            name => panic!("no hole is called {name}"),
        };
        (filling, &text[end..])
    }

    fn integer(&mut self) -> String {
        let value = match self.random.usize(..4) {
            0 => self.random.i64(..) >> self.random.u32(..64),
            sort => {
                let value = INTEGERS[self.random.usize(..INTEGERS.len())];
                [value, -value, !value][sort - 1]
            }
        };
        format!("hidden({value:#x}ULL)")
    }

    fn real(&mut self) -> String {
        let magnitude = match self.random.usize(..3) {
            0 => format!("{:?}", self.random.f64() * 10f64.powi(self.random.i32(-3..8))),
            _ => self.choose(REALS),
        };
        self.choose("|-") + &magnitude
    }

    /// A format and its arguments. `part` gives a piece of the one with those of the other.
    fn with_arguments(&mut self, part: fn(&mut Self) -> (&'static str, &'static str)) -> String {
        let parts = (0..self.random.usize(1..4)).map(|_| part(self)).collect_vec();
        let (format, arguments): (String, String) = parts.into_iter().unzip();
        self.fill(&format!("\"{format}\"{arguments}"))
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn printed(&mut self) -> (&'static str, &'static str) {
        self.pick(&[
            ("%$flags$field_size«||h|hh»«d|i|u|o|x|X»", ", $int"),
            ("%$flags$field_size«ll|j»«d|u|o|x»", ", $long"),
            ("%$flags$field_size«l|z»«d|u»", ", (long)$long"),
            ("%$flags*.*«d|x»", ", (int)hidden(«-7|0|5»), «-1|0|3», $int"),
            ("%«|-»$field_size«s»", ", $text"),
            ("%«|-»«|3»c«|%%|: »", ", $letter"),
            (
                "%$flags«|9|.0|.2|12.3|.17»f",
                ", «|-»«0.0|0.5|1.5|0.125|9.9996|1e-30|123456.789|4e15»",
            ),
        ])
    }

    fn scanned(&mut self) -> (&'static str, &'static str) {
        self.pick(&[
            ("%d«|| |,»", ", &«n|m»"),
            ("%«|2»«d|u|i|x|o»", ", &«n|m»"),
            ("%hd%ll«d|u»", ", &h, &l"),
            ("«| »%«|2»«s|c»", ", «s|t»"),
            ("%«|3»[«0-9|^,|a-f0|]-|^ \\n»]", ", «s|t»"),
            ("«%*d|%*s|%*c|%*[^1]|%%|,|\\n|7»", ""),
        ])
    }

    fn passed(&mut self) -> (&'static str, &'static str) {
        self.pick(&[
            ("i", ", «(char)|(short)|(unsigned)|(int)»$long"),
            ("u", ", (long)$long"),
            ("l", ", $long"),
            ("d", ", «|(float)»$real"),
            ("s", ", $text"),
            ("p", ", (struct pair){1, $long}"),
        ])
    }

    /// A loop with cleanups, and with jumps that each use up some `fuel`.
    fn block(&mut self, depth: usize) -> String {
        self.names += 1;
        let label = format!("label{}", self.names);
        let mut statements = Vec::new();
        for _ in 0..self.random.usize(2..6) {
            self.names += 1;
            let name = self.names;
            statements.push(match self.random.usize(..5) {
                0 | 1 => format!("int tag{name} __attribute__((cleanup(release))) = {name};"),
                2 if depth > 0 => self.block(depth - 1),
                _ => self.fill(&format!("if (--fuel > 0 && fuel % «2|3») «$jump|goto {label};»")),
            });
        }
        // A jump may not skip an initialiser, so the label comes before them all or after the loop.
        let (first, last) = if self.random.bool() { (&*label, "") } else { ("", &*label) };
        let [first, last] =
            [first, last].map(|it| if it.is_empty() { it.into() } else { format!("{it}:;") });
        let body = statements.join(" ");
        format!(
            "for (int turn __attribute__((cleanup(release))) = 0; turn < 2; turn++) {{ {first} {body} }} {last}"
        )
    }
}
