//! The Jacobian's determinant and the Hurwitz determinants, as texts in the canonical grammar.
//!
//! Each is defined wherever every function of the equations is analytic, since no step divides by anything else.

use rustc_hash::FxHashMap;

use crate::Error;
use crate::facts::Given;
use crate::number::{Function, Ring, Special};
use crate::program::{Constant, Instruction, Node};

/// Minors are expanded by their rows, so their number doubles with each variable.
const MOST_VARIABLES: usize = 12;
const MOST_PARTS: usize = 100_000;

#[derive(Clone, Copy, PartialEq)]
enum Term {
    Zero,
    One,
    Variable(usize),
    Part(usize),
}

type Matrix = Vec<Vec<Term>>;
/// By the sets of their rows and their columns.
type Minors = FxHashMap<(u32, u32), Term>;

pub(super) struct Hurwitz {
    /// Each aₖ and each Δₖ.
    pub positive: Vec<String>,
    /// Δₙ₋₁, with more than one variable.
    pub orlando: Option<String>,
    /// w.
    pub frequency: String,
}

pub(super) struct Derivatives<'a> {
    given: &'a Given,
    /// No variable starts with it.
    prefix: String,
    /// The text of each named part, and the terms in it.
    parts: Vec<(String, Vec<Term>)>,
    known: FxHashMap<String, usize>,
    jacobian: Matrix,
    minors: Minors,
}

impl<'a> Derivatives<'a> {
    /// By as many variables as there are equations. The constants must be real.
    pub fn new(given: &'a Given) -> Result<Derivatives<'a>, Error> {
        let program = &given.program;
        if program.size() > MOST_VARIABLES {
            return Err(Error::limit(format!("a diagram is limited to {MOST_VARIABLES} variables")));
        }
        let pi = program.constants.spelling.of_pi();
        if let Some(name) =
            given.variables.iter().find(|&name| name == pi || Function::called(name).is_some())
        {
            return Err(Error::invalid(format!("a diagram needs the name `{name}` for its derivatives")));
        }
        let mut prefix = String::from("d");
        while given.variables.iter().any(|name| name.starts_with(&prefix)) {
            prefix.push('_');
        }
        let mut own = Derivatives {
            given,
            prefix,
            parts: Vec::new(),
            known: FxHashMap::default(),
            jacobian: Vec::new(),
            minors: Minors::default(),
        };
        own.jacobian = own.differentiate();
        Ok(own)
    }

    fn name(&self, term: Term) -> String {
        match term {
            Term::Zero => "0".into(),
            Term::One => "1".into(),
            Term::Variable(index) => self.given.variables[index].clone(),
            Term::Part(index) => format!("{}{index}", self.prefix),
        }
    }

    /// `pattern` has a `#` for each of `operands`.
    fn part(&mut self, pattern: &str, operands: &[Term]) -> Term {
        let names = operands.iter().map(|&term| self.name(term)).chain([String::new()]);
        let text: String =
            pattern.split('#').zip(names).flat_map(|(before, name)| [before.into(), name]).collect();
        let next = self.parts.len();
        let index = *self.known.entry(text.clone()).or_insert(next);
        self.parts.extend((index == next).then(|| (text, operands.to_vec())));
        Term::Part(index)
    }

    fn product(&mut self, a: Term, b: Term) -> Term {
        match (a, b) {
            (Term::Zero, _) | (_, Term::Zero) => Term::Zero,
            (Term::One, other) | (other, Term::One) => other,
            _ => self.part("#*#", &[a, b]),
        }
    }

    /// Each term comes with whether it is subtracted.
    fn sum(&mut self, mut terms: Vec<(bool, Term)>) -> Term {
        terms.retain(|&(_, term)| term != Term::Zero);
        match terms[..] {
            [] => Term::Zero,
            [(false, only)] => only,
            _ => {
                let signs: String =
                    terms.iter().map(|&(is_minus, _)| if is_minus { " - #" } else { " + #" }).collect();
                let operands: Vec<Term> = terms.iter().map(|&(_, term)| term).collect();
                self.part(signs.trim_start_matches([' ', '+']), &operands)
            }
        }
    }

    fn call(&mut self, function: Function, u: Term) -> Term {
        let (before, after) = function.brackets();
        self.part(&format!("{before}#{after}"), &[u])
    }

    /// The derivative of a function at `u`, where it has `value`.
    fn slope(&mut self, function: Function, u: Term, value: Term) -> Term {
        let bell = format!("2/sqrt({})*exp(-#^2)", self.given.program.constants.spelling.of_pi());
        let (pattern, operands): (&str, &[Term]) = match function {
            Function::Exp => return value,
            Function::Step => return Term::Zero,
            Function::Special(special) => return self.slope_of_a_special_function(special, u, value),
            Function::Recip => ("-#^2", &[value]),
            Function::Sqrt => ("1/#/2", &[value]),
            Function::Cbrt => ("1/#^2/3", &[value]),
            Function::Log => ("1/#", &[u]),
            Function::Sin => ("cos(#)", &[u]),
            Function::Cos => ("-sin(#)", &[u]),
            Function::Tan => ("1 + #^2", &[value]),
            Function::Asin => ("1/sqrt(1 - #^2)", &[u]),
            Function::Acos => ("-1/sqrt(1 - #^2)", &[u]),
            Function::Atan => ("1/(1 + #^2)", &[u]),
            Function::Sinh => ("cosh(#)", &[u]),
            Function::Cosh => ("sinh(#)", &[u]),
            Function::Tanh => ("1 - #^2", &[value]),
            Function::Asinh => ("1/sqrt(#^2 + 1)", &[u]),
            Function::Acosh => ("1/sqrt(#^2 - 1)", &[u]),
            Function::Atanh => ("1/(1 - #^2)", &[u]),
            Function::Erf => (&bell, &[u]),
            Function::Abs => ("#/#", &[u, value]),
            Function::Sign | Function::Bell => unreachable!("no equation has it"),
        };
        self.part(pattern, operands)
    }

    fn slope_of_a_special_function(&mut self, function: Special, u: Term, value: Term) -> Term {
        let root_of_pi = format!("sqrt({})", self.given.program.constants.spelling.of_pi());
        let mut call = |function| self.call(Function::Special(function), u);
        let (pattern, operands) = match function {
            Special::Erfc => (format!("-2/{root_of_pi}*exp(-#^2)"), vec![u]),
            Special::Erfinv => (format!("{root_of_pi}/2*exp(#^2)"), vec![value]),
            Special::Erfcinv => (format!("-{root_of_pi}/2*exp(#^2)"), vec![value]),
            Special::Gamma => ("#*#".into(), vec![value, call(Special::LogGamma(1))]),
            Special::LogGamma(derivatives) => return call(Special::LogGamma(derivatives + 1)),
            Special::Elliptic(kind, derivatives) => return call(Special::Elliptic(kind, derivatives + 1)),
            Special::LambertW => ("exp(-#)/(1 + #)".into(), vec![value, value]),
            Special::Bessel(bessel) => {
                let [below, above] = bessel.kind.signs_of_the_slope();
                let pattern =
                    format!("({}# {} #)/2", if below { "-" } else { "" }, if above { '-' } else { '+' });
                (pattern, [-1, 1].map(|step| call(Special::Bessel(bessel.moved(step)))).to_vec())
            }
        };
        self.part(&pattern, &operands)
    }

    fn constants(&mut self) -> Vec<Term> {
        let constants = &self.given.program.constants;
        let mut terms: Vec<Term> = Vec::new();
        for constant in constants.list() {
            let of = |index: u32| terms[index as usize];
            terms.push(match *constant {
                Constant::Rational(ref z) if z.is_zero() => Term::Zero,
                Constant::Rational(ref z) if z.re.is_one() => Term::One,
                Constant::Rational(ref z) => self.part(&z.re.to_string(), &[]),
                Constant::Pi => self.part(constants.spelling.of_pi(), &[]),
                Constant::Call(function, a) => self.call(function, of(a)),
                Constant::Within(..) => unreachable!("a given system has no errors in its program"),
                Constant::Sum(a, b) => self.part("# + #", &[of(a), of(b)]),
                Constant::Product(a, b) => self.product(of(a), of(b)),
            });
        }
        terms
    }

    /// Forward, node by node.
    fn differentiate(&mut self) -> Matrix {
        let program = &self.given.program;
        let size = program.size();
        let constants = self.constants();
        let mut values: Vec<Term> = (0..program.inputs()).map(Term::Variable).chain([Term::One]).collect();
        let unit =
            |node| (0..size).map(|column| if node == column { Term::One } else { Term::Zero }).collect();
        let mut gradients: Matrix = (0..values.len()).map(unit).collect();
        for node in values.len()..program.nodes() {
            // The node's value, and its derivative by each of its operands.
            let (value, slopes) = match *program.instruction(node as Node) {
                Instruction::Sum(ref range) => {
                    let slopes: Vec<(Node, Term)> = program
                        .terms_in(range)
                        .iter()
                        .map(|term| (term.node, constants[term.constant as usize]))
                        .collect();
                    let terms = slopes
                        .iter()
                        .map(|&(a, factor)| (false, self.product(factor, values[a as usize])))
                        .collect();
                    (self.sum(terms), slopes)
                }
                Instruction::Product(a, b) => {
                    let [left, right] = [a, b].map(|operand| values[operand as usize]);
                    (self.product(left, right), vec![(a, right), (b, left)])
                }
                Instruction::Call(function, a) => {
                    let value = self.call(function, values[a as usize]);
                    (value, vec![(a, self.slope(function, values[a as usize], value))])
                }
            };
            let mut by_the_chain_rule = |column: usize| {
                let terms = slopes
                    .iter()
                    .map(|&(a, slope)| (false, self.product(slope, gradients[a as usize][column])));
                let terms = terms.collect();
                self.sum(terms)
            };
            let gradient = (0..size).map(&mut by_the_chain_rule).collect();
            gradients.push(gradient);
            values.push(value);
        }
        (0..size).map(|row| gradients[program.output(row) as usize].clone()).collect()
    }

    /// By Laplace's expansion along the first of its rows.
    fn minor(
        &mut self,
        matrix: &Matrix,
        minors: &mut Minors,
        rows: u32,
        columns: u32,
    ) -> Result<Term, Error> {
        if let Some(&known) = minors.get(&(rows, columns)).or((rows == 0).then_some(&Term::One)) {
            return Ok(known);
        }
        if self.parts.len() > MOST_PARTS {
            return Err(Error::limit("the determinants of this system are past the limit on length"));
        }
        let row = rows.trailing_zeros() as usize;
        let mut terms = Vec::new();
        for (place, column) in (0..matrix.len()).filter(|column| columns >> column & 1 == 1).enumerate() {
            if matrix[row][column] != Term::Zero {
                let rest = self.minor(matrix, minors, rows & (rows - 1), columns & !(1 << column))?;
                terms.push((place % 2 == 1, self.product(matrix[row][column], rest)));
            }
        }
        let minor = self.sum(terms);
        Ok(*minors.entry((rows, columns)).or_insert(minor))
    }

    fn principal_minor(&mut self, set: u32) -> Result<Term, Error> {
        let (jacobian, mut minors) = (std::mem::take(&mut self.jacobian), std::mem::take(&mut self.minors));
        let minor = self.minor(&jacobian, &mut minors, set, set);
        (self.jacobian, self.minors) = (jacobian, minors);
        minor
    }

    pub fn determinant(&mut self) -> Result<String, Error> {
        self.principal_minor((1 << self.jacobian.len()) - 1).map(|minor| self.text(minor))
    }

    pub fn hurwitz(&mut self) -> Result<Hurwitz, Error> {
        let size = self.jacobian.len();
        // aₖ is (−1)ᵏ times the sum of the principal minors of order k.
        let mut a = vec![Term::One];
        for order in 1..=size as u32 {
            let sets = (0..1u32 << size).filter(|set| set.count_ones() == order);
            let terms = sets
                .map(|set| Ok((order % 2 == 1, self.principal_minor(set)?)))
                .collect::<Result<_, Error>>()?;
            a.push(self.sum(terms));
        }
        let entry =
            |row: usize, column: usize| (2 * column + 1).checked_sub(row).and_then(|k| a.get(k).copied());
        let matrix: Matrix = (0..size)
            .map(|row| (0..size).map(|column| entry(row, column).unwrap_or(Term::Zero)).collect())
            .collect();
        // Δₙ is aₙ Δₙ₋₁, and so says no more.
        let mut minors = Minors::default();
        let leading =
            (0..size).map(|order| self.minor(&matrix, &mut minors, (1 << order) - 1, (1 << order) - 1));
        let delta = leading.collect::<Result<Vec<Term>, Error>>()?;
        let before = |steps: usize| size.checked_sub(steps).map_or(Term::One, |order| delta[order]);
        let pair = self.product(before(2), before(3));
        let frequency = self.product(a[size], pair);
        Ok(Hurwitz {
            positive: a[1..].iter().chain(&delta[1..]).map(|&term| self.text(term)).collect(),
            orlando: (size > 1).then(|| self.text(before(1))),
            frequency: self.text(frequency),
        })
    }

    /// With just the parts that it uses.
    fn text(&self, term: Term) -> String {
        let Term::Part(last) = term else { return self.name(term) };
        let mut is_used = vec![false; last + 1];
        is_used[last] = true;
        for index in (0..=last).rev() {
            for &operand in self.parts[index].1.iter().filter(|_| is_used[index]).collect::<Vec<_>>() {
                if let Term::Part(operand) = operand {
                    is_used[operand] = true;
                }
            }
        }
        let named = (0..last).filter(|&index| is_used[index]);
        let named: String =
            named.map(|index| format!("{}{index} := {}; ", self.prefix, self.parts[index].0)).collect();
        format!("({named}{})", self.parts[last].0)
    }
}
