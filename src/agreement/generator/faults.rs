//! Plants one error in a program, or else the nearest thing to it that is none.

use super::Generator;

/// It ends the lines that hold the planted code.
pub const PLANTED: &str = "/* planted */";

/// Each has a name and a line of C, in which `` `wrong|right` `` is the difference between a program
/// with the error and its twin. What stands before `##` goes to file scope.
///
/// | In the line | Meaning |
/// |---|---|
/// | `$T`, `value` | a random type, and a variable of it |
/// | `$A`, `$N` | a local, static or global array of that type, and its length |
/// | `$F` | a new name at file scope |
/// | `$L` | a loop, at which earlier doubts about leaks are settled, so that they cannot stand in for later ones |
/// | `zero` | an `int` that is 0, and depends on an input or a counter |
#[rustfmt::skip]
pub const FAULTS: [(&str, &str); 65] = [
    ("index past the end", "$A[zero + $N `|- 1`] = value;"),
    ("index before the start", "value = $A[zero `- 1|`];"),
    ("pointer past the end", "$T *p = $A + $N; value = p[zero `|- 1`];"),
    ("underrun of a local", "$T a[$N], *p = a; p[zero `- 1|`] = value;"),
    ("overrun in a loop", "for (int k = 0; k `<=|<` $N; k++) *($A + k) = value;"),
    ("overrun in a callee", "static void $F($T *p, int k) { p[k] = *p; } ## $F($A, $N `|- 1`);"),
    ("overrun in a recursion",
     "static void $F($T *p, int k) { if (k) { $F(p + 1, k - 1); mix(*(char *) p); } } ## $F($A, $N `+ 1|`);"),
    ("index past a member", "struct { $T a[$N], b[2]; int c; } s; s.a[zero + $N `|- 1`] = value;"),
    ("index past a row", "$T a[2][$N]; a[0][zero + $N `|- 1`] = value;"),
    ("overrun of a block", "$T *p = malloc((zero + $N) * sizeof *p); p[$N `|- 1`] = value; free(p);"),
    ("underrun of a block", "$T *p = calloc($N, sizeof *p); p[zero `- 1|`] = value; free(p);"),
    ("overrun of a shrunk block",
     "$T *p = malloc(5 * sizeof *p); p = realloc(p, $N * sizeof *p); p[$N `|- 1`] = value; free(p);"),
    ("block a byte short", "$T *p = malloc(sizeof value + `0|1`); memcpy((char *) p + 1, &value, zero + sizeof value); free(p);"),
    ("overrun of a VLA", "$T a[zero + $N], *p = a; p[$N `|- 1`] = value;"),
    ("underrun of a VLA", "$T a[zero + $N]; a[zero `- 1|`] = value;"),
    ("overrun of an alloca", "$T *p = __builtin_alloca((zero + $N) * sizeof *p); p[$N `|- 1`] = value;"),
    ("overrun of a literal", "const char *p = \"abc\"; mix(p[zero + `4|3`]);"),
    ("null pointer", "$T *p = zero `==|!=` 0 ? 0 : $A; value = *p;"),
    ("write to a literal", "char a[] = \"abc\", *p = `\"abc\"|a`; p[zero] = 0;"),
    ("use after free", "$T *p = malloc(sizeof *p), *q = p; *p = value; `free(p);|` value = *q; `|free(p);`"),
    ("use after free in a loop",
     "$T *p = 0; for (int k = 0; k < 3; k++) { $T *q = malloc(sizeof *q); if (k) *`p|q` = value; free(p = q); }"),
    ("use after realloc", "$T *p = malloc(sizeof *p), *q = realloc(p, $N * sizeof *p); *`p|q` = value; free(q);"),
    ("use after scope", "$T *p = $A; { $T inner = value; `p = &inner;|` } value = *p;"),
    ("use after return", "static $T *$F($T *p) { $T own = *p, *q = `&own|p`; return q; } ## value = *$F($A);"),
    ("use after a recursive return",
     "static $T *$F($T *p, int k) { $T own = *p, *q = k ? $F(&own, k - 1) : p; return k == 1 ? `q|p` : q; } ## value = *$F($A, 1);"),
    ("double free", "$T *p = malloc(sizeof *p), *q = p; free(p); `|q = 0;` free(q);"),
    ("free after realloc", "$T *p = malloc(sizeof *p), *q = realloc(p, zero + 1); free(`p|q`);"),
    ("realloc after free", "$T *p = malloc(sizeof *p); `free(p);|` free(realloc(p, 1));"),
    ("free of a variable", "free(zero `==|!=` 0 ? $A : 0);"),
    ("free of the middle", "$T *p = malloc(2 * sizeof *p); free(p + zero `+ 1|`);"),
    ("memset too long", "$T a[$N]; memset(a, 0, (zero + $N `+ 1|`) * sizeof *a);"),
    ("memcpy from too little", "$T *p = malloc(5 * sizeof *p); memcpy(p, $A, (zero + $N `+ 1|`) * sizeof *p); free(p);"),
    ("memmove too far", "memmove($A + 1, $A, (zero + $N `|- 1`) * sizeof value);"),
    ("memcpy with overlap", "$T a[3] = {value, value}; `memcpy|memmove`(a + 1, a, (zero + 2) * sizeof *a);"),
    ("memcmp too far", "char a[3] = {0}, b[4] = {0}; mix(memcmp(a, b, zero + `4|3`));"),
    ("strcpy too long", "char a[`3|4`], b[] = \"abc\"; strcpy(a, b);"),
    ("strcat too long", "char a[`4|5`] = \"ab\", b[] = \"cd\"; strcat(a, b);"),
    ("strlen without a zero", "char a[`3|4`] = \"abc\"; mix(strlen(a));"),
    ("printf after free", "char *p = strdup(\"a\"); `free(p);|` printf(\"%s.\", p); `|free(p);`"),
    ("unused read", "char *p = (char *) $A; (void) ((volatile char *) p)[$N * sizeof value `|- 1`];"),
    ("unused copy", "$T *p = $A, unused = p[$N `|- 1`];"),
    ("unused division", "int unused = 1 / (zero `|+ 1`);"),
    ("unused overflow", "int most = 0x7fffffff - zero; if (most + (zero `+ 1|`)) {}"),
    ("remainder by zero", "mix(7u % (zero `|+ 1`));"),
    ("shift too far", "mix(1u << (zero + `32|31`));"),
    ("shift by a negative count", "mix(8 >> (zero `- 1|`));"),
    ("shift into the sign", "mix((zero + 1) << `31|30`);"),
    ("overflow of a product", "long long wide = zero + (1LL << 32); mix(wide * (wide / `2|4`));"),
    ("overflow of a quotient", "int least = zero - 0x7fffffff `- 1|`; mix(least / (zero - 1));"),
    ("overflow in abs", "int least = zero - 0x7fffffff `- 1|`, size = abs(least);"),
    ("float too large", "double large = zero + `2147483648.0|2147483647.5`; mix((int) large);"),
    ("empty VLA", "$T a[zero `|+ 1`];"),
    ("leak by overwriting", "$T *p = malloc(sizeof *p), *q = p; p = 0; `q = 0;|` free(q);"),
    ("leak at the end of a block", "$T *p = 0; { $T *q = malloc(sizeof *q); $L `|p = q;` } free(p);"),
    ("leak at a return", "static void $F(int k) { $T *p = malloc(sizeof *p); if (k) return; free(p); } ## $F(zero `+ 1|`);"),
    ("leak with the owner", "static $T **p; p = malloc(sizeof *p); *p = malloc(1); $L `|free(*p);` free(p);"),
    ("leak with an array", "$T *a[2] = {0}; a[zero + 1] = malloc(1); $L `|free(a[zero + 1]);`"),
    ("leak by memset", "static $T *a[2]; a[1] = malloc(1); $L memset(a, 0, (zero + `2|1`) * sizeof *a); free(a[1]);"),
    ("leak by memcpy", "static $T *a[2], *b[2]; a[1] = malloc(1); $L memcpy(`a, b|b, a`, sizeof a); free(a[1]);"),
    ("leak by shrinking", "$T **p = calloc(2, sizeof *p); p[1] = malloc(1); `|free(p[1]);` free(realloc(p, sizeof *p));"),
    ("leak by a struct", "static struct { $T *p; } s, none; s.p = malloc(1); $L `|free(s.p);` s = none;"),
    ("leak in a union", "union { $T *p; size_t n; } u = {malloc(1)}; `|free(u.p);` u.n = zero;"),
    ("leak of an unused result", "`|free`(strdup(\"a\"));"),
    ("leak of a cycle", "void **p = malloc(sizeof p), **q = malloc(sizeof q); *p = q; *q = p; `|free(*p); free(p);`"),
    ("leak from a static", "static $T *kept; free(kept); kept = malloc(1); $L `kept = 0;|`"),
];

impl Generator {
    /// Writes the planted code, unless the program has it already.
    pub(super) fn plant(&mut self) {
        let Some(code) = self.unplanted.take() else { return };
        let (ty, length) = (self.element_type(), self.random.usize(1..=4));
        let [alias, function] = ["t", "f"].map(|prefix| self.name(prefix));
        self.file.push(format!("typedef {};", ty.declare(&alias)));
        self.block("", |this| {
            let array = this.variable(&ty.array(length));
            let version = |(index, part): (usize, &'static str)| match part.split_once('|') {
                Some((wrong, _)) if index % 2 == 1 && this.is_faulty => wrong,
                Some((_, right)) if index % 2 == 1 => right,
                _ => part,
            };
            let code: String = code.split('`').enumerate().map(version).collect();
            let code = code.replace("$T", &alias).replace("$F", &function);
            let code = code.replace("$A", &array.text).replace("$N", &length.to_string());
            let code = code.replace("$L", "for (int k = 0; k < 2; k++) mix(k);");
            let (outside, inside) = code.split_once("##").unwrap_or(("", &code));
            this.file.push(format!("{outside} {PLANTED}"));
            let counter = this.pick(&this.function.counters.clone());
            emit!(this, "int zero = ({counter} & 1) * (~{counter} & 1);");
            emit!(this, "{alias} value = {};", this.value(&ty));
            emit!(this, "{{ {inside} }} {PLANTED}");
        });
    }
}
