//! Floats and pointers as bits, and operands that share variables. Nothing that is observed depends
//! on an address or on an order of evaluation.

use super::types::{Member, Record};
use super::{Generator, Type};

impl Generator {
    /// Reads the bytes of a float, flips its sign, and passes it through an integer.
    pub(super) fn float_bits(&mut self) {
        let ty = self.float_type();
        let bits = if ty == Type::Float("float") { "unsigned" } else { "unsigned long long" };
        let (float, name) = (self.object_of(&ty), self.name("bits"));
        let piece = self.pick(&["unsigned char", "short", "int", bits]);
        let index = format!("({}) % (sizeof({ty}) / sizeof({piece}))", self.below(8));
        match self.random.u8(..4) {
            0 => emit!(self, "mix((({piece} *) &{float})[{index}]);"),
            1 => emit!(self, "((unsigned char *) &{float})[sizeof({ty}) - 1] ^= 0x80;"),
            2 => {
                emit!(self, "union {{ {ty} real; {piece} all[8]; }} {name} = {{{float}}};");
                emit!(self, "mix({name}.all[{index}]);");
            }
            _ => {
                emit!(self, "{bits} {name};");
                self.copy_bytes(&format!("&{name}"), &float.address(), &format!("sizeof {name}"));
                let other = self.object_of(&ty);
                emit!(self, "mix({name}); {other} = *({ty} *) &{name};");
            }
        }
    }

    /// Stores a constant in a `long double`, copies it, and reads the bytes that are no padding.
    pub(super) fn long_double(&mut self) {
        let [first, second] = ["wide", "wide"].map(|prefix| self.name(prefix));
        let members = [self.any_member().declaration(), "long double real;".into()];
        let ty = self.define_record("struct", &members);
        let value = self.pick(&["0", "-0.0", "7", "-1.25L", "0.1", "1e30f", "-70000"]);
        emit!(self, "{ty} {first} = {{.real = {value}}};");
        let copy = self.duplicate(&first, &ty);
        emit!(self, "long double {second}; {second} = {copy}.real; mix(sizeof {copy});");
        emit!(self, "for (int k = 0; k < 5; k++) mix(((unsigned short *) &{second})[k]);");
    }

    /// Takes a pointer through a number, and brings the result into scope.
    pub(super) fn address_as_number(&mut self) {
        let (target, other) = (self.any_object(), self.any_object());
        let (ty, [number, result]) =
            (target.ty.pointer(self.function.depth), ["n", "v"].map(|it| self.name(it)));
        let (address, tag) = (format!("(size_t) &{target}"), self.below(2));
        let (stored, restored) = match self.random.u8(..5) {
            0 => (address.clone(), "@".into()),
            1 => (format!("{address} ^ (size_t) &{other}"), format!("@ ^ (size_t) &{other}")),
            2 => (format!("~{address}"), "~@".into()),
            3 => (format!("({tag}) + {address} + 1"), format!("@ - 1 - ({tag})")),
            _ => (format!("(size_t) ((char *) &{target} + 1)"), "@ - 1".into()),
        };
        let (declaration, place) = self.pick(&[
            ("size_t @ = #;", "@"),
            ("size_t @[2] = {0, #};", "@[1]"),
            ("union { void *pointer; size_t number; } @ = {(void *) (#)};", "@.number"),
        ]);
        emit!(self, "{}", declaration.replace('@', &number).replace('#', &stored));
        let restored = restored.replace('@', &place.replace('@', &number));
        match self.random.bool() {
            true => emit!(self, "{} = ({ty}) ({restored});", ty.declare(&result)),
            false => emit!(self, "{}; *(size_t *) &{result} = {restored};", ty.declare(&result)),
        }
        emit!(self, "mix({result} == &{target}); mix((size_t) {result} - {address});");
        emit!(self, "mix({address} * 2 == (size_t) &{other} * 2);");
        self.bring_into_scope(&result, &ty);
    }

    /// Aligns an address within a block of each turn of a loop, and finds the blocks by their numbers.
    pub(super) fn aligned_blocks(&mut self) {
        let (blocks, alignment) = (self.name("blocks"), self.pick(&[2, 16, 64]));
        let aligned = format!("(int *) (({blocks}[k] + {alignment} - 1) & -{alignment})");
        emit!(self, "size_t {blocks}[3];");
        emit!(self, "for (int k = 0; k < 3; k++) {{");
        emit!(
            self,
            "{blocks}[k] = (size_t) malloc({alignment} + 4); *{aligned} = k + {};",
            self.below(9)
        );
        emit!(self, "}}");
        emit!(self, "for (int k = 0; k < 3; k++) {{");
        emit!(self, "mix(*{aligned}); mix({blocks}[k] % 8); free((void *) {blocks}[k]);");
        emit!(self, "}}");
    }

    /// A function that exchanges the bytes of two objects, which may be the same.
    pub(super) fn swapper(&mut self) -> String {
        let body = self.pick(&[
            "while (n--) { char kept = *a; *a++ = *b; *b++ = kept; }",
            "for (int kept; n > 0; n--) { kept = a[n - 1]; a[n - 1] = b[n - 1]; b[n - 1] = kept; }",
            "for (size_t k = 0; k < n; k++) { char both = a[k] ^ b[k]; a[k] ^= both; b[k] ^= both; }",
        ]);
        let name = self.name("swap");
        self.file.push(format!(
            "static void {name}(void *left, void *right, size_t n) {{ char *a = left, *b = right; {body} }}"
        ));
        name
    }

    pub(super) fn swap_bytes(&mut self) {
        let ty = if self.random.bool() { self.pointer_to_global() } else { self.element_type() };
        let (left, right, swap) = (self.variable(&ty), self.variable(&ty), self.swapper());
        emit!(self, "{swap}(&{left}, &{right}, sizeof({ty}));");
    }

    /// Finds an element by a size that is an argument or is stored, and a member by a stored offset.
    pub(super) fn generic_access(&mut self) {
        let members = [self.any_member(), {
            let ty = self.pointer_to_global();
            self.member(ty)
        }];
        let name = self.define_record("struct", &members.each_ref().map(Member::declaration));
        let ty = self.remember(Record { name, is_union: false, members: members.to_vec() });
        let (array, [at, layout]) =
            (self.variable(&ty.array(3)), ["at", "layout"].map(|it| self.name(it)));
        let index = self.pick(&["int", "unsigned", "size_t"]);
        self.file.push(format!(
            "static void *{at}(void *base, {index} index, {index} size) {{ return (char *) base + index * size; }}"
        ));
        emit!(self, "struct {{ size_t size, offset; }} {layout} = {{sizeof({ty})}};");
        emit!(self, "{layout}.offset = __builtin_offsetof({ty}, {});", members[1].name);
        let (size, position) = (format!("{layout}.size"), self.below(3));
        let address = match self.random.u8(..3) {
            0 => format!("{at}({array}, {position}, sizeof({ty}))"),
            1 => format!("(void *) ((char *) {array} + ({position}) * {size})"),
            _ => format!("(void *) ((char *) ({array} + 3) + -(size_t) (1 + {position}) * {size})"),
        };
        let element = self.local_with(&ty.pointer(self.function.depth), &address);
        let member = format!("(void *) ((char *) {element} + {layout}.offset)");
        self.local_with(&members[1].ty.pointer(self.function.depth), &member);
        self.statements();
    }

    /// Copies the first few bytes of a number to another.
    pub(super) fn part_of_a_number(&mut self) {
        let [to, from] =
            ["unsigned long long", "long long"].map(|ty| self.local(&Type::integer(ty)));
        let length = self.below(9);
        self.copy_bytes(&to.address(), &from.address(), &length);
    }

    /// Adds the results of two calls that share a counter, a stack or an array.
    pub(super) fn shared_operands(&mut self) {
        let [function, cells, top] = ["take", "cells", "top"].map(|prefix| self.name(prefix));
        let body = self.pick(&[
            "TOP++; return n;",
            "return CELLS[TOP++ % 4];",
            "return CELLS[n] += 3;",
            "if (n > 3) exit(0); TOP = n; return CELLS[n];",
        ]);
        let body = body.replace("TOP", &top).replace("CELLS", &cells);
        self.file.push(format!("static unsigned {cells}[4] = {{5, 7, 11, 13}}, {top};"));
        self.file.push(format!("static unsigned {function}(int n) {{ {body} }}"));
        let [low, high] = [(); 2].map(|()| self.below(2));
        emit!(self, "mix({function}({low}) + {function}(2 + {high})); mix({cells}[2]);");
    }
}
