//! What names mean when nobody has declared them.

use crate::number::Function;

/// What a name stands for unless it is declared.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Builtin {
    ImaginaryUnit,
    Pi,
    /// Euler's number.
    E,
    Function(Function),
    /// The logarithm to this base.
    Logarithm(&'static str),
    /// `pow(a, b)`.
    Power,
    /// `Rational(a, b)`.
    Ratio,
    /// `complex(re, im)`.
    Complex,
    /// `Eq(lhs, rhs)`.
    Equation,
    /// Brackets by another name, such as `float64(x)`.
    Wrapper,
    /// A well-known function that is not analytic, or that has no enclosure here.
    Unsupported,
}

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    Some(match name {
        "I" | "i" | "j" | "im" | "ii" => Builtin::ImaginaryUnit,
        "pi" | "Pi" | "π" => Builtin::Pi,
        "E" | "ℯ" => Builtin::E,
        "sqrt" | "Sqrt" => Builtin::Function(Function::Sqrt),
        "exp" | "Exp" => Builtin::Function(Function::Exp),
        "log" | "Log" | "ln" => Builtin::Function(Function::Log),
        "sin" | "Sin" => Builtin::Function(Function::Sin),
        "cos" | "Cos" => Builtin::Function(Function::Cos),
        "tan" | "Tan" => Builtin::Function(Function::Tan),
        "atan" | "arctan" | "ArcTan" => Builtin::Function(Function::Atan),
        "sinh" | "Sinh" => Builtin::Function(Function::Sinh),
        "cosh" | "Cosh" => Builtin::Function(Function::Cosh),
        "tanh" | "Tanh" => Builtin::Function(Function::Tanh),
        "log10" | "Log10" => Builtin::Logarithm("10"),
        "log2" | "Log2" => Builtin::Logarithm("2"),
        "pow" | "power" | "Pow" | "Power" => Builtin::Power,
        "Rational" => Builtin::Ratio,
        "complex" | "Complex" | "toCC" => Builtin::Complex,
        "Eq" | "Equal" => Builtin::Equation,
        "complex128" | "float64" | "int64" | "Integer" => Builtin::Wrapper,
        "abs" | "Abs" | "conj" | "cbrt" | "asin" | "acos" | "min" | "Min" | "max" | "Max" => {
            Builtin::Unsupported
        }
        _ => return None,
    })
}

pub(super) fn is_function(name: &str) -> bool {
    !matches!(builtin(name), None | Some(Builtin::ImaginaryUnit | Builtin::Pi | Builtin::E))
}
/// Whether the name is a function's only before a bracket, and otherwise may be a variable.
pub(super) fn needs_a_bracket(name: &str) -> bool {
    let names = [
        "arctan", "ArcTan", "Sinh", "Cosh", "Tanh", "log10", "Log10", "log2", "Log2", "min", "Min", "max",
        "Max",
    ];
    names.contains(&name) || builtin(name) == Some(Builtin::Power)
}
