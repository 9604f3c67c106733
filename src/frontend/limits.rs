//! The sizes past which a program is refused, so that no input exhausts the stack or the clock.

/// Bytes in a file, before and after preprocessing.
pub const FILE_BYTES: usize = 32 << 20;
/// CPU seconds that one run of gcc may take.
pub const GCC_SECONDS: u64 = 20;
/// Open parentheses and square brackets.
pub const PARENTHESES: usize = 256;
/// Open braces.
pub const BRACES: usize = 2_000;
/// Tokens in one expression, not counting the other items of a list.
pub const EXPRESSION_TOKENS: usize = 20_000;
/// Arms of the `else if` chains around a statement.
pub const ELSE_ARMS: usize = 10_000;
/// Levels of pointers, arrays and members in one type.
pub const TYPE_DEPTH: usize = 256;
/// Elements that one `[a ... b]` designator initialises.
pub const DESIGNATED_RANGE: i128 = 100_000;
/// Elements that a copy or a fill handles one by one. More are handled in a loop.
pub const UNROLLED: i128 = 16;
/// The loads that may mix up pointers and numbers, times the objects that then need an address. Each
/// pair costs code, and few such loads really do it, so past this limit they stop a run instead.
pub const PUNNING: usize = 150;
/// Steps in the operands that are evaluated in both orders.
pub const REORDERED_STEPS: usize = 2_000;
/// Statements, expressions and calls around a call that is inlined.
pub const INLINING_DEPTH: usize = 20_000;
/// Steps in the program once calls are inlined.
pub const STEPS: usize = 2_000_000;
/// Past this, large functions with several calls are lowered once and called.
pub const STEPS_BEFORE_SHARING: usize = 200_000;
/// Enough for the parser and the passes to recurse as deep as the limits above let them.
pub const STACK_BYTES: usize = 512 << 20;
