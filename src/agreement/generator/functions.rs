//! Functions, each written together with its first call.

use itertools::Itertools;

use super::scope::CALLERS;
use super::{Feature, Function, Generator, Place, Type};

impl Generator {
    /// Writes a function, and then goes back to the current one. `counters` are its parameters
    /// that may only be read.
    pub(super) fn define(&mut self, head: &str, counters: &[&str], body: impl FnOnce(&mut Self)) {
        let function = Function {
            lines: vec![format!("{head} {{")],
            counters: counters.iter().map(|&name| name.into()).collect(),
            depth: CALLERS + 1,
            ..Function::default()
        };
        let caller = std::mem::replace(&mut self.function, function);
        body(self);
        emit!(self, "}}");
        self.file.extend(std::mem::replace(&mut self.function, caller).lines);
    }

    /// Calls a function that takes values and pointers, and returns a value.
    pub(super) fn call(&mut self) {
        let (name, result) = (self.name("f"), self.element_type());
        let parameters = (0..self.random.usize(1..=3)).map(|_| self.parameter()).collect_vec();
        let list = parameters.iter().map(|(name, ty)| ty.declare(name)).join(", ");
        let signature = |name: &str| result.declare(&format!("{name}(int n, {list})"));
        self.define(&format!("static {}", signature(&name)), &["n"], |this| {
            this.scoped(|this| {
                for (name, ty) in &parameters {
                    this.bring_into_scope(name, ty);
                }
                this.statements();
                emit!(this, "if ({}) return {};", this.condition(), this.value(&result));
                this.statements();
            });
            emit!(this, "return {};", this.value(&result));
        });
        let mut callee = name.clone();
        if self.one_in(4) {
            callee = self.name("callee");
            emit!(self, "{} = {name};", signature(&format!("(*{callee})")));
        }
        for _ in 0..self.random.usize(1..=2) {
            let arguments = parameters.iter().map(|(_, ty)| self.argument(ty)).join(", ");
            let call = format!("{callee}({}, {arguments})", self.integer());
            self.local_with(&result, &call);
        }
    }

    fn parameter(&mut self) -> (String, Type) {
        let ty = self.element_type();
        (self.name("a"), if self.random.bool() { ty.pointer(CALLERS) } else { ty })
    }

    fn argument(&mut self, ty: &Type) -> String {
        match ty {
            Type::Pointer { target, depth: CALLERS } => self.object_of(target).address(),
            _ => self.value(ty),
        }
    }

    /// A parameter that one turn of a loop writes and later turns read. It is kept out of scope, so
    /// that it is read in one place alone.
    pub(super) fn parameter_in_loop(&mut self) {
        let (name, parameter, ty) = (self.name("f"), self.name("a"), self.integer_type());
        let head = format!("static void {name}(int n, {})", ty.declare(&parameter));
        self.define(&head, &["n"], |this| {
            this.counted_loop(|this, counter| {
                let value = if this.random.bool() { this.integer() } else { "1".into() };
                emit!(this, "if ({counter} == {}) {parameter} = {value};", this.below(2));
                match this.random.u8(..4) {
                    0 => emit!(this, "mix({parameter});"),
                    _ => this.block(&format!("if ({parameter})"), |this| {
                        emit!(this, "mix({counter});");
                        this.statements();
                    }),
                }
            });
        });
        let first = if self.one_in(3) { self.integer() } else { "0".into() };
        emit!(self, "{name}({}, {first});", self.integer());
    }

    /// One or two functions that call each other with the addresses of their locals.
    pub(super) fn recursion(&mut self) {
        let ty = self.element_type();
        let names = (0..self.random.usize(1..=2)).map(|_| self.name("r")).collect_vec();
        let parameters = format!("int n, {}, {}", ty.declare("*out"), ty.declare("in"));
        let head = |name: &str| format!("static void {name}({parameters})");
        self.file.extend(names.iter().skip(1).map(|name| head(name) + ";"));
        for (name, callee) in names.iter().circular_tuple_windows() {
            self.define(&head(name), &["n"], |this| this.recursive_body(callee, &ty));
        }
        let out = self.object_of(&ty);
        emit!(self, "{}(1 + {}, &{out}, {});", names[0], self.below(3), self.value(&ty));
    }

    fn recursive_body(&mut self, callee: &str, ty: &Type) {
        self.bring_into_scope("out", &ty.pointer(CALLERS));
        self.bring_into_scope("in", ty);
        let label = self.random.bool().then(|| self.name("done"));
        let leave = label.as_ref().map_or("return".into(), |label| format!("goto {label}"));
        let base_case = format!("if (n == 0) {{ *out = {}; {leave}; }}", self.value(ty));
        let is_before_declarations = !self.one_in(3);
        self.scoped(|this| {
            this.function.lines.extend(is_before_declarations.then(|| base_case.clone()));
            let own = if this.one_in(3) { ty.array(2) } else { ty.clone() };
            let local = this.local(&own);
            if this.uses(Feature::Goto) {
                this.goto_back();
            }
            this.function.lines.extend((!is_before_declarations).then_some(base_case));
            for _ in 0..this.pick(&[1, 2, 2]) {
                let out = if this.one_in(4) { this.object_of(ty) } else { local.clone() };
                emit!(this, "{callee}(n - 1, {}, {});", out.address(), this.value(ty));
            }
            this.statements();
            emit!(this, "*out = {};", this.value(ty));
        });
        self.function.lines.extend(label.map(|label| format!("{label}:;")));
        self.observe(&Place::new("in", ty, self.function.depth));
    }
}
