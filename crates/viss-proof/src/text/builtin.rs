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
    /// A function of one argument that is read as a formula in others.
    Formula(Formula),
    Cotangent,
    Hypotenuse,
    Min,
    Max,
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

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Formula {
    /// The logarithm to this base.
    Logarithm(&'static str),
    /// One over the function.
    Over(Function),
    /// The function of an angle in degrees.
    InDegrees(Function),
    ExpLessOne,
    LogOfOnePlus,
}

/// Those that are functions only before a bracket, and otherwise may be variables.
fn bracketed(name: &str) -> Option<Builtin> {
    Some(match name {
        "arctan" | "ArcTan" => Builtin::Function(Function::Atan),
        "Sinh" => Builtin::Function(Function::Sinh),
        "Cosh" => Builtin::Function(Function::Cosh),
        "Tanh" => Builtin::Function(Function::Tanh),
        "log10" | "Log10" => Builtin::Formula(Formula::Logarithm("10")),
        "log2" | "Log2" => Builtin::Formula(Formula::Logarithm("2")),
        "pow" | "power" | "Pow" | "Power" => Builtin::Power,
        "min" | "Min" => Builtin::Min,
        "max" | "Max" => Builtin::Max,
        _ => return None,
    })
}

/// As those, but a square bracket after a small letter is an index.
fn rare(name: &str) -> Option<Builtin> {
    Some(match name {
        "arcsin" | "ArcSin" => Builtin::Function(Function::Asin),
        "arccos" | "ArcCos" => Builtin::Function(Function::Acos),
        "asinh" | "arcsinh" | "ArcSinh" => Builtin::Function(Function::Asinh),
        "acosh" | "arccosh" | "ArcCosh" => Builtin::Function(Function::Acosh),
        "atanh" | "arctanh" | "ArcTanh" => Builtin::Function(Function::Atanh),
        "erf" | "Erf" => Builtin::Function(Function::Erf),
        "fabs" | "absolute" | "RealAbs" => Builtin::Function(Function::Abs),
        "CubeRoot" => Builtin::Function(Function::Cbrt),
        "sec" | "Sec" => Builtin::Formula(Formula::Over(Function::Cos)),
        "csc" | "Csc" => Builtin::Formula(Formula::Over(Function::Sin)),
        "sech" | "Sech" => Builtin::Formula(Formula::Over(Function::Cosh)),
        "csch" | "Csch" => Builtin::Formula(Formula::Over(Function::Sinh)),
        "coth" | "Coth" => Builtin::Formula(Formula::Over(Function::Tanh)),
        "sind" => Builtin::Formula(Formula::InDegrees(Function::Sin)),
        "cosd" => Builtin::Formula(Formula::InDegrees(Function::Cos)),
        "tand" => Builtin::Formula(Formula::InDegrees(Function::Tan)),
        "expm1" => Builtin::Formula(Formula::ExpLessOne),
        "log1p" => Builtin::Formula(Formula::LogOfOnePlus),
        "cot" | "Cot" => Builtin::Cotangent,
        "hypot" => Builtin::Hypotenuse,
        "minimum" => Builtin::Min,
        "maximum" => Builtin::Max,
        _ => return None,
    })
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
        "asin" => Builtin::Function(Function::Asin),
        "acos" => Builtin::Function(Function::Acos),
        "atan" => Builtin::Function(Function::Atan),
        "abs" | "Abs" => Builtin::Function(Function::Abs),
        "cbrt" => Builtin::Function(Function::Cbrt),
        "sinh" => Builtin::Function(Function::Sinh),
        "cosh" => Builtin::Function(Function::Cosh),
        "tanh" => Builtin::Function(Function::Tanh),
        "Rational" => Builtin::Ratio,
        "complex" | "Complex" | "toCC" => Builtin::Complex,
        "Eq" | "Equal" => Builtin::Equation,
        "complex128" | "float64" | "int64" | "Integer" => Builtin::Wrapper,
        "conj" => Builtin::Unsupported,
        _ => return bracketed(name).or(rare(name)),
    })
}

pub(super) fn is_function(name: &str) -> bool {
    !matches!(builtin(name), None | Some(Builtin::ImaginaryUnit | Builtin::Pi | Builtin::E))
}

/// Whether the name is a function's only before a bracket, and otherwise may be a variable.
pub(super) fn needs_a_bracket(name: &str) -> bool {
    bracketed(name).or(rare(name)).is_some()
}

/// Whether the name and the text after it are a function and its bracket.
pub(super) fn is_a_call(name: &str, rest: &str) -> bool {
    let takes_any_bracket = rare(name).is_none() || name.starts_with(char::is_uppercase);
    is_function(name) && (rest.starts_with('(') || takes_any_bracket && rest.starts_with(['[', '{']))
}

/// For a name before a bracket that is no function here.
pub(super) fn unknown_function(name: &str) -> String {
    const KNOWN: [&str; 21] = [
        "sqrt", "cbrt", "exp", "log", "sin", "cos", "tan", "cot", "asin", "acos", "atan", "sinh", "cosh",
        "tanh", "asinh", "acosh", "atanh", "erf", "abs", "min", "max",
    ];
    let hint = match super::did_you_mean(name, KNOWN.into_iter()) {
        hint if hint.is_empty() => {
            format!("; the functions are {}, and a product needs `*`", KNOWN.join(", "))
        }
        hint => hint,
    };
    format!("the function {} is not supported{hint}", crate::error::quote(name))
}
