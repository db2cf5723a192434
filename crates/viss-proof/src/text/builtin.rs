//! What names mean when nobody has declared them.

/// What a name stands for unless it is declared.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Builtin {
    ImaginaryUnit,
    Pi,
    Sqrt,
    /// `Rational(a, b)`.
    Ratio,
    /// `complex(re, im)`.
    Complex,
    /// `Eq(lhs, rhs)`.
    Equation,
    /// Brackets by another name, such as `float64(x)`.
    Wrapper,
    /// A well-known function that is not a polynomial.
    Unsupported,
}

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    Some(match name {
        "I" | "i" | "j" | "im" | "ii" => Builtin::ImaginaryUnit,
        "pi" | "Pi" | "π" => Builtin::Pi,
        "sqrt" | "Sqrt" => Builtin::Sqrt,
        "Rational" => Builtin::Ratio,
        "complex" | "Complex" | "toCC" => Builtin::Complex,
        "Eq" | "Equal" => Builtin::Equation,
        "complex128" | "float64" | "int64" | "Integer" => Builtin::Wrapper,
        "sin" | "cos" | "tan" | "exp" | "log" | "ln" | "abs" | "conj" | "cbrt" | "sinh" | "cosh" | "tanh"
        | "asin" | "acos" | "atan" | "Sin" | "Cos" | "Tan" | "Exp" | "Log" | "Abs" => Builtin::Unsupported,
        _ => return None,
    })
}

pub(super) fn is_function(name: &str) -> bool {
    !matches!(builtin(name), None | Some(Builtin::ImaginaryUnit | Builtin::Pi))
}
