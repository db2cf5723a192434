//! Tables of points: rows with spaces, commas, semicolons or tabs between the coordinates, or the
//! lists and rules that NumPy, Julia, SymPy, Maple, Mathematica and MATLAB print.

use viss_core::{Coordinate, Limits, Point, System};

use crate::document::{Document, Error, Span, opens_a_comment, point_or_fault};

/// Names that can occur among numbers.
const NUMERIC_NAMES: [&str; 22] = [
    "e",
    "E",
    "i",
    "j",
    "I",
    "im",
    "ii",
    "pi",
    "Pi",
    "sqrt",
    "Sqrt",
    "np",
    "array",
    "complex128",
    "float64",
    "Float64",
    "ComplexF64",
    "toCC",
    "nan",
    "NaN",
    "inf",
    "Inf",
];
/// What joins a name to its value, longest first.
const BINDINGS: [&str; 3] = ["->", ":", "="];

fn is_numeric_name(name: &str) -> bool {
    // An exponent or a precision mark runs into the digits around it.
    let stem = name
        .trim_start_matches("p53")
        .trim_start_matches(['e', 'E'])
        .trim_start_matches(|c: char| c.is_ascii_digit());
    stem.is_empty() || NUMERIC_NAMES.contains(&name) || NUMERIC_NAMES.contains(&stem)
}

fn is_row(line: Span) -> bool {
    let opening = line.text.trim_start_matches('[');
    let is_rule = opening.starts_with('{')
        && line.names().next().is_some()
        && BINDINGS.iter().any(|b| line.text.contains(b));
    let is_power = line.text.replace("*^", "").contains(['^', '²', '³'])
        && line.names().any(|name| name.len() == 1 && name != "I");
    is_rule
        || line.text.contains(|c: char| c.is_ascii_digit()) && line.names().all(is_numeric_name) && !is_power
}

/// Where the table starts in a text that opens with equations.
pub(crate) fn start(span: Span) -> Option<usize> {
    let mut previous: Option<Span> = None;
    let found = span.lines().find(|&line| {
        let goes_on = |before: Span| {
            before.text.ends_with(['+', '-', '*', '/', '^', '=', '\\', '(']) || before.text.ends_with("...")
        };
        previous.replace(line).is_some_and(|before| !goes_on(before))
            && is_row(line)
            && !line.text.starts_with("+ ")
            && !line.text.starts_with("- ")
    });
    found.map(|line| line.offset)
}

pub(crate) fn header_names(line: Span<'_>) -> Vec<&str> {
    let names = line.text.split(|c: char| c.is_whitespace() || c == ',' || c == ';');
    names.map(|name| name.trim_matches('"')).filter(|name| !name.is_empty()).collect()
}

pub(crate) fn is_header(line: Span) -> bool {
    let is_name = |name: &&str| {
        name.starts_with(char::is_alphabetic) && !name.contains(['+', '-', '*', '/', '^', '=', '²', '³'])
    };
    header_names(line).iter().all(is_name)
}

struct Table<'a> {
    document: &'a Document<'a>,
    system: &'a System,
    /// The variable of each column, or of each pair of columns.
    header: Option<Vec<&'a str>>,
    /// Whether the header has a real and an imaginary column for each variable.
    paired: bool,
}

pub(crate) fn read<'t>(
    document: &Document,
    span: Span<'t>,
    system: &System,
    limits: Limits,
) -> Result<Vec<Point>, Error> {
    let is_comment =
        |line: &Span| opens_a_comment(line.text) || line.text.starts_with("```") || line.is_underline();
    let lines = || span.lines().filter(|line| !is_comment(line));
    // A first row with a bad cell must not pass for a title: it follows the header, or has a decimal.
    let names_a_variable = |line: Span| {
        is_header(line)
            && header_names(line).iter().any(|name| system.variables().iter().any(|known| known == name))
    };
    let has_a_decimal = |line: Span| {
        let cells = header_names(line);
        cells.len() == system.variables().len()
            && cells.iter().any(|cell| cell.contains('.') && cell.parse::<f64>().is_ok())
    };
    let mut previous = None;
    let opens_the_table = |&line: &Span<'t>| {
        let follows_header = previous.replace(line).is_some_and(names_a_variable) && !is_header(line);
        follows_header || is_row(line) || has_a_decimal(line)
    };
    let Some(first) = lines().find(opens_the_table) else {
        return Err(
            document.error(span.trim().offset, "there are no points; expected a row of numbers for each")
        );
    };
    let body = span.cut(first.offset).1;
    let mut table = Table { document, system, header: None, paired: false };
    if let Some(line) =
        lines().take_while(|line| line.offset < first.offset).last().filter(|line| is_header(*line))
    {
        table.read_header(line)?;
    }
    if let Some(factor) = body.lines().find(|line| line.text.ends_with('*')) {
        let cause = "a factor for the whole table is not supported; print the points with `format longG`";
        return Err(document.error(factor.offset, cause));
    }
    let rows: Box<dyn Iterator<Item = Span>> = if first.text.contains(['{', '['])
        && !first.text.contains("Sqrt[")
    {
        Box::new(innermost_lists(body).flat_map(|list| list.pieces(';')))
    } else {
        Box::new(
            body.lines().filter(|line| !is_comment(line) && !line.text.chars().all(|c| ",;\t ".contains(c))),
        )
    };
    let mut points = Vec::new();
    for row in rows {
        document.admit_point(points.len(), row.offset, limits)?;
        let fields = table.fields(row)?;
        points.push(point_or_fault(table.point(row, &fields)));
    }
    Ok(points)
}

/// The contents of each pair of square or curly brackets that holds no other list.
fn innermost_lists(span: Span<'_>) -> impl Iterator<Item = Span<'_>> {
    let (mut start, mut indices) = (None, 0);
    span.text.char_indices().filter_map(move |(at, c)| {
        match c {
            // Within a list, a bracket after a name is an index or a call.
            '[' if start.is_some() && span.text[..at].ends_with(char::is_alphabetic) => indices += 1,
            ']' if indices > 0 => indices -= 1,
            '[' | '{' => start = Some(at + 1),
            ']' | '}' => return start.take().map(|start| span.part(&span.text[start..at])),
            _ => {}
        }
        None
    })
}

/// The pieces between separators that are outside all brackets.
fn split_outside_brackets(span: Span<'_>, is_separator: impl Fn(char) -> bool) -> Vec<Span<'_>> {
    let mut depth = 0i32;
    let pieces = span.text.split(|c| {
        depth += i32::from(c == '(' || c == '[') - i32::from(c == ')' || c == ']');
        depth == 0 && is_separator(c)
    });
    pieces
        .map(|piece| span.part(piece.trim().trim_matches('"').trim()))
        .filter(|piece| !piece.text.is_empty())
        .collect()
}

impl<'a> Table<'a> {
    fn read_header(&mut self, line: Span<'a>) -> Result<(), Error> {
        let (names, variables) = (header_names(line), self.system.variables().len());
        let stem = |name: &'a str, part: &str| {
            let wrapped = name.get(..2).filter(|start| start.eq_ignore_ascii_case(part)).map(|_| &name[2..]);
            wrapped
                .map(|rest| rest.trim_matches(['_', '(', ')']))
                .or(name.strip_suffix(part).map(|rest| rest.trim_end_matches(['_', '.'])))
        };
        let pair = |pair: &[&'a str]| stem(pair[0], "re").filter(|name| Some(*name) == stem(pair[1], "im"));
        self.paired = names.len() == 2 * variables;
        let header = if self.paired { names.chunks(2).map(pair).collect() } else { Some(names.clone()) };
        let fault =
            |names: &Vec<&str>| self.system.point_by_name(names.iter().map(|name| (name, 0.0.into()))).err();
        let mentions_a_variable =
            names.iter().any(|name| self.system.variables().iter().any(|variable| variable == name));
        match header.as_ref().map(fault) {
            Some(None) => self.header = header,
            Some(Some(error)) if mentions_a_variable => return Err(self.document.error(line.offset, error)),
            // It is only a title.
            _ => self.paired = false,
        }
        Ok(())
    }

    fn fields<'t>(&self, mut row: Span<'t>) -> Result<Vec<Span<'t>>, Error> {
        if let Some(tuple) =
            row.text.trim_end_matches(',').strip_prefix('(').and_then(|rest| rest.strip_suffix(')'))
            && tuple.contains(',')
            && tuple.find(')').is_none_or(|close| tuple[..close].contains('('))
        {
            row = row.part(tuple);
        }
        if let Some(separator) =
            [';', '\t'].into_iter().find(|&separator| row.text.trim_end_matches(';').contains(separator))
        {
            self.document.refuse_decimal_comma(row)?;
            return Ok(split_outside_brackets(row, |c| c == separator || c == ',' && separator == '\t'));
        }
        let row = row.part(row.text.trim_end_matches(';'));
        let by_commas = split_outside_brackets(row, |c| c == ',');
        let variables = self.system.variables().len();
        if by_commas.len() > 1 || row.text.contains(',') {
            let spaced = |field: &Span| {
                field.words().count() > 1
                    && field.words().all(|word| word.text.contains(|c: char| c.is_ascii_digit()))
            };
            if by_commas.iter().any(spaced)
                || row.text.contains('"') && by_commas.len() != variables
                || by_commas.len() == 2 * variables && !self.paired
            {
                self.document.refuse_decimal_comma(row)?;
            }
            return Ok(by_commas);
        }
        // An imaginary part can stand apart from its real part, with the sign apart from both.
        let words = split_outside_brackets(row, char::is_whitespace);
        let mut fields: Vec<Span> = Vec::new();
        for &word in &words {
            let is_joint = |text: &str| ["+", "-", "−", "->", "=", ":"].contains(&text);
            let is_imaginary = word.text.starts_with(['+', '-'])
                && word.text.ends_with(['i', 'j', 'm', 'I'])
                && words.len() != variables;
            match fields.last_mut() {
                Some(last)
                    if is_imaginary
                        || is_joint(word.text)
                        || last.text.ends_with(['+', '-', '−', '>', '=', ':']) =>
                {
                    *last = row.cut(last.offset).1.cut(word.end()).0;
                }
                _ => fields.push(word),
            }
        }
        Ok(fields)
    }

    fn point(&self, row: Span, fields: &[Span]) -> Result<Point, Error> {
        let (document, variables) = (self.document, self.system.variables().len());
        let by_name = |named: Vec<(&str, Coordinate)>| {
            self.system.point_by_name(named).map_err(|error| document.error(row.trim().offset, error))
        };
        let bound: Option<Vec<_>> = fields
            .iter()
            .map(|field| BINDINGS.iter().find_map(|binding| field.split_once(binding)))
            .collect();
        if let Some(bound) = bound {
            return by_name(
                bound
                    .iter()
                    .map(|(name, value)| Ok((name.text, document.number(*value)?)))
                    .collect::<Result<_, _>>()?,
            );
        }
        let pairs = fields.len() == 2 * variables && (self.paired || self.header.is_none());
        if !pairs && (fields.len() != variables || self.paired) {
            let cause = format!("a row needs a number for each variable: {variables}, not {}", fields.len());
            return Err(document.error(row.trim().offset, cause));
        }
        let mut values = fields.iter().map(|&field| document.number(field)).collect::<Result<Vec<_>, _>>()?;
        if pairs {
            values = values.chunks(2).map(|pair| Coordinate::from_parts(&pair[0], &pair[1])).collect();
        }
        match &self.header {
            Some(names) => by_name(names.iter().copied().zip(values).collect()),
            None => Ok(values.into()),
        }
    }
}
