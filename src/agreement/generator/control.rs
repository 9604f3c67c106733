//! Loops, `switch` and `goto`.

use super::Generator;

impl Generator {
    pub(super) fn any_loop(&mut self) {
        self.counted_loop(|this, _| {
            this.statements();
            if this.random.bool() {
                emit!(this, "if ({}) {};", this.condition(), this.pick(&["break", "continue"]));
                this.statements();
            }
        });
    }

    /// A `for`, `while` or `do` of two to four turns. The body is told the counter, which starts at 0.
    pub(super) fn counted_loop(&mut self, body: impl FnOnce(&mut Self, &str)) {
        let (counter, bound) = (self.name("i"), format!("2 + (int) ({})", self.below(3)));
        let (head, tail) = match self.random.u8(..4) {
            0 => {
                emit!(self, "int {counter} = -1;");
                (format!("while (++{counter} < {bound})"), None)
            }
            1 => {
                emit!(self, "int {counter} = 0;");
                ("do".into(), Some(format!("while (++{counter} < {bound});")))
            }
            _ => (format!("for (int {counter} = 0; {counter} < {bound}; {counter}++)"), None),
        };
        self.block(&head, |this| {
            this.function.counters.push(counter.clone());
            body(this, &counter);
        });
        self.function.lines.extend(tail);
    }

    pub(super) fn switch(&mut self) {
        let mut labels = ["case 0:", "case 1:", "case 2 ... 3:", "default:"];
        self.random.shuffle(&mut labels);
        emit!(self, "switch ((int) ({} & 3)) {{", self.integer());
        for label in &labels[..self.random.usize(2..=3)] {
            self.block(label, Self::statements);
            if self.random.bool() {
                emit!(self, "break;");
            }
        }
        emit!(self, "}}");
    }

    pub(super) fn goto(&mut self) {
        self.pick(&[Self::goto_past_declaration, Self::goto_into_block, Self::goto_back])(self);
    }

    fn goto_past_declaration(&mut self) {
        let label = self.name("skip");
        emit!(self, "if ({}) goto {label};", self.condition());
        self.scoped(|this| {
            this.declaration();
            this.statements();
        });
        emit!(self, "{label}:;");
    }

    fn goto_into_block(&mut self) {
        let (label, condition) = (self.name("inside"), self.condition());
        emit!(self, "if ({}) goto {label};", self.condition());
        self.block(&format!("if ({condition})"), |this| {
            this.scoped(Self::statements);
            emit!(this, "{label}:;");
            this.statements();
        });
    }

    /// Reaches a declaration twice. It is one object both times, so a pointer to it stays valid.
    pub(super) fn goto_back(&mut self) {
        let (label, pointer, ty) = (self.name("again"), self.name("p"), self.element_type());
        emit!(self, "{} = 0;", ty.pointer(0).declare(&pointer));
        emit!(self, "{label}:;");
        let local = self.local(&ty);
        emit!(self, "if (!{pointer}) {{ {pointer} = &{local}; goto {label}; }}");
        self.bring_into_scope(&pointer, &ty.pointer(local.depth));
        self.statements();
    }
}
