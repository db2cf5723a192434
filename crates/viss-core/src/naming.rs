//! Guesses at the closed form of a number, from its digits. `viss-proof` confirms one or declines.
//!
//! Each family of forms is a function that should turn the number into a fraction. A guess is made only if it is much
//! shorter than the digits that it explains.

use viss_proof::number::Function::{self, Cbrt, Cos, Exp, Log, Sin, Tan};
use viss_proof::number::{Cx, Span};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Thoroughness {
    /// For a name that is only pleasant to have.
    Quick,
    /// For one that a claim needs.
    Full,
}

/// A guess must save so many bits.
const SAVED_BITS: f64 = 9.0;
/// A quick one is no longer than this.
const QUICK_BITS: f64 = 26.0;
/// So many are tried for a number, and for a point.
const MOST_GUESSES: usize = 4;
const MOST_POINTS: usize = 6;
const MOST_CANCELLATION: f64 = 64.0;
const RADICANDS: [u8; 11] = [2, 3, 5, 6, 7, 10, 11, 13, 14, 15, 17];

#[derive(Clone)]
struct Guess {
    text: String,
    bits: f64,
}

#[derive(Clone, Copy)]
struct Fraction(i64, i64);

impl Fraction {
    /// The first convergent that lies in `x`.
    fn within(x: Span) -> Option<Fraction> {
        let (mut before, mut last) = (Fraction(0, 1), Fraction(1, 0));
        let mut rest = x.mid();
        while x.is_bounded()
            && rest.abs() < 1e15
            && (last.0.abs().max(last.1) as f64) * rest.abs().max(1.0) < 1e15
        {
            let whole = rest.floor() as i64;
            (before, last) = (last, Fraction(whole * last.0 + before.0, whole * last.1 + before.1));
            if x.contains(last.0 as f64 / last.1 as f64) {
                return Some(last);
            }
            rest = (rest - rest.floor()).recip();
        }
        None
    }

    fn bits(self) -> f64 {
        ((self.0.abs() + 1) as f64 * self.1 as f64).log2()
    }

    /// As `3*pi/2`, or with no `constant` as `3/2`.
    fn times(self, constant: &str) -> Guess {
        let top = match (self.0, constant) {
            (0, _) | (_, "") => self.0.to_string(),
            (1, _) => constant.into(),
            (-1, _) => format!("-{constant}"),
            (factor, _) => format!("{factor}*{constant}"),
        };
        Guess { text: if self.1 == 1 { top } else { format!("{top}/{}", self.1) }, bits: self.bits() }
    }
}

impl Guess {
    /// `pattern` has a `#` for it.
    fn within(self, pattern: &str, bits: f64) -> Guess {
        Guess { text: pattern.replace('#', &self.text), bits: self.bits + bits }
    }

    fn plus(self, other: Guess) -> Guess {
        let text = match (&*self.text, other.text.strip_prefix('-')) {
            ("0", _) => other.text,
            (_, Some(size)) => format!("{} - {size}", self.text),
            _ => format!("{} + {}", self.text, other.text),
        };
        Guess { text, bits: self.bits + other.bits }
    }
}

fn whole(n: impl Into<f64>) -> Span {
    Span::point(n.into())
}

fn fraction(x: Span) -> Option<Guess> {
    Fraction::within(x).map(|own| own.times(""))
}

/// The shortest in it, for a number of any size.
fn decimal(x: Span) -> Option<Guess> {
    (0..13).find_map(|digits| {
        let value: f64 = format!("{:.digits$e}", x.mid()).parse().ok()?;
        let text = format!("{value:?}").trim_end_matches(".0").to_string();
        x.contains(value).then_some(Guess { text, bits: 3.4 * (digits + 1) as f64 + 1.0 })
    })
}

/// The constants that are multiplied by fractions, with the bits that each costs.
fn constants() -> impl Iterator<Item = (String, Span, f64)> {
    let roots = RADICANDS.map(|n| (format!("sqrt({n})"), whole(n).image(Function::Sqrt), 3.0));
    let logarithms = [2u8, 3, 5, 10].map(|n| (format!("log({n})"), whole(n).image(Log), 4.0));
    let others =
        [("pi", Span::PI, 1.0), ("exp(1)", Span::ONE.image(Exp), 3.0), ("pi^2", Span::PI.squared(), 5.0)];
    others.map(|(text, value, bits)| (text.into(), value, bits)).into_iter().chain(roots).chain(logarithms)
}

fn multiples(x: Span) -> impl Iterator<Item = Guess> {
    let multiple = move |(text, value, bits): (String, Span, f64)| {
        Some(Fraction::within(x / value)?.times(&text).within("#", bits))
    };
    let over_pi = Fraction::within(x * Span::PI).map(|Fraction(top, bottom)| {
        let text = if bottom == 1 { format!("{top}/pi") } else { format!("{top}/({bottom}*pi)") };
        Guess { text, bits: Fraction(top, bottom).bits() + 4.0 }
    });
    fraction(x).into_iter().chain(over_pi).chain(constants().filter_map(multiple))
}

/// A fraction plus a multiple of a constant, or plus or minus a square root.
fn sums(x: Span, thoroughness: Thoroughness) -> Vec<Guess> {
    let (denominators, most): (&[i64], i64) =
        if thoroughness == Thoroughness::Full { (&[1, 2, 3, 4, 5, 6, 8, 10, 12], 24) } else { (&[1, 2], 5) };
    let is_reduced = |own: &Fraction| {
        own.0 != 0 && (2..=own.1).all(|divisor| own.0 % divisor != 0 || own.1 % divisor != 0)
    };
    let firsts = denominators
        .iter()
        .flat_map(|&bottom| (-most..=most).map(move |top| Fraction(top, bottom)))
        .filter(is_reduced)
        // Beside a far larger fraction, the digits of x would say nothing.
        .filter(|first| first.0.abs() as f64 <= MOST_CANCELLATION * x.magnitude() * first.1 as f64);
    let constants: Vec<_> =
        constants().take(if thoroughness == Thoroughness::Full { usize::MAX } else { 0 }).collect();
    let mut guesses = Vec::new();
    for first in firsts {
        let rest = x - whole(first.0 as f64) / whole(first.1 as f64);
        let short = |x: Span| Fraction::within(x).filter(|own| own.0 != 0 && own.bits() < QUICK_BITS);
        let multiples = constants
            .iter()
            .filter_map(|(text, value, bits)| Some(short(rest / *value)?.times(text).within("#", *bits)));
        let root = short(rest.squared()).map(|square| square_root(square, rest.hi < 0.0));
        guesses.extend(multiples.chain(root).map(|second| first.times("").plus(second).within("#", 2.0)));
    }
    guesses
}

/// With any square factors taken out.
fn square_root(square: Fraction, is_negative: bool) -> Guess {
    let (mut radicand, mut factor) = (square.0 * square.1, 1.0);
    for divisor in 2..100 {
        while radicand > 0 && radicand % (divisor * divisor) == 0 {
            (radicand, factor) = (radicand / (divisor * divisor), factor * divisor as f64);
        }
    }
    let factor = whole(if is_negative { -factor } else { factor }) / whole(square.1 as f64);
    let text = Fraction::within(factor).unwrap_or(Fraction(1, 1)).times(&format!("sqrt({radicand})")).text;
    Guess { text, bits: square.bits() + 4.0 }
}

/// x as an inverse function of something simpler, with the whole turns that it needs.
fn inverses(x: Span, simpler: &dyn Fn(Span) -> Vec<Guess>) -> Vec<Guess> {
    let minus = if x.hi < 0.0 { "-" } else { "" };
    let mut patterns: Vec<(String, Span)> = vec![
        ("log(#)".into(), x.image(Exp)),
        (format!("{minus}exp(#)"), x.abs().image(Log)),
        (format!("{minus}sqrt(#)"), x.squared()),
        (format!("{}(#)", Cbrt.name()), x.power(3)),
    ];
    patterns.extend([2u8, 3, 4].map(|n| (format!("log(#)/{n}"), (x * whole(n)).image(Exp))));
    patterns
        .extend([2u8, 3, 5, 10].map(|n| (format!("log(#)/log({n})"), (x * whole(n).image(Log)).image(Exp))));
    let half_turns = (x.mid() / std::f64::consts::PI).round().clamp(-1e6, 1e6) as i64;
    let turns = (x.mid() / std::f64::consts::TAU).round().clamp(-1e6, 1e6) as i64;
    let angles = [
        (half_turns, "asin", half_turns % 2 != 0, Sin),
        (2 * turns, "acos", x.mid() < turns as f64 * std::f64::consts::TAU, Cos),
        (half_turns, "atan", false, Tan),
    ];
    for (half_turns, name, is_subtracted, function) in angles {
        let angle = Guess { text: format!("{}{name}(#)", if is_subtracted { "-" } else { "" }), bits: 0.0 };
        patterns.push((Fraction(half_turns, 1).times("pi").plus(angle).text, x.image(function)));
    }
    // Where a function is flat, every number near would seem to fit.
    let tells = |(pattern, value): &(String, Span)| {
        value.width() < 1e-5 * value.magnitude() && (pattern.contains("exp") || !value.abs().contains(1.0))
    };
    let guesses = |(pattern, value): (String, Span)| {
        simpler(value).into_iter().map(move |own| own.within(&pattern, 6.0))
    };
    patterns.into_iter().filter(tells).flat_map(guesses).collect()
}

/// The likeliest first.
fn closed_forms(x: Span, thoroughness: Thoroughness) -> Vec<String> {
    if x.contains(0.0) || !x.is_bounded() {
        return x.is_bounded().then(|| "0".into()).into_iter().collect();
    }
    let x = x + Span::WITHIN_ONE * whole(x.magnitude() * f64::EPSILON);
    let known_bits = (x.magnitude() / x.width()).log2() - SAVED_BITS;
    let mut guesses: Vec<Guess> = decimal(x).into_iter().chain(multiples(x)).collect();
    let has_a_short_one =
        |guesses: &[Guess]| guesses.iter().any(|guess| guess.bits < known_bits.min(QUICK_BITS) / 2.0);
    if !has_a_short_one(&guesses) {
        guesses.extend(
            Fraction::within(x.squared())
                .filter(|own| own.bits() < QUICK_BITS)
                .map(|own| square_root(own, x.hi < 0.0)),
        );
        guesses.extend(inverses(x, &|value| fraction(value).into_iter().collect()));
        guesses.extend(sums(x, thoroughness));
    }
    if !has_a_short_one(&guesses) && thoroughness == Thoroughness::Full {
        guesses
            .extend(inverses(x, &|value| multiples(value).chain(sums(value, Thoroughness::Quick)).collect()));
    }
    guesses.retain(|guess| {
        guess.bits
            <= if thoroughness == Thoroughness::Full {
                known_bits.max(4.0)
            } else {
                known_bits.min(QUICK_BITS)
            }
    });
    guesses.sort_by(|a, b| a.bits.total_cmp(&b.bits));
    let mut texts: Vec<String> = guesses.into_iter().map(|guess| guess.text).collect();
    texts.dedup();
    texts.truncate(if thoroughness == Thoroughness::Full { MOST_GUESSES } else { 1 });
    texts
}

/// Points in closed form that may be in these boxes. `known` are constants that the request has, with their values.
pub(crate) fn points(
    boxes: &[Cx<Span>],
    known: &[(String, Span)],
    thoroughness: Thoroughness,
) -> Vec<Vec<String>> {
    let part = |x: Span| {
        let own = known.iter().filter(|(_, value)| !value.meet(x).is_empty()).map(|(text, _)| text.clone());
        closed_forms(x, thoroughness).into_iter().chain(own).collect::<Vec<String>>()
    };
    let joined = |re: &String, im: &String| {
        let times_i = match &**im {
            "0" => return re.clone(),
            "1" => "I".into(),
            "-1" => "-I".into(),
            _ if im.contains(' ') => format!("({im})*I"),
            _ => format!("{im}*I"),
        };
        Guess { text: re.clone(), bits: 0.0 }.plus(Guess { text: times_i, bits: 0.0 }).text
    };
    let mut points = vec![Vec::new()];
    for z in boxes {
        let re = if points.is_empty() { Vec::new() } else { part(z.re) };
        let im = if re.is_empty() { Vec::new() } else { part(z.im) };
        let texts: Vec<String> = re.iter().flat_map(|re| im.iter().map(move |im| joined(re, im))).collect();
        let longer = points
            .iter()
            .flat_map(|point| texts.iter().map(move |text| [point, std::slice::from_ref(text)].concat()));
        points = longer.take(MOST_POINTS).collect();
    }
    points
}

/// The same for one real number.
pub(crate) fn numbers(x: Span, known: &[(String, Span)]) -> impl Iterator<Item = String> {
    points(&[Cx { re: x, im: Span::ZERO }], known, Thoroughness::Full).into_iter().flatten()
}
