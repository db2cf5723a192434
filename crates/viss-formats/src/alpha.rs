//! alphaCertified's system file: the numbers of variables and polynomials, then for each
//! polynomial a count of terms and a line of exponents and coefficient for each.

use std::fmt::Write;

use viss_core::{Source, System};

use crate::document::{Document, Error, Span};
use crate::{Found, Listed, counted};

fn body<'t>(document: &'t Document) -> impl Iterator<Item = Span<'t>> {
    document.all().lines().skip_while(|line| !line.is_numeric())
}

pub(crate) fn recognises(document: &Document) -> bool {
    let mut lines = body(document);
    match [lines.next(), lines.next()].map(|line| line?.counts()) {
        [Some((variables, Some(_))), Some((_, None))] => {
            lines.next().is_some_and(|term| term.words().count().checked_sub(2) == Some(variables))
        }
        _ => false,
    }
}

pub(crate) fn read(document: &Document, points: Option<&Document>) -> Result<Found, Error> {
    let mut lines = body(document);
    let mut next = |wanted: &str| {
        lines.next().ok_or_else(|| {
            document.error(document.text.trim_end().len(), format!("expected {wanted}, but the file ends"))
        })
    };
    let heading = next("the size of the system")?;
    let (variables, polynomials) =
        heading.counts().map_or((0, 0), |(first, second)| (first, second.unwrap_or(0)));
    if variables != polynomials {
        let cause =
            format!("the system is not square: it has {polynomials} polynomials in {variables} variables");
        return Err(document.error(heading.offset, cause));
    }
    // Each equation, and where each of its terms starts in it and in the file.
    let mut equations = Vec::new();
    let mut places = Vec::new();
    let mut end = heading.end();
    for _ in 0..polynomials {
        let count = next("a number of terms")?;
        let Some((terms, None)) = count.counts() else {
            return Err(document.error(count.offset, "expected a number of terms"));
        };
        let mut equation = String::new();
        let mut starts = vec![(0, count.offset)];
        for _ in 0..terms {
            let line = next("a term")?;
            equation.push_str(if equation.is_empty() { "" } else { " + " });
            starts.push((equation.len(), line.offset));
            write_term(document, line, variables, &mut equation)?;
            end = line.end();
        }
        equations.push(if terms == 0 { "0".into() } else { equation });
        places.push(starts);
    }
    let builder =
        System::builder().limits(document.limits).variables((1..=variables).map(|index| format!("x{index}")));
    let system = builder.parse(&equations).map_err(|error| {
        let place = error.place().and_then(|place| match place.source {
            Source::Equation(index) => places[index].iter().rfind(|(start, _)| *start <= place.offset),
            _ => None,
        });
        document.error(place.map_or(heading.offset, |&(_, offset)| offset), error.cause())
    })?;
    let rest = document.all().cut(end).1.trim();
    let points = match points {
        Some(_) if rest.lines().any(Span::is_numeric) => {
            return Err(document.error(rest.offset, "there are more terms than were announced"));
        }
        Some(points) => counted::read_all(points, &system).into(),
        None if rest.text.is_empty() => Listed::Absent(
            document.error(end, "alphaCertified's system has no points; send its points file too"),
        ),
        None => counted::read(document, rest, &system).into(),
    };
    Ok(Found { system, points })
}

fn write_term(document: &Document, line: Span, variables: usize, equation: &mut String) -> Result<(), Error> {
    document.refuse_decimal_comma(line)?;
    let words: Vec<Span> = line.words().collect();
    let (exponents, [re, im]) = match words.split_last_chunk() {
        Some((exponents, coefficient)) if exponents.len() == variables && line.is_numeric() => {
            (exponents, coefficient)
        }
        _ => {
            return Err(document.error(
                line.offset,
                format!("expected {variables} exponents and two parts of a coefficient"),
            ));
        }
    };
    let _ = match im.text {
        "0" => write!(equation, "({})", re.text),
        im => write!(equation, "({} + ({im})*I)", re.text),
    };
    for (index, exponent) in exponents.iter().enumerate() {
        let _ = match exponent.text.parse::<u64>() {
            Ok(0) => continue,
            Ok(power) => write!(equation, "*x{}^{power}", index + 1),
            Err(_) => {
                return Err(document.error(exponent.offset, "an exponent must be a whole number from 0 up"));
            }
        };
    }
    Ok(())
}
