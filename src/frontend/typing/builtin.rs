//! gcc's built-ins that are more than functions: those that are constants, and those that take
//! operands of any type. Each of the latter becomes a call of a model in `library/generic.c`.

use lang_c::ast::{self, Expression};
use lang_c::span::{Node, Span};

use super::constant::evaluate;
use super::operator::common_type;
use super::{Checker, Qualified, Result, Symbol, library};
use crate::frontend::tree::{BYTE, CType, Integer, Qualifiers, Rank, Term, TermKind};
use crate::program::{BinaryOperator, DataModel, Value, operator};

impl Checker<'_> {
    /// `None` for an ordinary call.
    pub(super) fn built_in(&mut self, call: &Node<ast::CallExpression>) -> Option<Result<Term>> {
        let Expression::Identifier(name) = &call.node.callee.node else { return None };
        let (name, written, span) = (name.node.name.as_str(), &call.node.arguments[..], call.span);
        if let Some(model) = atomic_model(name) {
            return Some(self.atomic(&model, written, span));
        }
        if let ("__atomic_is_lock_free" | "__atomic_always_lock_free", [size, object]) =
            (name, written)
        {
            return Some(self.is_lock_free(size, object));
        }
        if self.source.dialect().signed_arithmetic_wraps
            && let Some(rank) = rank_of_absolute(name.strip_prefix("__builtin_").unwrap_or(name))
            && !self.source.dialect().disables_built_in(name)
            && self.unit.definition(name).is_none()
            && !matches!(self.lookup(name), Some(Symbol::Variable(_)))
        {
            let ty = |signed| CType::Integer(Integer::new(rank, signed, self.model)).into();
            let types = [("Value", ty(true)), ("Wrapping", ty(false))];
            let arguments = self.values(written);
            return Some(
                arguments.and_then(|it| self.call_instance("wrapping_abs", &types, it, span)),
            );
        }
        if let (Some(operation @ ("plus" | "minus" | "mult")), [left, right]) =
            (name.strip_prefix("__CPROVER_overflow_"), written)
            && self.lookup(name).is_none()
        {
            return Some(self.overflow_for_cbmc(operation, [left, right], span));
        }
        Some(match (name.strip_prefix("__builtin_")?, written) {
            ("va_start", [list, ..]) => self.start_list(list),
            ("va_copy", [to, from]) => self.copy_list(to, from),
            ("va_end", [list]) => self.cursor(list).map(|cursor| cursor.converted(&CType::Void)),
            ("constant_p", [operand]) => self.is_constant(operand),
            ("choose_expr", [condition, then, otherwise]) => self
                .integer_constant(condition)
                .and_then(|holds| self.term(if holds != 0 { then } else { otherwise })),
            ("object_size" | "dynamic_object_size", [pointer, kind]) => {
                self.object_size(pointer, kind)
            }
            ("inf" | "huge_val", []) => Ok(self.float(f64::INFINITY, CType::Double, span)),
            ("inff" | "huge_valf", []) => Ok(self.float(f64::INFINITY, CType::Float, span)),
            // This NaN stands for one with any payload.
            ("nan", [_]) => Ok(self.float(f64::NAN, CType::Double, span)),
            ("nanf", [_]) => Ok(self.float(f64::NAN, CType::Float, span)),
            ("isnormal", [_]) => self.on_float("is_normal", written, span),
            ("fpclassify", [_, _, _, _, _, _]) => self.on_float("classify", written, span),
            ("signbit" | "signbitf", [_]) => self.on_float("sign_bit", written, span),
            (name, [_, _, _]) if name.contains("_overflow") => {
                self.values(written).and_then(|it| self.overflow(name, it, span))
            }
            _ => return None,
        })
    }

    fn call_instance(
        &mut self,
        name: &str,
        types: &[(&str, Qualified)],
        arguments: Vec<Term>,
        span: Span,
    ) -> Result<Term> {
        let instance = library::is_defined(name).then(|| self.instantiate(name, types));
        match instance {
            Some(Ok(id)) => self.call_function(id, arguments, span),
            _ => self.unsupported(span, "this built-in on operands of these types"),
        }
    }

    fn literal_of(&self, value: Value, ty: CType, span: Span) -> Term {
        Term::new(TermKind::Integer(value), ty, self.position(span))
    }

    fn float(&self, value: f64, ty: CType, span: Span) -> Term {
        let bits = ty.machine().map_or(0, |ty| operator::from_float(ty, value));
        Term::new(TermKind::Floating(bits, None), ty, self.position(span))
    }

    fn assume_no_optimisation(&mut self, name: &str, span: Span) {
        if !self.source.is_in_system_header(self.position(span)) {
            self.unit
                .assumptions
                .push(format!("`{name}` answers as it does without optimisation."));
        }
    }

    /// gcc folds more than we do, such as `x * 0`, so the answer can be open.
    fn is_constant(&mut self, operand: &Node<Expression>) -> Result<Term> {
        let (term, span) = (self.value(operand)?, operand.span);
        if evaluate(&term).is_some() || self.unit.string(&term).is_some() {
            return Ok(self.literal_of(1, CType::INT, span));
        }
        // A system header uses the answer only to choose between two forms that mean the same.
        if !plainly_varies(&term) && !self.source.is_in_system_header(self.position(span)) {
            return self.call_instance("open_truth", &[], Vec::new(), span);
        }
        self.assume_no_optimisation("__builtin_constant_p", span);
        Ok(self.literal_of(0, CType::INT, span))
    }

    /// gcc takes a built-in that counts or swaps the bits of a constant for a constant.
    pub(super) fn folded(&self, term: Term) -> Term {
        if let TermKind::Call(call) = &term.kind
            && let (TermKind::Function(id), [operand]) = (&call.callee.kind, &call.arguments[..])
            && let Some(name) = self.unit[*id].name.strip_prefix("__builtin_")
            && let Some(value) = evaluate(operand).filter(|_| operand.ty.is_integer())
            && let Some(result) = on_bits(name, value as u64, self.model)
        {
            return Term::new(TermKind::Integer(result.into()), term.ty, term.position);
        }
        term
    }

    /// gcc knows the size of a variable, and without optimisation not what a variable points to.
    fn object_size(&mut self, pointer: &Node<Expression>, kind: &Node<Expression>) -> Result<Term> {
        let (term, kind) = (self.value(pointer)?, self.integer_constant(kind)?);
        let ty = Integer::pointer_sized(false, self.model);
        let bytes = match &term.before_pointer_casts().kind {
            TermKind::Address(place) if matches!(place.kind, TermKind::Variable(_)) => place
                .ty
                .size(self.model)
                .filter(|_| place.ty.record().is_none())
                .map(|bits| bits / BYTE),
            TermKind::Load(_) => {
                self.assume_no_optimisation("__builtin_object_size", pointer.span);
                Some(if kind < 2 { ty.machine().wrap(-1) } else { 0 })
            }
            _ => None,
        };
        match bytes {
            Some(bytes) => Ok(self.literal_of(bytes, CType::Integer(ty), pointer.span)),
            None => self.unsupported(pointer.span, "`__builtin_object_size` of this pointer"),
        }
    }

    /// The float is the last argument.
    fn on_float(&mut self, name: &str, written: &[Node<Expression>], span: Span) -> Result<Term> {
        let arguments = self.values(written)?;
        let last = &arguments[arguments.len() - 1];
        let real = if last.ty == CType::Float { CType::Float } else { CType::Double };
        // Where gcc folds `signbit`, it gives 1 for any type.
        let name =
            if name == "sign_bit" && evaluate(last).is_some() { "is_negative" } else { name };
        self.call_instance(name, &[("Real", real.into())], arguments, span)
    }

    /// CBMC converts the operands as C's operator would, and asks whether the result fits that type.
    fn overflow_for_cbmc(
        &mut self,
        operation: &str,
        [left, right]: [&Node<Expression>; 2],
        span: Span,
    ) -> Result<Term> {
        let (left, right) = (self.value(left)?, self.value(right)?);
        let Some(ty @ CType::Integer(_)) = common_type(&left.ty, &right.ty) else {
            return self.unsupported(span, "asking whether other than integers overflow");
        };
        let name = match operation {
            "plus" => "add_overflow_p",
            "minus" => "sub_overflow_p",
            _ => "mul_overflow_p",
        };
        let arguments =
            vec![left.converted(&ty), right.converted(&ty), self.literal_of(0, ty, span)];
        self.overflow(name, arguments, span)
    }

    /// `name` is such as `add_overflow`, `mul_overflow_p` or `usubll_overflow`.
    fn overflow(&mut self, name: &str, arguments: Vec<Term>, span: Span) -> Result<Term> {
        let mut types = [0, 1, 2].map(|index| arguments[index].ty.clone());
        types[2] = types[2].target().unwrap_or(&types[2]).clone();
        let mut name = name.to_owned();
        if let Some((operation, ty)) = typed_overflow(&name) {
            types.fill(CType::Integer(Integer::new(ty.0, ty.1, self.model)));
            name = format!("{operation}_overflow");
        }
        let [CType::Integer(left), CType::Integer(right), CType::Integer(_)] = types else {
            return self.invalid(span, "this built-in takes integers");
        };
        let signed = left.signed || right.signed || name.starts_with("sub");
        let bits = match name.starts_with("mul") {
            true => u32::from(left.width) + u32::from(right.width),
            false => u32::from(left.width.max(right.width)) + 2,
        };
        let exact =
            Integer::of_width(bits.next_power_of_two().clamp(32, 128) as u8, signed, self.model);
        let (exact, name) =
            (CType::Integer(exact), if bits > 128 { format!("wide_{name}") } else { name });
        let [left, right, result] = types.map(Qualified::from);
        let types = [("Left", left), ("Right", right), ("Result", result), ("Exact", exact.into())];
        self.call_instance(&name, &types, arguments, span)
    }

    fn atomic(&mut self, model: &str, written: &[Node<Expression>], span: Span) -> Result<Term> {
        let arguments = self.values(written)?;
        let Some(CType::Pointer { target, qualifiers }) = arguments.first().map(|it| it.ty.clone())
        else {
            return self.invalid(span, "an atomic built-in takes a pointer first");
        };
        let value = (*target).clone();
        let (wrapping, operand) = match value {
            CType::Integer(integer) => {
                let unsigned = CType::Integer(Integer { signed: false, ..integer.promoted() });
                (unsigned.clone(), unsigned)
            }
            // gcc does not scale what it adds to a pointer.
            CType::Pointer { .. } => {
                (CType::CHAR.pointer(), CType::Integer(Integer::pointer_sized(true, self.model)))
            }
            // Its bytes would have to be compared.
            _ if model.contains("compare") => {
                return self.unsupported(span, "a compare-and-exchange of a float or a struct");
            }
            _ => (CType::Void, CType::Void),
        };
        let qualifiers =
            Qualifiers { is_volatile: qualifiers.is_volatile, ..Qualifiers::default() };
        let types = [
            ("Object", Qualified { ty: value.clone(), qualifiers }),
            ("Value", value.into()),
            ("Wrapping", wrapping.into()),
            ("Operand", operand.into()),
        ];
        self.call_instance(model, &types, arguments, span)
    }

    fn is_lock_free(&mut self, size: &Node<Expression>, object: &Node<Expression>) -> Result<Term> {
        let object = self.value(object)?;
        let held = object.before_pointer_casts().ty.target().and_then(|ty| ty.size(self.model));
        match evaluate(&self.value(size)?) {
            Some(bytes @ (1 | 2 | 4 | 8)) if held.is_none_or(|bits| bits == bytes * BYTE) => {
                Ok(self.literal_of(1, CType::BOOL, size.span))
            }
            _ => self.unsupported(size.span, "asking whether an atomic of this size is lock-free"),
        }
    }
}

/// Whether it reads a variable, and does nothing that could cancel that.
fn plainly_varies(term: &Term) -> bool {
    match &term.kind {
        TermKind::Load(place) => !matches!(place.kind, TermKind::Element(..)),
        TermKind::Convert(inner) | TermKind::Unary(_, inner) => plainly_varies(inner),
        TermKind::Binary(BinaryOperator::Add | BinaryOperator::Subtract, left, right) => {
            plainly_varies(left) && evaluate(right).is_some()
        }
        _ => false,
    }
}

fn on_bits(name: &str, value: u64, model: DataModel) -> Option<u64> {
    if let Some(width) = name.strip_prefix("bswap") {
        return Some(value.swap_bytes() >> 64u32.checked_sub(width.parse().ok()?)?.min(63));
    }
    let operation = name.trim_end_matches('l');
    let rank = *[Rank::Int, Rank::Long, Rank::LongLong].get(name.len() - operation.len())?;
    let unused = 64 - u32::from(Integer::new(rank, false, model).width);
    let value = value << unused >> unused;
    Some(u64::from(match (operation, value) {
        ("popcount", _) => value.count_ones(),
        ("parity", _) => value.count_ones() % 2,
        ("ffs", 0) => 0,
        ("ffs", _) => value.trailing_zeros() + 1,
        ("ctz", 1..) => value.trailing_zeros(),
        ("clz", 1..) => value.leading_zeros() - unused,
        _ => return None,
    }))
}

fn rank_of_absolute(name: &str) -> Option<Rank> {
    match name {
        "abs" => Some(Rank::Int),
        "labs" => Some(Rank::Long),
        "llabs" | "imaxabs" => Some(Rank::LongLong),
        _ => None,
    }
}

/// The operation and the type that a name such as `usubll_overflow` has in it.
fn typed_overflow(name: &str) -> Option<(String, (Rank, bool))> {
    let (sign, rest) = name.strip_suffix("_overflow")?.split_at_checked(1)?;
    let (operation, length) = rest.split_at_checked(3)?;
    let rank = [("", Rank::Int), ("l", Rank::Long), ("ll", Rank::LongLong)];
    let (_, rank) = rank.into_iter().find(|(suffix, _)| *suffix == length)?;
    ["s", "u"].contains(&sign).then(|| (operation.into(), (rank, sign == "s")))
}

/// The name of the model of an `__atomic` or a `__sync` built-in that takes any type.
fn atomic_model(name: &str) -> Option<String> {
    let operation = match name.strip_prefix("__sync_") {
        Some("lock_test_and_set") => "exchange_n".into(),
        Some(operation) => {
            operation.replace("fetch_and_", "fetch_").replace("_and_fetch", "_fetch")
        }
        None => name.strip_prefix("__atomic_")?.into(),
    };
    Some(format!("atomic_{operation}"))
        .filter(|model| library::is_defined(model) && !model.ends_with("fence"))
}
