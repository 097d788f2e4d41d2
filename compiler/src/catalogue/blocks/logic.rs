//! Comparisons, true and false, and bits.

use super::*;

pub(super) fn kinds() -> Vec<Kind> {
    vec![
        binary("less", "Less than", "<", (Number, Bool))
            .help("True if `a` is less than `b`.")
            .beginner(),
        binary("greater", "Greater than", ">", (Number, Bool))
            .help("True if `a` is greater than `b`.")
            .beginner(),
        binary("equal", "Equal", "=", (Any, Bool))
            .help("True if `a` and `b` are the same.")
            .beginner(),
        binary("not_equal", "Not equal", "≠", (Any, Bool))
            .help("True if `a` and `b` differ."),
        binary("less_or_equal", "At most", "≤", (Number, Bool))
            .help("True if `a` is less than `b` or equal to it."),
        binary("greater_or_equal", "At least", "≥", (Number, Bool))
            .help("True if `a` is greater than `b` or equal to it."),
        binary("and", "And", "and", (Bool, Bool))
            .help("True if both `a` and `b` are.")
            .beginner(),
        binary("or", "Or", "or", (Bool, Bool))
            .help("True if `a` or `b` is, or both are.")
            .beginner(),
        binary("xor", "Exclusive or", "xor", (Bool, Bool))
            .help("True if one of `a` and `b` is, but not both."),
        unary("not", "Not", "not", Bool)
            .help("True if `x` is false.")
            .beginner(),
        Kind::data("truth", "True or false", Text("T/F"))
            .help("A true or false that several blocks can share.")
            .input(port("value", Bool).starting_at(true))
            .out(Bool),
        Kind::data("select", "Select", Drawing("select"))
            .help("`yes` if `condition` is true, and `no` if it is false.")
            .input(port("condition", Bool))
            .input(port("yes", Any).starting_at(1))
            .input(port("no", Any))
            .out(Any),
        binary("bit_and", "Bitwise and", "&", (Int, Int))
            .help("The bits that are set in both `a` and `b`."),
        binary("bit_or", "Bitwise or", "|", (Int, Int))
            .help("The bits that are set in `a` or in `b`."),
        binary("bit_xor", "Bitwise xor", "^", (Int, Int))
            .help("The bits in which `a` and `b` differ."),
        unary("bit_not", "Bitwise not", "~", Int)
            .help("`x` with every bit flipped."),
        binary("shift_left", "Shift left", "<<", (Int, Int))
            .help("`a` with its bits moved `b` places to the left. `b` counts modulo 32."),
        binary("shift_right", "Shift right", ">>", (Int, Int))
            .help("`a` with its bits moved `b` places to the right, keeping its sign. `b` counts modulo 32."),
        binary("shift_right_unsigned", "Unsigned shift", ">>>", (Int, Int))
            .help("`a` with its bits moved `b` places to the right, and zeros coming in. `b` counts modulo 32."),
    ]
}
