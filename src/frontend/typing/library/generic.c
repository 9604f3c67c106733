/* gcc's built-ins that take operands of any type. typing/builtin.rs makes a copy of one for the
   types of each call, which it supplies as typedefs. */

/* `Exact` holds the result of the operation on any `Left` and `Right`. */

static _Bool store_exact(Exact exact, Result *result) {
  Result kept = exact;
  *result = kept;
  return (kept < 0) != (exact < 0) || kept != exact;
}

static _Bool add_overflow(Left left, Right right, Result *result) { return store_exact((Exact)left + (Exact)right, result); }
static _Bool sub_overflow(Left left, Right right, Result *result) { return store_exact((Exact)left - (Exact)right, result); }
static _Bool mul_overflow(Left left, Right right, Result *result) { return store_exact((Exact)left * (Exact)right, result); }
static _Bool add_overflow_p(Left left, Right right, Result unused) { return add_overflow(left, right, &unused); }
static _Bool sub_overflow_p(Left left, Right right, Result unused) { return sub_overflow(left, right, &unused); }
static _Bool mul_overflow_p(Left left, Right right, Result unused) { return mul_overflow(left, right, &unused); }

/* No type holds the result for 128 bits, so these work on a sign and a magnitude. */

typedef unsigned __int128 wide;

static wide magnitude_of(int is_negative, wide bits) { return is_negative ? -bits : bits; }

static _Bool store_wide(int is_negative, wide size, int is_too_large, Result *result) {
  Result kept = magnitude_of(is_negative, size);
  *result = kept;
  return is_too_large || size && ((kept < 0) != is_negative || magnitude_of(kept < 0, kept) != size);
}

static _Bool store_sum(Left left, int is_negative, wide size, Result *result) {
  wide own = magnitude_of(left < 0, left);
  if ((left < 0) == is_negative) return store_wide(is_negative, own + size, own + size < own, result);
  return own >= size ? store_wide(left < 0, own - size, 0, result) : store_wide(is_negative, size - own, 0, result);
}

static _Bool wide_add_overflow(Left left, Right right, Result *result) { return store_sum(left, right < 0, magnitude_of(right < 0, right), result); }
static _Bool wide_sub_overflow(Left left, Right right, Result *result) { return store_sum(left, right >= 0, magnitude_of(right < 0, right), result); }

static _Bool wide_mul_overflow(Left left, Right right, Result *result) {
  wide first = magnitude_of(left < 0, left), second = magnitude_of(right < 0, right);
  return store_wide((left < 0) != (right < 0), first * second, first && first * second / first != second, result);
}

/* An `Object` holds a `Value`. Arithmetic on it wraps, so it is done on a `Wrapping`: an unsigned
   integer, or a pointer to bytes. The arguments that are left open are memory orders. */

static Value atomic_load_n(Object *object, ...) { return *object; }
static void atomic_load(Object *object, Value *result, ...) { *result = *object; }
static void atomic_store_n(Object *object, Value value, ...) { *object = value; }
static void atomic_store(Object *object, Value *value, ...) { *object = *value; }
static void atomic_lock_release(Object *object, ...) { *object = 0; }

static Value atomic_exchange_n(Object *object, Value value, ...) {
  Value old = *object;
  *object = value;
  return old;
}

static void atomic_exchange(Object *object, Value *value, Value *old, ...) { *old = atomic_exchange_n(object, *value); }

static Value atomic_val_compare_and_swap(Object *object, Value expected, Value value, ...) {
  Value old = *object;
  if (old == expected) *object = value;
  return old;
}

static _Bool atomic_bool_compare_and_swap(Object *object, Value expected, Value value, ...) {
  return atomic_val_compare_and_swap(object, expected, value) == expected;
}

static _Bool atomic_compare_exchange_n(Object *object, Value *expected, Value value, const int is_weak, ...) {
  if (is_weak) __builtin_assumption("A weak compare-and-exchange never fails spuriously, as on x86.");
  Value old = *object;
  if (old == *expected) return *object = value, 1;
  return *expected = old, 0;
}

static _Bool atomic_compare_exchange(Object *object, Value *expected, Value *value, const int is_weak, ...) {
  return atomic_compare_exchange_n(object, expected, *value, is_weak);
}

static Value atomic_add_fetch(Object *object, Operand operand, ...) { return *object = (Value)((Wrapping)*object + operand); }
static Value atomic_sub_fetch(Object *object, Operand operand, ...) { return *object = (Value)((Wrapping)*object - operand); }
static Value atomic_and_fetch(Object *object, Value operand, ...) { return *object &= operand; }
static Value atomic_or_fetch(Object *object, Value operand, ...) { return *object |= operand; }
static Value atomic_xor_fetch(Object *object, Value operand, ...) { return *object ^= operand; }
static Value atomic_nand_fetch(Object *object, Value operand, ...) { return *object = ~(*object & operand); }

static Value atomic_fetch_add(Object *object, Operand operand, ...) { return atomic_exchange_n(object, (Value)((Wrapping)*object + operand)); }
static Value atomic_fetch_sub(Object *object, Operand operand, ...) { return atomic_exchange_n(object, (Value)((Wrapping)*object - operand)); }
static Value atomic_fetch_and(Object *object, Value operand, ...) { return atomic_exchange_n(object, *object & operand); }
static Value atomic_fetch_or(Object *object, Value operand, ...) { return atomic_exchange_n(object, *object | operand); }
static Value atomic_fetch_xor(Object *object, Value operand, ...) { return atomic_exchange_n(object, *object ^ operand); }
static Value atomic_fetch_nand(Object *object, Value operand, ...) { return atomic_exchange_n(object, ~(*object & operand)); }

static int open_truth(void) { return __builtin_doubtful_size() != 0; }

/* `abs` and its kin, in a file with -fwrapv. */
static Value wrapping_abs(Value value) { return value < 0 ? -(Wrapping)value : value; }

/* `Real` is `float` or `double`. */

static int is_normal(Real value) { return fabs(value) >= (sizeof value == 4 ? 0x1p-126 : 0x1p-1022) && value - value == 0; }

/* What gcc's code gives for a negative number. */
static int sign_bit(Real value) {
  if (sizeof value == 4) return is_negative_float(value) ? -0x7fffffff - 1 : 0;
  return is_negative(value);
}

static int classify(int not_a_number, int infinite, int normal, int subnormal, int zero, Real value) {
  if (value != value) return not_a_number;
  return value - value != 0 ? infinite : is_normal(value) ? normal : value != 0 ? subnormal : zero;
}
