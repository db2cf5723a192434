//! What a value's shape means for a system of n variables.

use viss_core::{Coordinate, Point, System};

use super::grammar::{Value, has_outside, items, split, value};
use super::header::{Column, Names};
use crate::document::{Document, Error, Span, point_or_fault, quote};

/// Lists go no deeper than this in anything that a program prints.
const DEEPEST: usize = 12;

/// Gathers the points of one file.
pub(super) struct Shaper<'a> {
    pub document: &'a Document<'a>,
    system: &'a System,
    pub names: Names,
    /// From a header, if there was one.
    pub columns: Option<Vec<Column>>,
    pub points: Vec<Point>,
    /// Whether numbers one above another were taken for one point.
    pub has_a_column: bool,
    /// The kinds of warning that have been given, so that each is given once.
    warned: Vec<&'static str>,
}

/// The number in a cell, through any lists and wrappers that hold just one.
pub(super) fn scalar(mut cell: Span) -> Option<Value> {
    for _ in 0..DEEPEST {
        match value(cell) {
            Value::List(inside) => cell = <[Span; 1]>::try_from(items(inside, 2)).ok()?[0],
            number @ (Value::Scalar(_) | Value::Complex(_)) => return Some(number),
            _ => break,
        }
    }
    None
}

impl<'a> Shaper<'a> {
    pub fn new(document: &'a Document<'a>, system: &'a System) -> Shaper<'a> {
        Shaper {
            document,
            system,
            names: Names::new(system),
            columns: None,
            points: Vec::new(),
            has_a_column: false,
            warned: Vec::new(),
        }
    }

    pub fn size(&self) -> usize {
        self.system.variables().len()
    }

    /// One more cell than any list of a file within the limits has.
    pub fn most_cells(&self) -> usize {
        self.document.limits.points.max(4 * self.size()) + 2
    }

    pub fn warn_once(&mut self, kind: &'static str, offset: usize, sentence: impl std::fmt::Display) {
        if !self.warned.contains(&kind) {
            self.warned.push(kind);
            self.document.warn(offset, sentence);
        }
    }

    pub fn push(&mut self, offset: usize, point: Result<Point, Error>) -> Result<(), Error> {
        self.document.admit_point(self.points.len(), self.size(), offset)?;
        self.points.push(point_or_fault(point));
        Ok(())
    }

    fn coordinate(&self, cell: Span) -> Result<Coordinate, Error> {
        let document = self.document;
        let part =
            |cell: Span| match scalar(if let Value::Named(_, part) = value(cell) { part } else { cell }) {
                Some(Value::Scalar(text)) if text.text.starts_with("CRootOf") => Err(document.error(
                    text.offset,
                    "`CRootOf` is not a number; print the roots with `evalf` or `nroots`",
                )),
                // Sage marks the last digit of an algebraic number.
                Some(Value::Scalar(text)) => document.number(text.part(text.text.trim_end_matches('?'))),
                _ => Err(document.error(cell.offset, "expected a number")),
            };
        match scalar(cell).unwrap_or_else(|| value(cell)) {
            Value::Complex(parts) | Value::List(parts) => match items(parts, 3)[..] {
                [re, im] => Ok(Coordinate::from_parts(&part(re)?, &part(im)?)),
                _ => Err(document.error(cell.offset, "expected a number, or its real and imaginary part")),
            },
            Value::Scalar(_) => part(cell),
            _ => Err(document.error(cell.offset, "expected a number")),
        }
    }

    /// The point whose `cells` hold these `columns`.
    fn by_columns(&self, offset: usize, columns: &[Column], cells: &[Span]) -> Result<Point, Error> {
        let mut parts: Vec<[Option<Coordinate>; 2]> = vec![[None, None]; self.size()];
        for (column, &cell) in columns.iter().zip(cells) {
            let (variable, part) = match *column {
                Column::Whole(variable) | Column::Real(variable) => (variable, 0),
                Column::Imaginary(variable) => (variable, 1),
                Column::Index | Column::Other => continue,
            };
            if parts[variable][part].replace(self.coordinate(cell)?).is_some() {
                return Err(self.document.error(
                    cell.offset,
                    format!("the point gives {} twice", quote(&self.system.variables()[variable])),
                ));
            }
        }
        let joined = |(parts, name): ([Option<Coordinate>; 2], &String)| match parts {
            [Some(re), im] => Ok(im.map_or_else(|| re.clone(), |im| Coordinate::from_parts(&re, &im))),
            [None, _] => {
                Err(self.document.error(offset, format!("the point has no value for {}", quote(name))))
            }
        };
        parts
            .into_iter()
            .zip(self.system.variables())
            .map(joined)
            .collect::<Result<Vec<_>, _>>()
            .map(Point::from)
    }

    /// A point from a row of numbers: by the header, or one for each variable, or two.
    pub fn row(&mut self, offset: usize, cells: &[Span]) -> Result<(), Error> {
        let size = self.size();
        let found = cells.len();
        let point = match &self.columns {
            Some(columns) if columns.len() == found => self.by_columns(offset, columns, cells),
            Some(columns) => Err(self.document.error(
                offset,
                format!("a row needs a cell for each column: {}, not {found}", columns.len()),
            )),
            None if found == size => cells
                .iter()
                .map(|&cell| self.coordinate(cell))
                .collect::<Result<Vec<_>, _>>()
                .map(Point::from),
            None if found == 2 * size => self.by_columns(
                offset,
                &(0..size).flat_map(|i| [Column::Real(i), Column::Imaginary(i)]).collect::<Vec<_>>(),
                cells,
            ),
            None => Err(self
                .document
                .error(offset, format!("a row needs a number for each variable: {size}, not {found}"))),
        };
        self.push(offset, point)
    }

    /// Whether every second cell is written as a float that is zero, which no interval or second point would be.
    pub fn has_zero_imaginary_parts(&self, cells: &[Span]) -> bool {
        cells.iter().skip(1).step_by(2).all(|cell| cell.text.contains('.') && cell.text.parse() == Ok(0.0))
    }

    /// The columns that `names` head, with a warning for those that are left out.
    pub fn columns_of(&mut self, names: &[Span]) -> Vec<Column> {
        let columns: Vec<Column> = names.iter().map(|&name| self.names.column(name)).collect();
        let others: Vec<&Span> = names
            .iter()
            .zip(&columns)
            .filter(|(_, column)| **column == Column::Other)
            .map(|(name, _)| name)
            .collect();
        if let Some(first) = others.first() {
            let listed: Vec<String> = others.iter().take(8).map(|name| quote(name.text)).collect();
            self.warn_once(
                "columns",
                first.offset,
                format!(
                    "the values of {} are left out, since the system has no such variable",
                    listed.join(", ")
                ),
            );
        }
        columns
    }

    /// Points from names with their values, or with a list of values each. A name that comes again starts a new one.
    pub fn named(&mut self, pairs: &[(Span, Vec<Span>)]) -> Result<(), Error> {
        let mut rest = pairs;
        while let Some((first, values)) = rest.first() {
            let length = rest[1..]
                .iter()
                .position(|(name, _)| name.text == first.text)
                .map_or(rest.len(), |again| again + 1);
            let group = &rest[..length];
            let count = values.len();
            let columns = self.columns_of(&group.iter().map(|(name, _)| *name).collect::<Vec<_>>());
            if let Some((name, _)) = group.iter().find(|(_, values)| values.len() != count) {
                return Err(self.document.error(
                    name.offset,
                    format!("{} does not have as many values as {}", quote(name.text), quote(first.text)),
                ));
            }
            for index in 0..count {
                let cells: Vec<Span> = group.iter().map(|(_, values)| values[index]).collect();
                self.push(first.offset, self.by_columns(first.offset, &columns, &cells))?;
            }
            rest = &rest[length..];
        }
        Ok(())
    }

    /// Whether these names are enough for a point.
    pub fn cover_the_variables<'t>(&self, names: impl Iterator<Item = Span<'t>>) -> bool {
        let mut seen = vec![false; self.size()];
        for name in names {
            if let Column::Whole(variable) | Column::Real(variable) = self.names.column(name) {
                seen[variable] = true;
            }
        }
        !seen.contains(&false)
    }

    pub fn refuse_ellipsis(&self, cells: &[Span]) -> Result<(), Error> {
        let cause = "the program left values out here; print them all, as with NumPy's `savetxt` or `tolist`, or pandas' `to_csv`";
        let ellipsis = cells.iter().find(|cell| {
            !cell.text.ends_with(|c: char| c.is_ascii_digit()) && matches!(value(**cell), Value::Ellipsis)
        });
        ellipsis.map_or(Ok(()), |cell| Err(self.document.error(cell.offset, cause)))
    }

    /// The points in one value. `is_row` if it is one of several lists side by side.
    pub fn value(&mut self, cell: Span, is_row: bool, depth: usize) -> Result<(), Error> {
        match value(cell) {
            _ if depth > DEEPEST => Err(self
                .document
                .error(cell.offset, format!("the lists are deeper than the limit of {DEEPEST}"))),
            Value::List(inside) if has_outside(inside, ';') => {
                let rows: Vec<Span> = split(inside, |c| c == ';')
                    .filter(|row| !row.text.is_empty())
                    .take(self.most_cells())
                    .collect();
                match rows.iter().all(|&row| items(row, 2).len() == 1) {
                    true => self.list(cell.offset, &rows, is_row, depth),
                    false => rows.into_iter().try_for_each(|row| {
                        self.list(row.offset, &items(row, self.most_cells()), true, depth)
                    }),
                }
            }
            Value::List(inside) => {
                let all = items(inside, self.most_cells());
                // MATLAB and Julia end a matrix's rows with the line.
                let is_a_row = |line: Span| items(line, self.size() + 1).len() == self.size();
                match self.size() > 1
                    && all.len() > self.size()
                    && all.iter().all(|&item| scalar(item).is_some())
                    && inside.lines().all(is_a_row)
                {
                    true => all.chunks(self.size()).try_for_each(|row| self.row(row[0].offset, row)),
                    false => self.list(cell.offset, &all, is_row, depth),
                }
            }
            _ => self.list(cell.offset, &[cell], is_row, depth),
        }
    }

    /// The points in the items of a list.
    pub fn list(&mut self, offset: usize, all: &[Span], is_row: bool, depth: usize) -> Result<(), Error> {
        self.refuse_ellipsis(all)?;
        self.document.admit_point(all.len().saturating_sub(4 * self.size()), 1, offset)?;
        let named =
            |&item| if let Value::Named(name, value) = value(item) { Some((name, value)) } else { None };
        if let Some(pairs) =
            all.iter().map(named).collect::<Option<Vec<_>>>().filter(|pairs| !pairs.is_empty())
        {
            return self.bindings(&pairs, depth);
        }
        let is_name =
            |&item: &Span| matches!(value(item), Value::Scalar(name) if self.names.find(name.text).is_some());
        if all.len() == self.size() && all.iter().all(is_name) {
            self.columns = Some(self.columns_of(all));
            return Ok(());
        }
        // A wrapper round one list says nothing of its shape.
        if let [only] = *all
            && matches!(value(only), Value::List(_))
        {
            return self.value(only, is_row, depth + 1);
        }
        let is_pair = |&item: &Span| matches!(value(item), Value::List(inside) if matches!(items(inside, 3)[..], [re, im] if scalar(re).and(scalar(im)).is_some()));
        if all.is_empty() {
            Ok(())
        } else if all.iter().all(|&item| scalar(item).is_some()) {
            self.numbers(offset, all, is_row)
        } else if self.size() > 2 && all.len() == self.size() && all.iter().all(is_pair) {
            self.row(offset, all)
        } else {
            all.iter().try_for_each(|&item| self.value(item, true, depth + 1))
        }
    }

    fn numbers(&mut self, offset: usize, all: &[Span], is_row: bool) -> Result<(), Error> {
        if self.size() > 1 || self.columns.as_ref().is_some_and(|columns| columns.len() > 1) {
            if all.len() == 2 * self.size() && self.columns.is_none() && !is_row {
                self.warn_once("pairs", offset, "this list has two numbers for each variable, and is read as the real and imaginary parts of one point; for two points, give each a list of its own");
            }
            return self.row(offset, all);
        }
        if is_row && all.len() == 2 {
            self.warn_once("pairs", offset, "each pair is read as the real and the imaginary part of one root; if it is a root and its multiplicity, or two roots, send the roots in one flat list");
            return self.row(offset, all);
        }
        all.chunks(1).try_for_each(|root| self.row(root[0].offset, root))
    }

    pub fn bindings(&mut self, pairs: &[(Span, Span)], depth: usize) -> Result<(), Error> {
        let is_count = |(root, count): &(Span, Span)| {
            self.names.find(root.text).is_none()
                && self.document.number(*root).is_ok()
                && count.text.parse::<u32>().is_ok()
        };
        let values = |cell| match value(cell) {
            Value::List(inside) if scalar(cell).is_none() => match items(inside, self.most_cells()) {
                wrapped if wrapped.len() == 1 => {
                    items(wrapped[0].part(wrapped[0].text.trim_matches(['[', ']'])), self.most_cells())
                }
                all => all,
            },
            _ => vec![cell],
        };
        if self.size() == 1 && pairs.iter().all(is_count) {
            // SymPy's `roots`. The multiplicities are left out, to be proved.
            pairs.iter().try_for_each(|(root, _)| self.row(root.offset, &[*root]))
        } else if self.cover_the_variables(pairs.iter().map(|(name, _)| *name))
            || pairs.iter().all(|(_, cell)| scalar(*cell).is_some()) && self.size() > 1
        {
            let pairs: Vec<_> = pairs.iter().map(|&(name, cell)| (name, values(cell))).collect();
            pairs.iter().try_for_each(|(_, values)| self.refuse_ellipsis(values))?;
            self.named(&pairs)
        } else {
            if let [_, (second, _), ..] = pairs {
                self.warn_once("labels", second.offset, "these names are not the system's variables, so each is taken for a label of the points after it");
            }
            pairs.iter().try_for_each(|&(_, cell)| self.value(cell, false, depth + 1))
        }
    }
}
