//! Prints the augmented system by running the evaluator on expressions, so that the text is
//! exactly what was proved.

use std::cell::RefCell;

use dashu_ratio::RBig;

use crate::Definition;
use viss_proof::augmented::{At, Layout};
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{ApproxPart, Cx, Float, Function, Ring, decimal};
use viss_proof::program::{Coefficients, Constant, Program, Spelling};

/// A system that comes to no more bytes than this is written without definitions.
const SHORT_SYSTEM: usize = 4000;
/// An expression that is used twice is still written out if it has no more bytes than this.
const SHORT_EXPRESSION: usize = 12;
/// Brackets go no deeper than this, for the sake of readers that recurse.
const DEEPEST: usize = 16;

enum Node {
    /// Text that can stand as a factor.
    Leaf(String),
    Sum(Operand, Operand),
    Product(usize, usize),
    Call(Function, Operand),
}

/// A node, and whether it is negated.
type Operand = (usize, bool);

/// The first node is the number 1.
struct Graph(RefCell<Vec<Node>>, Spelling);

#[derive(Clone, Copy)]
enum Expression<'g> {
    Zero,
    /// ±1 is the only value that may have no graph.
    Signed(Operand, Option<&'g Graph>),
}

impl Graph {
    fn push(&self, node: Node) -> Expression<'_> {
        let mut nodes = self.0.borrow_mut();
        nodes.push(node);
        Expression::Signed((nodes.len() - 1, false), Some(self))
    }

    fn one(&self) -> Expression<'_> {
        Expression::Signed((0, false), Some(self))
    }

    fn call<'g>(&'g self, function: Function, argument: Expression<'g>) -> Expression<'g> {
        match (function, argument) {
            (Function::Sign, _) => {
                self.call(Function::Abs, argument).mul(&self.call(Function::Recip, argument))
            }
            (Function::Bell, _) => {
                let height = self.push(Node::Leaf(format!("(2/sqrt({}))", self.1.of_pi())));
                height.mul(&self.call(Function::Exp, argument.mul(&argument).neg()))
            }
            (Function::Exp | Function::Cos | Function::Cosh, Expression::Zero) => self.one(),
            (Function::Acos | Function::Acosh | Function::Special(_), Expression::Zero) => {
                self.call(function, self.push(Node::Leaf("0".into())))
            }
            (_, Expression::Zero) => Expression::Zero,
            (_, Expression::Signed(operand, _)) => self.push(Node::Call(function, operand)),
        }
    }

    /// `write` gives the text of each part.
    fn complex<T: Ring>(
        &self,
        z: &Cx<T>,
        spelling: Spelling,
        write: impl Fn(&T) -> String,
    ) -> Expression<'_> {
        let part = |x: &T| {
            let text = write(x);
            let size = match text.trim_start_matches('-') {
                "0" => Expression::Zero,
                "1" => self.one(),
                size => self.push(Node::Leaf(size.into())),
            };
            if text.starts_with('-') { size.neg() } else { size }
        };
        let im =
            if z.im.is_zero() { Expression::Zero } else { self.push(Node::Leaf(spelling.of_i().into())) };
        part(&z.re).add(&part(&z.im).mul(&im))
    }
}

impl Ring for Expression<'_> {
    const COST: u64 = 30;
    const CALL_COST: u64 = 30;

    fn zero() -> Self {
        Expression::Zero
    }
    fn one() -> Self {
        Expression::Signed((0, false), None)
    }
    fn is_zero(&self) -> bool {
        matches!(self, Expression::Zero)
    }
    fn add(&self, other: &Self) -> Self {
        match (*self, *other) {
            (Expression::Zero, only) | (only, Expression::Zero) => only,
            (Expression::Signed(a, graph), Expression::Signed(b, other)) => {
                graph.or(other).expect("every input and coefficient has a graph").push(Node::Sum(a, b))
            }
        }
    }
    fn mul(&self, other: &Self) -> Self {
        let (Expression::Signed((a, minus), graph), Expression::Signed((b, other_minus), other)) =
            (*self, *other)
        else {
            return Expression::Zero;
        };
        let size = match graph.or(other) {
            Some(graph) if a != 0 && b != 0 => graph.push(Node::Product(a, b)),
            graph => Expression::Signed((a.max(b), false), graph),
        };
        if minus == other_minus { size } else { size.neg() }
    }
    fn apply(&self, function: Function, _: u32) -> Option<Self> {
        match *self {
            Expression::Signed(_, graph) => graph.map(|graph| graph.call(function, *self)),
            Expression::Zero => None,
        }
    }
    fn neg(&self) -> Self {
        match *self {
            Expression::Zero => Expression::Zero,
            Expression::Signed((node, minus), graph) => Expression::Signed((node, !minus), graph),
        }
    }
}

pub(super) fn exact_decimal(x: &f64) -> String {
    decimal::exactly(&x.to_float().unwrap_or_else(Float::zero))
}

/// The definitions and equations, monomial by monomial. `names` are those of the layout's unknowns.
pub(super) fn write(
    program: &Program,
    layout: &Layout,
    names: &[String],
    prefix: &str,
    meter: &Meter,
) -> Metered<(Vec<Definition>, Vec<String>)> {
    let spelling = program.constants.spelling;
    let graph = Graph(RefCell::new(vec![Node::Leaf("1".into())]), spelling);
    let mut constants: Vec<Expression> = Vec::new();
    for constant in program.constants.list() {
        let of = |index: u32| constants[index as usize];
        constants.push(match *constant {
            Constant::Rational(ref z) => graph.complex(z, spelling, RBig::to_string),
            Constant::Pi => graph.push(Node::Leaf(spelling.of_pi().into())),
            Constant::Call(function, a) => graph.call(function, of(a)),
            Constant::Within(a, _) => of(a),
            Constant::Sum(a, b) => of(a).add(&of(b)),
            Constant::Product(a, b) => of(a).mul(&of(b)),
        });
    }
    let constant_nodes = graph.0.borrow().len();
    let unknowns: Vec<Expression> = names.iter().map(|name| graph.push(Node::Leaf(name.clone()))).collect();
    let coefficients = Coefficients::new(constants, graph.one());
    let exactly = |z: Cx<f64>| graph.complex(&z, spelling, exact_decimal);
    let values = At::with(program, layout, &coefficients, &unknowns, exactly).residual(meter)?;
    let mut values: Vec<_> = layout.equations.iter().zip(values).collect();
    values.sort_by_key(|(slot, _)| (slot.monomial, slot.component));
    let roots: Vec<Option<Operand>> = values
        .into_iter()
        .map(|(_, value)| match value {
            Expression::Zero => None,
            Expression::Signed(operand, _) => Some(operand),
        })
        .collect();
    Ok(print(&graph.0.take(), constant_nodes, &roots, prefix))
}

#[derive(Clone, Default)]
struct Text {
    text: String,
    is_sum: bool,
    depth: usize,
}

impl Text {
    fn bracketed(self) -> Text {
        if self.is_sum {
            Text { text: format!("({})", self.text), is_sum: false, depth: self.depth + 1 }
        } else {
            self
        }
    }

    fn signed(self, minus: bool) -> Text {
        if !minus {
            return self;
        }
        let factor = self.bracketed();
        Text { text: format!("-{}", factor.text), is_sum: true, ..factor }
    }
}

fn operands(node: &Node) -> impl Iterator<Item = usize> {
    let pair = match *node {
        Node::Leaf(_) => [None, None],
        Node::Sum((a, _), (b, _)) | Node::Product(a, b) => [Some(a), Some(b)],
        Node::Call(_, (a, _)) => [Some(a), None],
    };
    pair.into_iter().flatten()
}

/// The first `constants` nodes are never named.
fn print(
    nodes: &[Node],
    constants: usize,
    roots: &[Option<Operand>],
    prefix: &str,
) -> (Vec<Definition>, Vec<String>) {
    let mut uses = vec![0u32; nodes.len()];
    roots.iter().flatten().for_each(|&(root, _)| uses[root] += 1);
    for (index, node) in nodes.iter().enumerate().rev() {
        if uses[index] > 0 {
            operands(node).for_each(|operand| uses[operand] += 1);
        }
    }
    let mut lengths: Vec<usize> = Vec::with_capacity(nodes.len());
    for node in nodes {
        let own = if let Node::Leaf(text) = node { text.len() } else { 3 };
        lengths.push(operands(node).fold(own, |sum, operand| sum.saturating_add(lengths[operand])));
    }
    let short = roots.iter().flatten().fold(0, |sum: usize, &(root, _)| sum.saturating_add(lengths[root]))
        <= SHORT_SYSTEM;

    // The last use of a text takes it, so that a long sum is appended to and never copied.
    let take = |texts: &mut [Text], uses: &mut [u32], node: usize| {
        uses[node] -= 1;
        if uses[node] == 0 { std::mem::take(&mut texts[node]) } else { texts[node].clone() }
    };
    let mut texts = vec![Text::default(); nodes.len()];
    let mut definitions = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        let shared = match uses[index] {
            0 => continue,
            count => count > 1 && !short,
        };
        let mut of = |node| take(&mut texts, &mut uses, node);
        let joined = |mut left: Text, joint: &str, right: Text, is_sum| {
            left.text.extend([joint, &right.text]);
            Text { text: left.text, is_sum, depth: left.depth.max(right.depth) }
        };
        let mut text = match *node {
            Node::Leaf(ref text) => Text { text: text.clone(), ..Text::default() },
            Node::Sum((a, minus), (b, true)) => joined(of(a).signed(minus), " - ", of(b).bracketed(), true),
            Node::Sum((a, minus), (b, false)) => match (of(a).signed(minus), of(b)) {
                (a, b) if b.text.starts_with('-') => {
                    joined(a, " - ", Text { text: b.text[1..].into(), ..b }, true)
                }
                (a, b) => joined(a, " + ", b, true),
            },
            Node::Product(a, b) => joined(of(a).bracketed(), "*", of(b).bracketed(), false),
            Node::Call(function, (a, minus)) => {
                let argument = of(a).signed(minus);
                let (before, after) = function.brackets();
                Text {
                    text: format!("{before}{}{after}", argument.text),
                    is_sum: false,
                    depth: argument.depth + 1,
                }
            }
        };
        let nameable = index >= constants && !matches!(node, Node::Leaf(_));
        if nameable && (shared && text.text.len() > SHORT_EXPRESSION || text.depth >= DEEPEST) {
            let name = format!("{prefix}{}", definitions.len() + 1);
            let value = std::mem::replace(&mut text, Text { text: name.clone(), ..Text::default() }).text;
            definitions.push(Definition { name, value });
        }
        texts[index] = text;
    }
    let equation = |root: &Option<Operand>| {
        root.map_or("0".into(), |(node, minus)| take(&mut texts, &mut uses, node).signed(minus).text)
    };
    (definitions, roots.iter().map(equation).collect())
}
