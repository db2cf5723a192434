//! The kinds of statement, by their form alone.

use crate::lexer::{Kind, Name, Run, Script};

pub(crate) enum Statement {
    Equation(Equation),
    Inequality(Inequality),
    Assignment(Assignment),
    Function(Function),
    Rate(Rate),
}

#[derive(Clone)]
pub(crate) enum Equation {
    /// An expression that is to vanish, or two with `=` between them.
    Written(Run),
    /// The coefficients of a polynomial in x, from the highest power.
    Coefficients(Vec<Run>),
    /// The rate of this variable is to vanish.
    Steady(Name, Run),
}

impl Equation {
    pub fn runs(&self) -> &[Run] {
        match self {
            Equation::Written(run) | Equation::Steady(_, run) => std::slice::from_ref(run),
            Equation::Coefficients(runs) => runs,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Inequality {
    pub text: String,
    pub run: Run,
    pub bracket: Option<Bracket>,
}

/// The interval that an inequality is one end of. Solvers take its ends in either order.
#[derive(Clone)]
pub(crate) struct Bracket {
    pub ends: [Run; 2],
    /// The inequality, if the first end is the higher.
    pub reversed: String,
}

/// `name = body`.
#[derive(Clone)]
pub(crate) struct Assignment {
    pub name: Name,
    /// The index of the name.
    pub head: usize,
    pub body: Run,
    /// Whether it cannot be an equation, as with `:=`.
    pub is_firm: bool,
}

#[derive(Clone)]
pub(crate) struct Function {
    pub name: Name,
    pub head: usize,
    pub parameters: Vec<Name>,
    /// More than one, if it returns a list.
    pub values: Vec<Run>,
    /// For `f(x) = …`, the equation that it may be instead.
    pub as_an_equation: Option<Run>,
    /// Whether its value is a side of another equation already, as in `f(x) = x^2 = 4`.
    pub is_chained: bool,
    /// Whether it has statements of its own, which stand among the others.
    pub has_locals: bool,
}

/// `dx/dt = body` or `x' = body`.
pub(crate) struct Rate {
    pub variable: String,
    pub time: Option<String>,
    pub head: Run,
    pub body: Run,
}

impl Rate {
    pub fn of(script: &Script, head: Run, body: Run) -> Option<Rate> {
        let first = script.first_word(&head)?;
        let word = |run: Run| script.lone_name(&run).map(|name| script.name(name));
        let (variable, time) = match script.kind_in(&head, 1)? {
            Kind::Prime if head.len() == 2 => (first, None),
            Kind::Prime => (first, Some(word(script.inside(&(head.start + 2..head.end))?)?)),
            Kind::Divide => {
                let time = word(head.start + 2..head.end)?.strip_prefix('d')?;
                let variable =
                    first.strip_prefix('d').filter(|rest| rest.starts_with(char::is_alphabetic))?;
                (variable, Some(Some(time).filter(|time| time.chars().count() == 1 || *time == "tau")?))
            }
            _ => return None,
        };
        Some(Rate { variable: variable.into(), time: time.map(String::from), head, body })
    }
}

/// The inequality that `run` is, or an equation for each `=` in it.
pub(crate) fn relations(script: &Script, run: &Run) -> Vec<Statement> {
    if script.find_outside(run, |kind| matches!(kind, Kind::Compare | Kind::TightArrow)).is_some() {
        return vec![Statement::Inequality(Inequality {
            text: script.typed(run).into(),
            run: run.clone(),
            bracket: None,
        })];
    }
    let sides = script.parted(run, Kind::Equals);
    let written = |run| Statement::Equation(Equation::Written(run));
    match sides.len() {
        1 => vec![written(run.clone())],
        _ => sides.windows(2).map(|pair| written(pair[0].start..pair[1].end)).collect(),
    }
}

/// Whether the name is one that people give to equations, and to nothing else.
pub(crate) fn is_an_equations_name(name: &str) -> bool {
    matches!(stem(name).to_lowercase().as_str(), "eq" | "eqn" | "equ" | "eqs" | "eqns" | "equation" | "expr")
}

/// Whether it is one that they often give to what is to vanish.
pub(crate) fn is_a_residuals_name(name: &str) -> bool {
    let stem = stem(name);
    let has_an_index = stem.len() < name.len();
    is_an_equations_name(name)
        || matches!(
            stem,
            "f" | "g" | "h" | "F" | "G" | "H" | "fun" | "func" | "fn" | "res" | "residual" | "poly"
        )
        || has_an_index && matches!(stem, "I" | "p" | "_")
        || stem.len() > 3 && (stem.starts_with('d') && stem.ends_with("dt") || stem.ends_with("dot"))
}

/// Without its index.
pub(crate) fn stem(name: &str) -> &str {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    if stem.is_empty() { &name[..name.len().min(1)] } else { stem }
}
