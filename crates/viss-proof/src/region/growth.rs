//! Roots far out or very near zero, where spans alone meet ∞ − ∞ or 0/0.
//!
//! Take some variables, and let the largest of them have the size t, or near zero 1/t. The others are that times a
//! ratio in [−1, 1]. Each slot is then a *factor* in a span, times a positive *scale*: a product of powers of
//! t, log t and the exponentials on the tape. A sum keeps the scale of its leading term, and the others shrink into
//! the factor. An equation whose factor misses 0 has no root for any t.

use super::Examiner;
use super::tape::{Operation, Tape};
use crate::number::{Function, Span};

/// From here log t / t falls, and log log t is above zero.
const LEAST_T: f64 = 3.0;

/// A logarithm that is a · log log t + b · log t + c · t, for some numbers in these spans.
type Rates = [Span; 3];

#[derive(Clone)]
struct Form {
    factor: Span,
    /// The power of each generator. Missing ones are 0.
    scale: Vec<Span>,
}

impl Form {
    fn plain(factor: Span) -> Form {
        Form { factor, scale: Vec::new() }
    }

    fn of_generator(factor: Span, generator: usize, power: f64) -> Form {
        let mut scale = vec![Span::ZERO; generator];
        scale.push(Span::point(power));
        Form { factor, scale }
    }

    /// With its scale to this power, and another factor.
    fn raised(&self, power: f64, factor: Span) -> Form {
        Form { factor, scale: self.scale.iter().map(|own| own.exact_product(Span::point(power))).collect() }
    }

    fn times(&self, other: &Form) -> Form {
        let power = |form: &Form, generator: usize| form.scale.get(generator).copied().unwrap_or(Span::ZERO);
        let generators = 0..self.scale.len().max(other.scale.len());
        let scale =
            generators.map(|generator| power(self, generator).exact_sum(power(other, generator))).collect();
        Form { factor: self.factor.exact_product(other.factor), scale }
    }
}

const LOG_T: usize = 0;
const T: usize = 1;

struct Chart {
    t: Span,
    /// The logarithm of each generator.
    generators: Vec<Rates>,
}

impl Chart {
    fn new(t: Span) -> Chart {
        Chart {
            t,
            generators: vec![[Span::ONE, Span::ZERO, Span::ZERO], [Span::ZERO, Span::ONE, Span::ZERO]],
        }
    }

    fn rates(&self, scale: &[Span]) -> Rates {
        let terms = scale.iter().zip(&self.generators);
        [0, 1, 2].map(|k| {
            terms.clone().fold(Span::ZERO, |sum, (power, rates)| sum.exact_sum(power.exact_product(rates[k])))
        })
    }

    /// `constant` plus the logarithm of a scale, as a factor times t, log t or 1, which is given too.
    fn logarithm(&self, constant: Span, scale: &[Span]) -> (Span, Span, Option<usize>) {
        let [a, b, c] = self.rates(scale);
        let log_t = self.t.image(Function::Log);
        // log x / x falls from x = e on, where it is below 0.37.
        let share = |x: Span| {
            let least = Span::point(x.lo);
            Span { lo: 0.0, hi: if x.lo < LEAST_T { 0.37 } else { (least.image(Function::Log) / least).hi } }
        };
        let per_log_t = b.exact_sum(a * share(log_t));
        match (b, c) {
            (Span::ZERO, Span::ZERO) => (constant + a * log_t.image(Function::Log), Span::ONE, None),
            (_, Span::ZERO) => (per_log_t.exact_sum(constant / log_t), log_t, Some(LOG_T)),
            _ => (c.exact_sum(per_log_t * share(self.t)).exact_sum(constant / self.t), self.t, Some(T)),
        }
    }

    /// Holds the logarithm of a scale.
    fn size(&self, scale: &[Span]) -> Span {
        let (factor, unit, _) = self.logarithm(Span::ZERO, scale);
        factor * unit
    }

    fn range(&self, form: &Form) -> Span {
        form.factor.exact_product(self.size(&form.scale).image(Function::Exp))
    }

    /// The two factors at the scale of the larger, which is given too.
    fn aligned(&self, a: &Form, b: &Form) -> (Span, Span, Vec<Span>) {
        let lead = self.size(&b.times(&a.raised(-1.0, Span::ONE)).scale);
        if b.factor == Span::ZERO || a.factor != Span::ZERO && lead.hi <= -lead.lo {
            (a.factor, b.factor.exact_product(lead.image(Function::Exp)), a.scale.clone())
        } else {
            (a.factor.exact_product((-lead).image(Function::Exp)), b.factor, b.scale.clone())
        }
    }

    fn combined(&self, a: &Form, b: &Form, operation: fn(Span, Span) -> Span) -> Form {
        let (a, b, scale) = self.aligned(a, b);
        Form { factor: operation(a, b), scale }
    }

    /// A new generator, unless the exponent is bounded.
    fn exponential(&mut self, exponent: &Form) -> Form {
        let range = self.range(exponent);
        if range.magnitude() < 100.0 {
            return Form::plain(range.image(Function::Exp));
        }
        let per = |generator| self.range(&exponent.times(&Form::of_generator(Span::ONE, generator, -1.0)));
        let rates = match self.rates(&exponent.scale) {
            [_, Span::ZERO, Span::ZERO] => [Span::ZERO, per(LOG_T), Span::ZERO],
            _ => [Span::ZERO, Span::ZERO, per(T)],
        };
        self.generators.push(rates);
        Form::of_generator(Span::ONE, self.generators.len() - 1, 1.0)
    }

    fn call(&mut self, function: Function, a: &Form) -> Form {
        use Function::{
            Abs, Asin, Asinh, Atan, Atanh, Cbrt, Cosh, Erf, Exp, Log, Recip, Sin, Sinh, Sqrt, Tan, Tanh,
        };
        let range = self.range(a);
        let image = a.factor.image(function);
        match function {
            Recip => a.raised(-1.0, image),
            Sqrt => a.raised(0.5, image),
            Abs => a.raised(1.0, image),
            Cbrt => {
                Form { factor: image, scale: a.scale.iter().map(|&power| power / Span::point(3.0)).collect() }
            }
            Exp => self.exponential(a),
            Log if image.is_empty() => Form::plain(image),
            Log => match self.logarithm(if a.factor == Span::ONE { Span::ZERO } else { image }, &a.scale) {
                (factor, _, Some(generator)) => Form::of_generator(factor, generator, 1.0),
                (factor, ..) => Form::plain(factor),
            },
            // Each is ±e^|a| (1 ∓ e^(−2|a|)) / 2.
            Sinh | Cosh if range.abs().lo > 1.0 => {
                let sign = if function == Sinh { range.image(Function::Sign) } else { Span::ONE };
                let factor = sign * Span { lo: 0.43, hi: 0.57 };
                self.exponential(&a.raised(1.0, a.factor.abs())).times(&Form::plain(factor))
            }
            // Each vanishes at 0, and so is its argument times a slope.
            Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh | Erf if range.magnitude() < 0.5 => {
                let between = range.hull(Span::ZERO);
                a.times(&Form::plain(between.slopes(function, between.image(function))))
            }
            _ => Form::plain(range.image(function)),
        }
    }

    /// `true` guarantees that no root has variables of these forms.
    fn excludes(mut self, tape: &Tape, mut forms: Vec<Form>) -> bool {
        for operation in &tape.operations[tape.variables..] {
            let form = match *operation {
                Operation::Variable => return false,
                Operation::Sum(constant, ref terms) => {
                    tape.terms[terms.clone()].iter().fold(Form::plain(constant), |sum, &(factor, slot)| {
                        self.combined(&sum, &forms[slot].times(&Form::plain(factor)), Span::exact_sum)
                    })
                }
                Operation::Product(a, b) => forms[a].times(&forms[b]),
                Operation::Power(a, exponent) => {
                    forms[a].raised(exponent.into(), forms[a].factor.power(exponent))
                }
                Operation::RealPower(a, b) if forms[a].factor.lo > 0.0 => {
                    let logarithm = self.call(Function::Log, &forms[a]);
                    self.exponential(&logarithm.times(&forms[b]))
                }
                Operation::RealPower(a, b) => {
                    Form::plain(self.range(&forms[a]).real_power(self.range(&forms[b])))
                }
                Operation::Angle(y, x) => Form::plain(self.range(&forms[y]).angle(self.range(&forms[x]))),
                Operation::Min(a, b) => self.combined(&forms[a], &forms[b], Span::min),
                Operation::Max(a, b) => self.combined(&forms[a], &forms[b], Span::max),
                Operation::Call(function, a) => self.call(function, &forms[a]),
            };
            if form.factor.is_empty() {
                return true;
            }
            forms.push(form);
        }
        let is_negative = |&(slot, relation): &(usize, _)| {
            relation != super::Relation::Unequal && forms[slot].factor.hi < 0.0
        };
        tape.equations.iter().any(|&slot| !forms[slot].factor.contains(0.0))
            || tape.conditions.iter().any(is_negative)
    }
}

impl Examiner<'_> {
    /// Looks at the roots as `variables` grow, in up to so many `charts`.
    pub fn look_far_out(&mut self, variables: &[usize], charts: usize) -> bool {
        self.contract(|own| !own.excludes_by_growth(variables, 1.0, charts))
    }

    /// The same as they fall to zero, where they must all be if that finds none.
    pub fn look_near_zero(&mut self, variables: &[usize], charts: usize) -> bool {
        self.contract(|own| {
            !own.excludes_by_growth(variables, -1.0, charts)
                || variables.iter().all(|&variable| own.domains.narrow(variable, Span::ZERO))
        })
    }

    /// `true` guarantees that no root has a largest size among `variables` of t^`power`, for any t.
    fn excludes_by_growth(&mut self, variables: &[usize], power: f64, charts: usize) -> bool {
        let tape = &self.ledger.tape;
        let sides = self.sides().to_vec();
        let largest =
            variables.iter().fold(Span::ZERO, |largest, &variable| largest.max(sides[variable].abs()));
        let t = if power > 0.0 { largest } else { Span::ONE / largest };
        if t.is_empty() || t.lo < LEAST_T {
            return false;
        }
        let ratio = |&variable: &usize| (sides[variable] / largest).meet(Span::WITHIN_ONE);
        let ratios: Vec<Span> = variables.iter().map(ratio).collect();
        let mut waiting = Vec::new();
        for (leader, sign) in (0..variables.len()).flat_map(|leader| [(leader, 1.0), (leader, -1.0)]) {
            if ratios[leader].contains(sign) {
                waiting.push([&ratios[..leader], &[Span::point(sign)], &ratios[leader + 1..]].concat());
            }
        }
        for _ in 0..charts {
            let Some(mut ratios) = waiting.pop() else { break };
            let mut forms: Vec<Form> = sides.iter().copied().map(Form::plain).collect();
            variables
                .iter()
                .zip(&ratios)
                .for_each(|(&variable, &ratio)| forms[variable] = Form::of_generator(ratio, T, power));
            self.domains.work += 400 * (tape.operations.len() + tape.terms.len()) as u64;
            if !Chart::new(t).excludes(tape, forms) {
                let widest =
                    (0..ratios.len()).max_by(|&a, &b| ratios[a].width().total_cmp(&ratios[b].width()));
                let Some(widest) = widest.filter(|&widest| ratios[widest].width() > 1e-3) else {
                    return false;
                };
                let mut upper = ratios.clone();
                upper[widest].lo = ratios[widest].mid();
                ratios[widest].hi = upper[widest].lo;
                waiting.extend([upper, ratios]);
            }
        }
        waiting.is_empty()
    }
}
