//! Values that C and the machine leave open, such as the address of an object.
//!
//! Such a value is an input, so a `true` holds for all that it may be. A `false` must not rest on a
//! choice that no real run makes. So a run remembers that it has made a doubtful one, and if it then
//! violates the property, it ends as not supported.

use super::{Flow, Identity, StepId, StepKind, build, defined};
use crate::program::BinaryOperator::{And, Equal, NotEqual, Or};
use crate::program::{
    End, Expression, Input, NAN_LABEL, Origin, Subproperties, Type, UnaryOperator, VariableId,
    operator,
};

/// A value of a 16-bit input that random runs seldom take.
pub const RARE: i128 = 0xa7c3;

/// A choice that a real run may never make.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    Address,
    Library,
    Order,
}

impl Doubt {
    pub fn construct(self) -> &'static str {
        match self {
            Doubt::Library => {
                "a result that may depend on what the model of a library function or a built-in leaves open"
            }
            Doubt::Address => "a result that depends on an unusual address of an object",
            Doubt::Order => "a result that depends on the order of evaluation",
        }
    }
}

impl Flow {
    /// A variable of the translation's own, whose updates may come in any order.
    pub fn bookkeeping(&mut self, ty: Type, is_array: bool, identity: Identity) -> VariableId {
        let variable = self.global(ty, is_array, identity);
        self.order_free.insert(variable);
        variable
    }

    /// A scalar for [`Self::bookkeeping`], which has no name in C.
    pub fn hidden(&mut self, ty: Type, name: &str) -> VariableId {
        self.bookkeeping(ty, false, Identity { name: Some(name.into()), ..Identity::default() })
    }

    /// Any value of the type. `function` is the C function that it is counted to.
    pub fn unspecified(&mut self, ty: Type, label: &str, function: &str) -> Expression {
        let (origin, position) = (Origin::Uninitialised, self.position);
        let (label, function) = (label.into(), function.into());
        let variable = self.hidden(ty, "$choice");
        self.input(variable, Input { name: String::new(), ty, origin, label, position, function });
        self.value(variable)
    }

    /// Stops one of the runs that come here, and lets the others go on. So the verdict cannot be
    /// `true`, and a bug that lies further on is still found.
    pub fn rule_out_proof(&mut self, construct: &str, label: &str, function: &str) {
        let choice = self.unspecified(build::unsigned(16), label, function);
        self.require(build::with_constant(NotEqual, choice, RARE), self.unsupported(construct));
    }

    pub fn doubt(&mut self, doubt: Doubt) {
        let known = self.doubts.get(&doubt).copied();
        let (flag, position) =
            known.unwrap_or_else(|| (self.hidden(Type::BOOL, "$doubt"), self.position));
        self.doubts.insert(doubt, (flag, position));
        self.assign(flag, build::boolean(true));
    }

    pub fn doubt_unless(&mut self, condition: Expression, doubt: Doubt) {
        let end = self.fork(build::not(condition));
        self.doubt(doubt);
        self.join(end);
    }

    /// Drops the runs whose choices break the condition.
    pub fn assume(&mut self, condition: Expression) {
        let (before, next) = (self.current, self.fresh());
        let dropped = self.dropped.unwrap_or_else(|| {
            let step = self.begin(true);
            self.end(End::Exit);
            step
        });
        (self.dropped, self.current) = (Some(dropped), before);
        self.branch(condition, next, dropped);
        self.current = next;
    }

    /// Whether the step is where [`Self::assume`] ends runs.
    pub fn is_dropping(&self, step: StepId) -> bool {
        self.dropped == Some(step)
    }

    /// The bits of a `float` or a `double`, as an unsigned integer.
    ///
    /// Every operator gives one and the same NaN. On the machine, its sign and payload depend on
    /// what gcc folds and on the order in which it puts operands, so here it stands for any NaN.
    /// The checker accepts a violation only if it comes about with each of them.
    pub fn bits_of_float(&mut self, float: Expression, function: &str) -> Expression {
        let ty = float.ty();
        let [nan, infinity] = [f64::NAN, f64::INFINITY].map(|it| operator::from_float(ty, it));
        let bits = build::unary(UnaryOperator::Reinterpret, float);
        if matches!(bits, Expression::Constant(_, value) if value != nan) {
            return bits;
        }
        let (result, end) = (self.hidden(bits.ty(), "$bits"), self.fresh());
        self.assign(result, bits);
        let known = self.fork(build::with_constant(Equal, self.value(result), nan));
        let any = self.unspecified(ty.reinterpreted(), NAN_LABEL, function);
        let payload = build::with_constant(And, any.clone(), (infinity & -infinity) - 1);
        let [with_payload, quiet] =
            [infinity, nan].map(|set| build::with_constant(Or, any.clone(), set));
        self.assign(result, build::conditional(payload, with_payload, quiet));

        self.jump(end);
        self.current = known;
        self.join(end);
        self.value(result)
    }

    /// Turns each violation into a stop, for the runs that have made a doubtful choice.
    pub fn stop_doubtful_violations(&mut self, checked: Subproperties) {
        if checked == Subproperties::NONE {
            // Any run that has an address may have an unusual one, so no loop could be proved to end.
            // The report of an endless run names the addresses that it may depend on.
            self.doubts.remove(&Doubt::Address);
        }
        for (doubt, (flag, position)) in std::mem::take(&mut self.doubts) {
            let steps = self.reachable();
            self.position = position;
            let stop = self.begin(true);
            self.give_up(doubt.construct());
            for step in steps {
                let Some(is_harmless) = self.is_harmless(step, checked) else { continue };
                let kind = self.reopen(step);
                self.continue_if(build::or(build::not(self.value(flag)), is_harmless), stop);
                self.close(kind);
            }
            self.clear_at_start(flag);
        }
    }

    /// The condition under which a step does not violate the property; `None` if it never does. With
    /// nothing to check, the question is whether all runs end.
    fn is_harmless(&self, step: StepId, checked: Subproperties) -> Option<Expression> {
        let kind = &self[step].kind;
        match kind {
            StepKind::End(end) => checked.violated_by(end).map(|_| build::boolean(false)),
            _ if checked == Subproperties::NONE => {
                let repeats = self[step].head.is_some() || matches!(kind, StepKind::Call(..));
                repeats.then(|| build::boolean(false))
            }
            _ => (checked.cover_overflows() && kind.has_hazard()).then(|| defined::for_step(kind)),
        }
    }
}
