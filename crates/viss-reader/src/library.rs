//! What names mean when nobody has given them a meaning.

use viss_proof::number::{Function, Special};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Constant {
    ImaginaryUnit,
    Pi,
    Euler,
    /// Mathematica's π/180.
    Degree,
}

pub(crate) fn constant(name: &str) -> Option<Constant> {
    Some(match name {
        "I" | "i" | "j" | "im" | "ii" | "ⅈ" => Constant::ImaginaryUnit,
        "pi" | "Pi" | "π" => Constant::Pi,
        "e" | "E" | "ℯ" => Constant::Euler,
        "Degree" => Constant::Degree,
        _ => return None,
    })
}

/// The constants that are also common names of unknowns.
pub(crate) fn is_a_letter_with_two_meanings(name: &str) -> bool {
    matches!(name, "e" | "E" | "i" | "j" | "I")
}

/// A function in the canonical grammar, for each number of arguments that it takes. `#0` is the first argument, and
/// `#I` and `#P` are the imaginary unit and π.
#[derive(Clone, Copy)]
pub(crate) enum Formula {
    Plain(&'static str),
    OneArgument(&'static str),
    TwoArguments(&'static str),
    /// With or without a base.
    Logarithm(&'static str),
    /// `log_2`, with the base in its name.
    ToABase,
    /// `min` or `max`, of two or more.
    Extreme(&'static str),
    /// One for each number of arguments.
    ByCount(&'static [(usize, &'static str)]),
    /// Values, and the conditions under which each is taken.
    Choice(Layout),
    /// Mathematica's `CDF[NormalDistribution[m, s], x]`, which is this function of x, m and s.
    OfADistribution(&'static str),
    /// It is read only as a part of another, or not at all. This says what to write.
    Refused(&'static str),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    /// Each condition before its value, and last the value otherwise.
    Alternating,
    /// SymPy's and Mathematica's pairs of a value and its condition.
    Pairs,
}

/// The gamma family, the normal distribution, Bessel's and Lambert's functions, and the elliptic integrals.
fn special_function(name: &str) -> Option<Formula> {
    use Formula::{ByCount, OfADistribution, OneArgument, Plain, Refused, TwoArguments};
    let of_scipy = name.strip_prefix("stats_").unwrap_or(name);
    Some(match of_scipy {
        "Gamma" | "GAMMA" | "tgamma" | "Γ" => Plain("gamma"),
        "factorial" | "Factorial" => OneArgument("gamma((#0) + 1)"),
        "LogGamma" | "lnGAMMA" => Plain("loggamma"),
        "lgamma" | "gammaln" => OneArgument("ifelse(#0 > 0, loggamma(#0), log(abs(gamma(#0))))"),
        "lfactorial" => OneArgument("loggamma((#0) + 1)"),
        "psi" | "Psi" | "PolyGamma" => ByCount(&[(1, "digamma(#0)"), (2, "polygamma(#0, #1)")]),
        "polygamma" => TwoArguments("polygamma(#0, #1)"),
        "trigamma" => OneArgument("polygamma(1, #0)"),
        "beta" | "Beta" => TwoArguments("beta(#0, #1)"),
        "betaln" | "lbeta" => TwoArguments("log(abs(beta(#0, #1)))"),
        "Erfc" => Plain("erfc"),
        "InverseErf" => Plain("erfinv"),
        "InverseErfc" => Plain("erfcinv"),
        "normcdf" | "pnorm" | "ndtr" | "norm_cdf" => {
            ByCount(&[(1, "normcdf(#0)"), (3, "normcdf(((#0) - (#1))/(#2))")])
        }
        "norm_sf" => ByCount(&[(1, "normcdf(-(#0))"), (3, "normcdf(((#1) - (#0))/(#2))")]),
        "norminv" | "qnorm" | "ndtri" | "norm_ppf" => {
            ByCount(&[(1, "norminv(#0)"), (3, "((#1) + (#2)*norminv(#0))")])
        }
        "normpdf" | "dnorm" | "norm_pdf" => ByCount(&[
            (1, "(exp(-(#0)^2/2)/sqrt(2*#P))"),
            (3, "(exp(-(((#0) - (#1))/(#2))^2/2)/((#2)*sqrt(2*#P)))"),
        ]),
        "CDF" => OfADistribution("normcdf"),
        "InverseCDF" => OfADistribution("norminv"),
        "PDF" => OfADistribution("normpdf"),
        "NormalDistribution" => Refused("write `CDF[NormalDistribution[m, s], x]`, or `normcdf(x)`"),
        "besselj" | "BesselJ" | "jv" | "jn" => TwoArguments("besselj(#0, #1)"),
        "bessely" | "BesselY" | "yv" | "yn" => TwoArguments("bessely(#0, #1)"),
        "besseli" | "BesselI" | "iv" => TwoArguments("besseli(#0, #1)"),
        "besselk" | "BesselK" | "kv" | "kn" => TwoArguments("besselk(#0, #1)"),
        // R has the order last.
        "besselJ" => TwoArguments("besselj(#1, #0)"),
        "besselY" => TwoArguments("bessely(#1, #0)"),
        "besselI" => TwoArguments("besseli(#1, #0)"),
        "besselK" => TwoArguments("besselk(#1, #0)"),
        "j0" | "J0" => OneArgument("besselj(0, #0)"),
        "j1" | "J1" => OneArgument("besselj(1, #0)"),
        "LambertW" | "ProductLog" | "lambertW0" | "lambert_w" => Plain("lambertw"),
        "EllipticK" | "ellipticK" | "elliptic_k" => Plain("ellipk"),
        "EllipticE" | "ellipticE" | "elliptic_e" => Plain("ellipe"),
        "dellipk" => TwoArguments("dellipk(#0, #1)"),
        "dellipe" => TwoArguments("dellipe(#0, #1)"),
        _ => Plain(Special::called(name)?.name()),
    })
}

/// Whether `name(1)` is more likely an entry of a vector than a call.
pub(crate) fn is_often_a_vector(name: &str) -> bool {
    matches!(name, "gamma" | "beta" | "psi")
}

/// The words of a condition, which are no unknowns in a text that has one of `Formula::Choice`.
pub(crate) fn is_a_word_of_a_condition(name: &str) -> bool {
    matches!(name, "or" | "True")
}

pub(crate) const CHOICES: [&str; 5] = ["ifelse", "where", "If", "piecewise", "Piecewise"];

pub(crate) fn function(name: &str) -> Option<Formula> {
    use Formula::{ByCount, Choice, Extreme, Logarithm, OneArgument, Plain, TwoArguments};
    Some(match name {
        "log" | "ln" => Logarithm("(log(#0)/log(#1))"),
        "Log" => Logarithm("(log(#1)/log(#0))"),
        "Sqrt" => Plain("sqrt"),
        "Exp" => Plain("exp"),
        "Sin" => Plain("sin"),
        "Cos" => Plain("cos"),
        "Tan" => Plain("tan"),
        "cot" | "Cot" => Plain("cot"),
        "Sinh" => Plain("sinh"),
        "Cosh" => Plain("cosh"),
        "Tanh" => Plain("tanh"),
        "arcsin" | "ArcSin" => Plain("asin"),
        "arccos" | "ArcCos" => Plain("acos"),
        "atan" | "arctan" => ByCount(&[(1, "atan(#0)"), (2, "atan2(#0, #1)")]),
        "ArcTan" => ByCount(&[(1, "atan(#0)"), (2, "atan2(#1, #0)")]),
        "atan2" | "arctan2" => TwoArguments("atan2(#0, #1)"),
        "sign" | "Sign" | "sgn" | "signum" => Plain("sign"),
        "heaviside" | "Heaviside" => {
            ByCount(&[(1, "((1 + sign(#0))/2)"), (2, "ifelse(#0 == 0, #1, ifelse(#0 > 0, 1, 0))")])
        }
        "UnitStep" => OneArgument("ifelse(#0 >= 0, 1, 0)"),
        "clip" => ByCount(&[(3, "min(max(#0, #1), #2)")]),
        "Piecewise" => Choice(Layout::Pairs),
        _ if CHOICES.contains(&name) => Choice(Layout::Alternating),
        "arcsinh" | "ArcSinh" => Plain("asinh"),
        "arccosh" | "ArcCosh" => Plain("acosh"),
        "arctanh" | "ArcTanh" => Plain("atanh"),
        "Erf" => Plain("erf"),
        "Abs" | "fabs" | "absolute" | "RealAbs" => Plain("abs"),
        "CubeRoot" => Plain("cbrt"),
        _ if base_of(name).is_some() => Formula::ToABase,
        "log1p" => OneArgument("log(1 + (#0))"),
        "expm1" => OneArgument("(exp(#0) - 1)"),
        "sec" | "Sec" => OneArgument("(1/cos(#0))"),
        "csc" | "Csc" => OneArgument("(1/sin(#0))"),
        "sech" | "Sech" => OneArgument("(1/cosh(#0))"),
        "csch" | "Csch" => OneArgument("(1/sinh(#0))"),
        "coth" | "Coth" => OneArgument("(1/tanh(#0))"),
        "sind" => OneArgument("sin((#0)*#P/180)"),
        "cosd" => OneArgument("cos((#0)*#P/180)"),
        "tand" => OneArgument("tan((#0)*#P/180)"),
        "deg2rad" | "radians" => OneArgument("((#0)*#P/180)"),
        "rad2deg" | "degrees" => OneArgument("((#0)*180/#P)"),
        "complex128" | "float64" | "int64" | "Integer" => OneArgument("(#0)"),
        "hypot" => TwoArguments("sqrt((#0)^2 + (#1)^2)"),
        "pow" | "power" | "Pow" | "Power" => TwoArguments("((#0)^(#1))"),
        "Rational" => TwoArguments("((#0)/(#1))"),
        "complex" | "Complex" | "toCC" => TwoArguments("((#0) + #I*(#1))"),
        "min" | "Min" | "minimum" => Extreme("min"),
        "max" | "Max" | "maximum" => Extreme("max"),
        _ => return Function::called(name).map(|own| Plain(own.name())).or_else(|| special_function(name)),
    })
}

/// The 10 of `log10`, `Log10` or `log_10`.
pub(crate) fn base_of(name: &str) -> Option<&str> {
    let base = name.strip_prefix(['l', 'L'])?.strip_prefix("og")?;
    let base = base.strip_prefix('_').unwrap_or(base);
    base.parse::<u32>().is_ok_and(|base| base > 1).then_some(base)
}

/// The functions that are never taken for an unknown, even with no bracket after them.
pub(crate) fn is_always_a_function(name: &str) -> bool {
    const ALWAYS: &str = "sqrt Sqrt exp Exp log Log ln sin Sin cos Cos tan Tan asin acos atan abs Abs cbrt sinh cosh \
        tanh Rational complex Complex toCC Eq Equal complex128 float64 int64 Integer conj";
    (function(name).is_some() || matches!(name, "Eq" | "Equal" | "conj"))
        && ALWAYS.split(' ').any(|own| own == name)
}

/// Whether SciPy, SymPy, MATLAB, R, Mathematica, Maple or the textbooks have a function of this name, which has no
/// enclosure here. `name(x) = …` is then an equation in it, and never a definition.
pub(crate) fn is_foreign(name: &str) -> bool {
    const SYMBOLS: &str = "W Γ ζ ψ Φ Phi Si Ci Ei Ai Bi Li Re Im Shi Chi J0 J1 J2 Y0 Y1 K0 K1 I0 I1 J_0 J_1 J_2 \
        j0 j1 i0 i1 k0e k1e i0e i1e jv yv iv kv jn yn kn";
    const WORDS: &str = "acosd acot acoth acsc acsch angle arg asec asech asind binomial ceil ceiling cdf chebyshevt \
        choose clip conj conjugate cosc cosint dawsn dawson det diff digamma dirac diracdelta eig entr exp10 exp2 exp1 \
        expi expint expit expn fact factorial fix floor frac gcd heaviside heavisidetheta hermite if ifelse imag int \
        integral integrate lambertw lcm lfactorial lg li logistic logit mean median mod ndtr ndtri norm nthroot pdf \
        piecewise polyval ppf probit prod productlog psi quotient ramp real relu rem round sgn sigmoid sign signum sinc \
        sinint softplus step sum surd tgamma trigamma trunc unitstep var where zeta sen tg ctg cotan cosec sh ch th";
    const STEMS: &str = "airy arc atan bessel beta ellip erf expint fresnel gamma hankel hyp inverse jacobi laguerre \
        legendre lgamma lngamma loggamma norm poly spherical struve";
    const DISTRIBUTIONS: &str = "norm gamma beta chisq binom pois exp unif logis weibull cauchy lnorm";
    let word = name.to_lowercase();
    let is_of_r = word
        .strip_prefix(['d', 'p', 'q'])
        .is_some_and(|rest| DISTRIBUTIONS.split(' ').any(|own| own == rest));
    SYMBOLS.split(' ').any(|own| own == name)
        || WORDS.split(' ').any(|own| own == word)
        || STEMS.split(' ').any(|stem| word.starts_with(stem)) && word != "poly" && word != "polynomial"
        || ["cdf", "pdf", "inv"].iter().any(|ending| word.ends_with(ending))
        || is_of_r
        || function(&word).is_some()
        || word.get(1..).is_some_and(is_always_a_function)
}

/// The modules whose functions and constants are read as if they stood alone: `np.exp`.
pub(crate) fn is_a_module(name: &str) -> bool {
    const MODULES: &str =
        "np numpy math cmath Math sp sym sympy S mp mpmath scipy special optimize opt torch jnp";
    MODULES.split(' ').any(|own| own == name)
}

/// Words of a sentence or a program, which must not pass for factors of a product.
pub(crate) fn is_a_keyword(name: &str) -> bool {
    matches!(
        name,
        "or" | "not" | "if" | "then" | "else" | "for" | "in" | "is" | "of" | "mod" | "div" | "between"
    )
}

/// For a name before a bracket that is no function here.
pub(crate) fn unknown_function(name: &str) -> String {
    const KNOWN: [&str; 39] = [
        "sqrt", "cbrt", "exp", "log", "sin", "cos", "tan", "cot", "asin", "acos", "atan", "sinh", "cosh",
        "tanh", "asinh", "acosh", "atanh", "erf", "erfc", "erfinv", "normcdf", "norminv", "gamma",
        "loggamma", "digamma", "beta", "besselj", "bessely", "besseli", "besselk", "lambertw", "ellipk",
        "ellipe", "abs", "min", "max", "sign", "atan2", "ifelse",
    ];
    let known = KNOWN.join(", ");
    let hint = match crate::names::did_you_mean(name, KNOWN.into_iter()) {
        _ if is_foreign(name) => format!("; the functions are {known}. Define one of your own with `:=`"),
        hint if hint.is_empty() => format!("; the functions are {known}, and a product needs `*`"),
        hint => hint,
    };
    format!("the function {} is not supported{hint}", viss_proof::error::quote(name))
}

/// The letter that Mathematica writes as `\[Theta]`.
pub(crate) fn greek(name: &str) -> Option<char> {
    const LETTERS: &str = "Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron Pi Rho \
        FinalSigma Sigma Tau Upsilon Phi Chi Psi Omega";
    let (first, name) = name.strip_prefix("Capital").map_or(('α', name), |name| ('Α', name));
    char::from_u32(u32::from(first) + LETTERS.split(' ').position(|own| own == name)? as u32)
}
