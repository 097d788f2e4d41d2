//! Arithmetic and functions.

use super::*;

pub(super) fn kinds() -> Vec<Kind> {
    let mut kinds = arithmetic();
    kinds.extend(rounding());
    kinds.extend(functions());
    kinds.extend(angles());
    kinds
}

fn arithmetic() -> Vec<Kind> {
    vec![
        Kind::data("number", "Number", Text("123"))
            .help("A number that several blocks can share.")
            .beginner()
            .input(port("value", Number))
            .out(Number),
        binary("add", "Add", "+", (Number, Number))
            .help("`a` plus `b`.")
            .beginner(),
        binary("subtract", "Subtract", "−", (Number, Number))
            .help("`a` minus `b`.")
            .beginner(),
        binary("multiply", "Multiply", "×", (Number, Number))
            .help("`a` times `b`.")
            .beginner(),
        binary("divide", "Divide", "÷", (Float, Float))
            .help("`a` divided by `b`, with decimals: 7 by 2 is 3.5.")
            .beginner(),
        binary("quotient", "Quotient", "div", (Int, Int))
            .help("How often `b` goes into `a`, as a whole number: 7 by 2 is 3. By 0 it is 0."),
        binary("remainder", "Remainder", "rem", (Int, Int))
            .help("What is left of `a` after whole division by `b`, with the sign of `a`. By 0 it is `a`."),
        binary("float_remainder", "Float remainder", "fmod", (Float, Float))
            .help("What is left of `a` after taking off whole multiples of `b`: 7.5 by 2 leaves 1.5."),
        unary("negate", "Negate", "−x", Number)
            .help("`x` with the other sign."),
        unary("abs", "Absolute value", "|x|", Number)
            .help("`x` without its sign."),
        binary("min", "Smaller of", "min", (Number, Number))
            .help("The smaller of `a` and `b`."),
        binary("max", "Larger of", "max", (Number, Number))
            .help("The larger of `a` and `b`."),
        unary("clamp", "Clamp", "[x]", Number)
            .help("`x`, but no less than `low` and no more than `high`.")
            .input(port("low", Number))
            .input(port("high", Number).starting_at(100)),
        Kind::data("random", "Random", Drawing("dice"))
            .help("A random whole number from `low` to `high`, both included.")
            .beginner()
            .input(port("low", Int).or(1))
            .input(port("high", Int).starting_at(6))
            .out(Int),
        Kind::data("random_float", "Random fraction", Drawing("dice"))
            .help("A random number that is at least 0 and less than 1.")
            .out(Float),
    ]
}

fn rounding() -> Vec<Kind> {
    vec![
        unary("round", "Round", "round", Float)
            .help("The nearest whole number, as a float. Halves go away from zero."),
        unary("floor", "Round down", "floor", Float)
            .help("The whole number at or below `x`, as a float."),
        unary("ceiling", "Round up", "ceil", Float)
            .help("The whole number at or above `x`, as a float."),
        unary("to_int", "To int", "int", Int)
            .help("`x` as an int: the nearest one, and the even one for a half."),
        unary("to_float", "To float", "float", Float)
            .help("`x` as a float, so that what follows is worked out with decimals."),
    ]
}

fn functions() -> Vec<Kind> {
    vec![
        unary("sqrt", "Square root", "√", Float).help("The square root of `x`."),
        binary("power", "Power", "a^b", (Float, Float)).help("`a` to the power of `b`."),
        unary("exp", "Exponential", "exp", Float).help("e to the power of `x`."),
        unary("exp2", "Power of 2", "2^x", Float).help("2 to the power of `x`."),
        unary("ln", "Natural log", "ln", Float).help("The logarithm of `x` to base e."),
        unary("log2", "Log base 2", "log2", Float).help("The logarithm of `x` to base 2."),
        unary("log10", "Log base 10", "log", Float).help("The logarithm of `x` to base 10."),
        Kind::data("pi", "Pi", Text("π"))
            .help("3.1415927: a circle's circumference divided by its diameter.")
            .out(Float),
        Kind::data("e", "Euler's number", Text("e"))
            .help("2.7182817: the base of the natural logarithm.")
            .out(Float),
    ]
}

fn angles() -> Vec<Kind> {
    let kinds = vec![
        unary("sin", "Sine", "sin", Float).help("The sine of the angle `x`."),
        unary("cos", "Cosine", "cos", Float).help("The cosine of the angle `x`."),
        unary("tan", "Tangent", "tan", Float).help("The tangent of the angle `x`."),
        unary("asin", "Arc sine", "asin", Float).help("The angle whose sine is `x`."),
        unary("acos", "Arc cosine", "acos", Float).help("The angle whose cosine is `x`."),
        unary("atan", "Arc tangent", "atan", Float).help("The angle whose tangent is `x`."),
        Kind::data("atan2", "Angle of a point", Text("atan2"))
            .help(
                "The angle from the x axis to the point (`x`, `y`), up to half a turn either way.",
            )
            .input(port("y", Float))
            .input(port("x", Float))
            .out(Float),
    ];
    let with_unit = |kind: Kind| kind.setting(Setting::choice("unit", &["radians", "degrees"]));
    kinds.into_iter().map(with_unit).collect()
}
