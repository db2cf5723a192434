//! What is proved of a region, in words. Checking compares them, so they belong to the format.

use viss_proof::error::count;

use super::{Period, RegionReport, RootCount, Stretch};

fn window(Period { variable, from, to, includes_from, .. }: &Period) -> String {
    let [lower, upper] = if *includes_from { ["<=", "<"] } else { ["<", "<="] };
    format!("{from} {lower} {variable} {upper} {to}")
}

impl RegionReport {
    fn has_conditions(&self) -> bool {
        !self.constraints.is_empty() || self.within.values().flatten().any(Option::is_some)
    }

    fn words_of(&self, stretch: &Stretch) -> String {
        let variable = self.within.keys().next().map_or("x", String::as_str);
        let is_left_out = |end: &String| stretch.except.contains(end);
        let interval = match (&stretch.from, &stretch.to) {
            (Some(from), Some(to)) => {
                format!(
                    " in {}{from}, {to}{}",
                    if is_left_out(from) { '(' } else { '[' },
                    if is_left_out(to) { ')' } else { ']' }
                )
            }
            (Some(from), None) => format!(" {} {from}", if is_left_out(from) { ">" } else { ">=" }),
            (None, Some(to)) => format!(" {} {to}", if is_left_out(to) { "<" } else { "<=" }),
            (None, None) => String::new(),
        };
        let is_an_end =
            |point: &String| [&stretch.from, &stretch.to].iter().any(|end| end.as_ref() == Some(point));
        let inner: Vec<&str> =
            stretch.except.iter().filter(|point| !is_an_end(point)).map(String::as_str).collect();
        let but = if inner.is_empty() { String::new() } else { format!(", except {}", inner.join(", ")) };
        let every = match (self.periods.first().filter(|_| !stretch.breaks.is_empty()), self.has_conditions())
        {
            (Some(period), _) => format!("For {}, every", window(period)),
            (None, true) => "In the region, every".into(),
            (None, false) => "Every".into(),
        };
        let real = if interval.is_empty() { " real" } else { "" };
        format!("{every}{real} {variable}{interval} is a root of the given system{but}.")
    }

    fn count_in_words(&self, roots: RootCount, place: &str) -> String {
        let has_errors = self.uncertainty.is_some() || self.equations.is_some();
        let (subject, other) = match (has_errors, self.stretches.is_empty()) {
            (true, _) => ("Every system within the stated errors", ""),
            (_, true) => ("The given system", ""),
            (_, false) => ("It", "other "),
        };
        let kind = format!("{other}{}", if self.imaginary.is_empty() { "real" } else { "complex" });
        let some = |how_many: usize| {
            let distinct = if self.imaginary.is_empty() || how_many == 1 { "" } else { "distinct " };
            count(how_many, &format!("{distinct}{kind} root"))
        };
        let open = match self.unresolved.iter().filter(|own| !own.described).count() {
            1 => "1 box is unresolved".into(),
            boxes => format!("{boxes} boxes are unresolved"),
        };
        match roots {
            RootCount { max: Some(0), .. } => format!("{subject} has no {kind} root {place}."),
            RootCount { min, max: Some(max) } if min == max => {
                format!("{subject} has exactly {} {place}.", some(min))
            }
            RootCount { min, max: Some(max) } => {
                format!(
                    "{subject} has between {min} and {max} distinct {kind} roots {place}, all in the boxes of the results."
                )
            }
            RootCount { min: 0, max: None } => {
                format!("No {kind} root {place} is proved, but there may be some: {open}.")
            }
            RootCount { min, max: None } => {
                format!("{subject} has at least {} {place}. There may be others: {open}.", some(min))
            }
        }
    }

    /// The count in words.
    pub fn statement(&self) -> String {
        let Some(listed) = self.listed else { return self.count_in_words(self.roots, "in the region") };
        let mut sentences: Vec<String> =
            self.stretches.iter().map(|stretch| self.words_of(stretch)).collect();
        if self.stretches.iter().any(|stretch| stretch.breaks.is_empty()) {
            return sentences.join(" ");
        }
        let windows: Vec<String> = self.periods.iter().map(window).collect();
        let place = match (windows.is_empty(), self.has_conditions()) {
            (true, _) => "in the region".into(),
            (_, true) => format!("in the region with {}", windows.join(" and ")),
            (_, false) => format!("with {}", windows.join(" and ")),
        };
        let is_all = self.stretches.iter().any(|stretch| stretch.from.is_none() && stretch.to.is_none());
        sentences.extend((!is_all).then(|| self.count_in_words(listed, &place)));
        let lengths: Vec<String> =
            self.periods.iter().map(|own| format!("{} in {}", own.length, own.variable)).collect();
        sentences.extend(
            (!lengths.is_empty())
                .then(|| format!("The roots repeat with the period {}.", lengths.join(" and "))),
        );
        sentences.join(" ")
    }
}
