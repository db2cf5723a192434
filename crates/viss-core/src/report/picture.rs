//! A diagram as SVG: stable branches solid, unstable ones dashed, events marked, and undecided stretches shaded.

use std::fmt::Write;

use viss_proof::error::quote;

use super::diagram::{Branch, Diagram, Event, EventKind};
use super::diagram_words::number;
use crate::Error;

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 440.0;
/// The frame of the plot.
const LEFT: f64 = 76.0;
const RIGHT: f64 = WIDTH - 20.0;
const TOP: f64 = 44.0;
const BOTTOM: f64 = HEIGHT - 48.0;
/// Points within this share of an undecided stretch set no scale, since a root may escape there.
const NEAR_AN_ESCAPE: f64 = 0.06;
/// An axis is logarithmic if its values are positive, and span this factor.
const DECADES: f64 = 200.0;

/// A line's words in the legend, and how it is drawn.
const STABLE: (&str, &str) = ("stable", r##"stroke="#1a56b0" stroke-width="2.4""##);
const UNSTABLE: (&str, &str) =
    ("unstable", r##"stroke="#c2410c" stroke-width="1.8" stroke-dasharray="6 5""##);
const NOT_KNOWN: (&str, &str) =
    ("stability not proved", r##"stroke="#666" stroke-width="1.8" stroke-dasharray="1 4""##);
const PLAIN: (&str, &str) = ("root", STABLE.1);
const SHADE: &str = r##"fill="#888" fill-opacity="0.28""##;

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn line_of(branch: &Branch) -> (&'static str, &'static str) {
    match branch.stable {
        None => PLAIN,
        Some(None) => NOT_KNOWN,
        Some(Some(true)) => STABLE,
        Some(Some(false)) => UNSTABLE,
    }
}

impl EventKind {
    /// As a table or a legend names it.
    pub fn name(self) -> &'static str {
        match self {
            EventKind::Fold => "fold",
            EventKind::Singular => "singular root",
            EventKind::Hopf => "Hopf point",
            EventKind::Edge => "at the edge",
        }
    }

    fn mark(self, [x, y]: [f64; 2], title: &str) -> String {
        let (outline, colour) = match self {
            EventKind::Fold => ("m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0", "#111"),
            EventKind::Singular => ("m0-7l7 7-7 7-7-7z", "#7c3aed"),
            EventKind::Hopf => ("m-5-5h10v10h-10z", "#047857"),
            EventKind::Edge => ("m0-6l6 11h-12z", "#666"),
        };
        format!(
            r#"<path d="M{x:.1} {y:.1}{outline}" fill="{colour}" stroke="white"><title>{}</title></path>"#,
            escaped(title)
        )
    }
}

struct Axis {
    lo: f64,
    hi: f64,
    is_logarithmic: bool,
    pixels: [f64; 2],
}

impl Axis {
    /// With a margin about `values`.
    fn around(values: impl Iterator<Item = f64>, pixels: [f64; 2]) -> Axis {
        let (lo, hi) =
            values.fold((f64::INFINITY, f64::NEG_INFINITY), |(lo, hi), value| (value.min(lo), value.max(hi)));
        let (lo, hi) = if lo <= hi { (lo, hi) } else { (0.0, 0.0) };
        if lo > 1e-9 * hi && hi > DECADES * lo {
            return Axis { lo: lo / 1.3, hi: hi * 1.3, is_logarithmic: true, pixels };
        }
        let size = lo.abs().max(hi.abs());
        let margin = if hi - lo > 1e-12 * size {
            0.06 * (hi - lo)
        } else if size > 0.0 {
            0.1 * size
        } else {
            1.0
        };
        Axis { lo: lo - margin, hi: hi + margin, is_logarithmic: false, pixels }
    }

    fn pixel(&self, value: f64) -> f64 {
        let scaled = |value: f64| if self.is_logarithmic { value.max(f64::MIN_POSITIVE).ln() } else { value };
        let share = (scaled(value) - scaled(self.lo)) / (scaled(self.hi) - scaled(self.lo));
        self.pixels[0] + (self.pixels[1] - self.pixels[0]) * share.clamp(-5.0, 6.0)
    }

    /// Round values, each with its text.
    fn ticks(&self) -> Vec<(f64, String)> {
        let decade = 10f64.powf(((self.hi - self.lo) / 7.0).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|size| size * decade)
            .into_iter()
            .find(|step| self.hi - self.lo <= 8.0 * step);
        let step = step.unwrap_or(10.0 * decade);
        let value = |index: u8| match self.is_logarithmic {
            true => 10f64.powf(self.lo.log10().ceil() + f64::from(index)),
            false => ((self.lo / step).ceil() + f64::from(index)) * step,
        };
        let tick = |value: f64| {
            let short = number(&format!("{value:.11e}")) + 0.0;
            (
                value,
                if short == 0.0 || (1e-3..1e6).contains(&short.abs()) {
                    format!("{short}")
                } else {
                    format!("{short:e}")
                },
            )
        };
        (0..12).map(value).take_while(|&value| value <= self.hi + 1e-9 * step).map(tick).collect()
    }
}

struct Picture<'a> {
    diagram: &'a Diagram,
    variable: usize,
    across: Axis,
    up: Axis,
}

impl Diagram {
    /// Its picture, with `variable` upward, or with none the first.
    pub fn svg(&self, variable: Option<&str>) -> Result<String, Error> {
        let index = self.variables.iter().position(|name| variable.is_none_or(|variable| variable == name));
        let variable = index.ok_or_else(|| {
            let name = quote(variable.unwrap_or_default());
            Error::invalid(format!(
                "{name} is not among the diagram's variables: {}",
                self.variables.join(", ")
            ))
        })?;
        let [lo, hi] = self.vary.each_ref().map(|end| number(end));
        let is_near_an_escape = |p: f64| {
            let mut ends = self.undecided.iter().flat_map(|open| [&open.from, &open.to]);
            ends.any(|end| (number(end) - p).abs() < NEAR_AN_ESCAPE * (hi - lo))
        };
        let points = self.branches.iter().flat_map(|branch| spots(branch, variable));
        let heights = points.filter(|&[p, _]| !is_near_an_escape(p)).map(|[_, x]| x);
        let up = Axis::around(
            heights.chain(self.events.iter().map(|event| spot(event, variable)[1])),
            [BOTTOM, TOP],
        );
        let across =
            Axis { lo, hi, is_logarithmic: lo > 0.0 && hi > 5.0 * DECADES * lo, pixels: [LEFT, RIGHT] };
        Ok(Picture { diagram: self, variable, across, up }.draw())
    }
}

fn spots(branch: &Branch, variable: usize) -> impl Iterator<Item = [f64; 2]> {
    branch.points.iter().filter_map(move |point| Some([*point.first()?, *point.get(variable + 1)?]))
}

fn spot(event: &Event, variable: usize) -> [f64; 2] {
    let middle = |[lo, hi]: &[String; 2]| f64::midpoint(number(lo), number(hi));
    [middle(&event.parameter), event.x.get(variable).map_or(f64::NAN, |side| middle(&side.re))]
}

impl Picture<'_> {
    fn pixel(&self, [p, x]: [f64; 2]) -> [f64; 2] {
        [self.across.pixel(p), self.up.pixel(x)]
    }

    fn draw(&self) -> String {
        let Picture { diagram, variable, .. } = *self;
        let (width, height) = (RIGHT - LEFT, BOTTOM - TOP);
        let mut svg = format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" height="{HEIGHT}" role="img" font-family="sans-serif" font-size="13" fill="#222"><title>{}</title><rect width="100%" height="100%" fill="white"/>"##,
            escaped(&diagram.statement)
        );
        svg += &self.axes();
        // An inner viewport clips what leaves the frame.
        let _ = write!(
            svg,
            r#"<svg x="{LEFT}" y="{TOP}" width="{width}" height="{height}" viewBox="{LEFT} {TOP} {width} {height}">"#
        );
        for open in &diagram.undecided {
            let [from, to] = [&open.from, &open.to].map(|end| self.across.pixel(number(end)));
            let (x, reach, reason) = (from - 1.5, to - from + 3.0, escaped(&open.reason));
            let _ = write!(
                svg,
                r#"<rect x="{x:.1}" y="{TOP}" width="{reach:.1}" height="{height}" {SHADE}><title>{reason}</title></rect>"#
            );
        }
        let mut branches: Vec<&Branch> = diagram.branches.iter().collect();
        branches.sort_by_key(|branch| branch.stable);
        for branch in branches {
            let points: Vec<String> = spots(branch, variable)
                .map(|own| self.pixel(own))
                .map(|[x, y]| format!("{x:.1},{y:.1}"))
                .collect();
            let _ = write!(
                svg,
                r#"<polyline points="{}" fill="none" stroke-linecap="round" {}/>"#,
                points.join(" "),
                line_of(branch).1
            );
        }
        svg += "</svg>";
        for event in &diagram.events {
            let value = event.exact.clone().unwrap_or_else(|| diagram.rounded(&event.parameter[0]));
            let title = format!("{}, {} = {value}", event.kind.name(), diagram.parameter);
            svg += &event.kind.mark(self.pixel(spot(event, variable)), &title);
        }
        svg + &self.legend() + "</svg>\n"
    }

    fn axes(&self) -> String {
        let mut svg = String::new();
        for (value, text) in self.across.ticks() {
            let (x, y) = (self.across.pixel(value), BOTTOM + 18.0);
            let _ = write!(
                svg,
                r##"<path d="M{x:.1} {TOP}V{BOTTOM}" stroke="#eee"/><text x="{x:.1}" y="{y}" text-anchor="middle">{text}</text>"##
            );
        }
        for (value, text) in self.up.ticks() {
            let (x, y) = (LEFT - 7.0, self.up.pixel(value));
            let _ = write!(
                svg,
                r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#eee"/><text x="{x}" y="{y:.1}" dy="4" text-anchor="end">{text}</text>"##
            );
        }
        let [parameter, variable] =
            [&self.diagram.parameter, &self.diagram.variables[self.variable]].map(|name| escaped(name));
        let (centre, middle, foot) = (f64::midpoint(LEFT, RIGHT), f64::midpoint(TOP, BOTTOM), HEIGHT - 9.0);
        let _ = write!(
            svg,
            r##"<path d="M{LEFT} {TOP}H{RIGHT}V{BOTTOM}H{LEFT}z" fill="none" stroke="#888"/><g font-size="15" font-style="italic" text-anchor="middle"><text x="{centre}" y="{foot}">{parameter}</text><text transform="translate(17 {middle}) rotate(-90)">{variable}</text></g>"##
        );
        svg
    }

    /// Of what the picture has.
    fn legend(&self) -> String {
        let Diagram { branches, events, undecided, .. } = self.diagram;
        let lines = [PLAIN, STABLE, UNSTABLE, NOT_KNOWN]
            .into_iter()
            .filter(|&line| branches.iter().any(|own| line_of(own) == line));
        let kinds = [EventKind::Fold, EventKind::Singular, EventKind::Hopf, EventKind::Edge];
        let kinds = kinds.into_iter().filter(|&kind| events.iter().any(|event| event.kind == kind));
        let keys = lines.map(|(words, style)| (words, format!(r#"<path d="M0 0h22" {style}/>"#)));
        let keys = keys.chain(kinds.map(|kind| (kind.name(), kind.mark([14.0, 0.0], kind.name()))));
        let shade = (!undecided.is_empty())
            .then(|| ("undecided", format!(r#"<rect x="8" y="-7" width="14" height="14" {SHADE}/>"#)));
        let mut x = LEFT;
        let entry = |(words, key): (&str, String)| {
            let entry =
                format!(r#"<g transform="translate({x} 22)">{key}<text x="28" y="4">{words}</text></g>"#);
            x += 40.0 + 7.0 * words.len() as f64;
            entry
        };
        keys.chain(shade).map(entry).collect()
    }
}
