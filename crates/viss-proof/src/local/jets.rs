//! Real values on a box together with their slopes, on one branch of each kink and jump.
//!
//! For any two points of the box at which the equations have values, each node's change is a sum of the changes of the
//! *unknowns*, with factors in its slopes. The unknowns are the variables, and each root that is infinitely steep in the
//! box. For u = g^p with p < 1, a *relation* says that Δg = (u^(1/p))′ Δu.

use crate::germ::Cases;
use crate::number::{Function, Span};
use crate::program::{Instruction, Node, Program, Term, Written};

#[derive(Clone, Default)]
pub(super) struct Jet {
    pub value: Option<Span>,
    /// Missing ones are zero.
    pub slopes: Vec<Span>,
}

pub(super) struct Jets {
    pub nodes: Vec<Jet>,
    /// The slopes of what is zero for any two points, one for each further unknown.
    pub relations: Vec<Vec<Span>>,
    /// The kinks and jumps in the box that have no case.
    pub switches: Vec<Node>,
}

fn combined(parts: &[(Span, &[Span])]) -> Vec<Span> {
    let length = parts.iter().map(|(_, slopes)| slopes.len()).max().unwrap_or(0);
    let entry = |index: usize| {
        let terms =
            parts.iter().filter_map(|(factor, slopes)| Some(factor.exact_product(*slopes.get(index)?)));
        terms.fold(Span::ZERO, Span::exact_sum)
    };
    (0..length).map(entry).collect()
}

fn unit(index: usize) -> Vec<Span> {
    (0..=index).map(|other| Span::point(f64::from(other == index))).collect()
}

impl Jets {
    /// `None` guarantees that the equations have a value nowhere on this branch of the box.
    pub fn new(program: &Program, sides: &[Span], cases: &Cases) -> Option<Jets> {
        Jets::of_nodes(program, &program.needed_by(0..program.size()), sides, cases)
    }

    /// Holds any value of one node, in one variable.
    pub fn of_one_node(program: &Program, node: Node, x: f64) -> Option<Span> {
        Some(
            Jets::of_nodes(program, &program.resting_under([node]), &[Span::point(x)], &Cases::default())?
                .value(node),
        )
    }

    fn of_nodes(program: &Program, needed: &[Node], sides: &[Span], cases: &Cases) -> Option<Jets> {
        let variable = |(index, &side): (usize, &Span)| Jet { value: Some(side), slopes: unit(index) };
        let mut nodes: Vec<Jet> = sides.iter().enumerate().map(variable).collect();
        nodes.push(Jet { value: Some(Span::ONE), slopes: Vec::new() });
        nodes.resize(program.nodes(), Jet::default());
        let mut jets = Jets { nodes, relations: Vec::new(), switches: Vec::new() };
        for &node in needed {
            let (value, slopes) = jets.step(program, node, cases.get(&node).copied());
            jets.nodes[node as usize] =
                Jet { value: Some(Some(value).filter(|value| !value.is_empty())?), slopes };
        }
        Some(jets)
    }

    pub fn value(&self, node: Node) -> Span {
        self.nodes[node as usize].value.unwrap_or(Span::ALL)
    }

    fn term(&self, program: &Program, term: Term) -> (Span, Vec<Span>) {
        let factor = program.constants.span(term.constant);
        (
            factor.exact_product(self.value(term.node)),
            combined(&[(factor, &self.nodes[term.node as usize].slopes)]),
        )
    }

    /// A new unknown u, whose argument has these slopes and changes by `factor` times Δu.
    fn steep(&mut self, variables: usize, slopes: &[Span], factor: Span) -> Vec<Span> {
        let own = unit(variables + self.relations.len());
        self.relations.push(combined(&[(Span::ONE, slopes), (-factor, &own)]));
        own
    }

    /// The branch that is taken, if it is one all over the box.
    fn branch(&mut self, node: Node, argument: Span, case: Option<bool>) -> Option<bool> {
        let branch = case.or((!argument.contains(0.0)).then_some(argument.lo > 0.0));
        self.switches.extend(branch.is_none().then_some(node));
        branch
    }

    fn step(&mut self, program: &Program, node: Node, case: Option<bool>) -> (Span, Vec<Span>) {
        let variables = program.inputs();
        let unknown = |parts: [&[Span]; 2]| combined(&parts.map(|slopes| (Span::ALL, slopes)));
        if let Some(written) = program.written_as(node) {
            let [(a, of_a), (b, of_b)] = written.operands().map(|term| self.term(program, term));
            return match written {
                Written::Power(..) => {
                    let (value, base) = (a.real_power(b), a.meet(Span::NOT_NEGATIVE));
                    let is_plain = of_b.is_empty() && b.lo > 0.0 && b.lo.ceil() > b.hi && !value.is_empty();
                    let slope = |base: Span, exponent: Span| exponent * base.real_power(exponent - Span::ONE);
                    (
                        value,
                        match (a.lo > 0.0, is_plain, b.lo > 1.0) {
                            (true, ..) => {
                                combined(&[(slope(a, b), &of_a), (value * a.image(Function::Log), &of_b)])
                            }
                            (_, true, true) => combined(&[(slope(base, b), &of_a)]),
                            (_, true, false) => self.steep(variables, &of_a, slope(value, Span::ONE / b)),
                            _ => unknown([&of_a, &of_b]),
                        },
                    )
                }
                Written::Angle(..) if a.is_off_the_cut(b) => {
                    let square = a.squared() + b.squared();
                    (a.angle(b), combined(&[(b / square, &of_a), (-a / square, &of_b)]))
                }
                Written::Angle(..) => (a.angle(b), unknown([&of_a, &of_b])),
                _ => match self.branch(node, a - b, case) {
                    Some(is_above) if is_above == matches!(written, Written::Max(..)) => (a, of_a),
                    Some(_) => (b, of_b),
                    None => (a.hull(b), unknown([&of_a, &of_b])),
                },
            };
        }
        let slopes = |own: &Jets, node: Node| own.nodes[node as usize].slopes.clone();
        match *program.instruction(node) {
            Instruction::Sum(_) => {
                program.terms_of(node).iter().fold((Span::ZERO, Vec::new()), |(sum, all), &term| {
                    let (value, own) = self.term(program, term);
                    (sum.exact_sum(value), combined(&[(Span::ONE, &all), (Span::ONE, &own)]))
                })
            }
            Instruction::Product(a, b) => {
                let value =
                    if a == b { self.value(a).squared() } else { self.value(a).exact_product(self.value(b)) };
                (value, combined(&[(self.value(b), &slopes(self, a)), (self.value(a), &slopes(self, b))]))
            }
            Instruction::Call(function, a) => {
                let (u, of_u) = (self.value(a), slopes(self, a));
                let value = u.image(function);
                let branch = matches!(function, Function::Abs | Function::Step)
                    .then(|| self.branch(node, u, case))
                    .flatten();
                match (function, branch) {
                    _ if value.is_empty() => (value, of_u),
                    (Function::Step, Some(is_above)) => (Span::point(is_above.into()), Vec::new()),
                    (_, Some(true)) => (u, of_u),
                    (_, Some(false)) => (-u, combined(&[(-Span::ONE, &of_u)])),
                    _ if u.is_analytic(function) => (value, combined(&[(u.slopes(function, value), &of_u)])),
                    (Function::Sqrt, _) => (value, self.steep(variables, &of_u, value + value)),
                    (Function::Cbrt, _) => {
                        (value, self.steep(variables, &of_u, value.squared() * Span::point(3.0)))
                    }
                    _ => (value, unknown([&of_u, &[]])),
                }
            }
        }
    }
}
