//! Pasted values: tables, lists and records as programs print them. `grammar` parses them, `shape` says
//! what a value means, and here each line gets its part: a title, a header, a label or a row.

mod grammar;
mod header;
mod shape;

use grammar::{Value, cells, has_outside, is_notation, split, value};
use header::Column;
use shape::{Shaper, scalar};
use viss_core::{Point, System};

use crate::document::{Document, Error, Span, opens_a_comment, quote};

/// Rules and brackets that are drawn around a table.
const BORDERS: [char; 12] = ['|', '│', '⎡', '⎢', '⎣', '⎤', '⎥', '⎦', '║', '┃', '⎛', '⎞'];
/// Beside `x`, what SciPy's result has at least one of.
const SCIPY_FIELDS: [&str; 4] = ["success", "nfev", "fun", "converged"];

pub(crate) struct Points {
    pub list: Vec<Point>,
    /// Whether numbers one above another were taken for one point.
    pub is_a_column: bool,
}

fn has_a_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

fn is_comment(line: Span) -> bool {
    opens_a_comment(line.text) || line.text.starts_with("//")
}

/// A line that only draws a table, or says its type or size.
fn is_decoration(line: Span) -> bool {
    let is_rule = line.text.chars().all(|c| "+-=_*:,;─┼\t ".contains(c) || BORDERS.contains(&c));
    let is_footer = line.text.starts_with("dtype:")
        || line.text.starts_with("Name:") && line.text.contains("dtype:")
        || line.text.ends_with(" columns]");
    is_rule || is_footer || line.text.starts_with("```")
}

/// The name in a line such as `sol =`, `[1]:` or `2-element Vector{Float64}:`.
fn label(line: Span<'_>) -> Option<Span<'_>> {
    line.text.strip_suffix([':', '=']).map(|name| line.part(name.trim_end_matches(':').trim()))
}

/// Whether the line can only be values, and not an equation.
fn is_row(line: Span) -> bool {
    let is_listed = |text: &str| text.trim_start_matches(['[', '(']).starts_with('{');
    // In `{x + y = 3}` what comes before the sign is no name.
    let is_bound = |at: usize| !line.text[..at].trim_end_matches('-').contains(['+', '-', '*', '/', '^']);
    let is_rule = is_listed(line.text)
        && !line.text.contains("==")
        && line.text.find([':', '>', '=']).is_some_and(is_bound)
        && !line.is_inequality();
    let is_power = line.text.replace("*^", "").contains(['^', '²', '³'])
        && line.names().any(|name| name.len() == 1 && name != "I");
    let is_a_list_of_constants = line.text.starts_with(['[', '{', '(']) && line.names().next().is_some();
    is_rule
        || (has_a_digit(line.text) || is_a_list_of_constants)
            && line.names().all(is_notation)
            && !is_power
            && !has_outside(line, '=')
            && !line.is_inequality()
}

/// Whether it is values, with or without a name before them.
fn has_values(line: Span) -> bool {
    is_row(line)
        || matches!(value(line), Value::Named(_, rest) if is_row(rest) && matches!(value(rest), Value::List(_)))
}

/// Whether a file has values and no equation.
pub(crate) fn is_all_of(document: &Document) -> bool {
    let mut lines = document.all().lines().filter(|&line| !is_comment(line) && !is_decoration(line));
    lines.clone().any(is_row) && lines.all(|line| is_row(line) || is_header(line) || label(line).is_some())
}

/// Where the values start in a text that opens with equations.
pub(crate) fn start(span: Span) -> Option<usize> {
    let (mut previous, mut labels): (Option<Span>, Option<usize>) = (None, None);
    for line in split(span, |c| c == '\n').filter(|line| !line.text.is_empty()) {
        let goes_on = |before: Span| {
            before.text.ends_with(['+', '-', '*', '/', '^', '=', '\\', '(']) || before.text.ends_with("...")
        };
        let follows = previous
            .replace(line)
            .is_some_and(|before| !goes_on(before) || labels.is_some() || is_decoration(before));
        let is_label = label(line)
            .is_some_and(|name| line.text.ends_with(':') || is_header(name) && name.words().count() == 1);
        let is_scipy = line.text.starts_with("message:") || line.text.starts_with("fjac:");
        if follows
            && !is_label
            && (has_values(line) && !line.text.starts_with("+ ") && !line.text.starts_with("- ") || is_scipy)
        {
            return Some(labels.unwrap_or(line.offset));
        }
        labels = labels
            .or(Some(line.offset))
            .filter(|_| follows && (is_label || is_decoration(line) && labels.is_some()));
    }
    None
}

/// Whether the line could be the names of columns.
pub(crate) fn is_header(line: Span) -> bool {
    let names =
        line.text.split(|c: char| c.is_whitespace() || ",;\"|".contains(c)).filter(|name| !name.is_empty());
    names.clone().next().is_some()
        && names.clone().all(|name| {
            name.starts_with(char::is_alphabetic)
                && !name.contains(['+', '-', '*', '/', '^', '=', '²', '³', '<', '>'])
        })
}

/// A line that is taken for a title gets a warning if it has a number.
pub(crate) fn warn_of_title(document: &Document, line: Span) {
    if line.words().any(|word| {
        word.text.trim_matches(|c: char| !c.is_ascii_alphanumeric()).parse::<f64>().is_ok_and(f64::is_finite)
    }) && !is_comment(line)
    {
        document.warn(line.offset, format!("{} is taken for a title, and its numbers are left out; if they are a point, give them a line of their own", quote(line.text)));
    }
}

/// A copy with the same offsets, in which borders and comments at the ends of lines are blank.
fn without_borders(span: Span) -> String {
    let mut copy = String::with_capacity(span.text.len());
    for line in span.text.split_inclusive('\n') {
        let whole = Span::whole(line.trim());
        // A comment of its own may be a header, but its brackets close nothing.
        let is_own = is_comment(whole);
        let end = line
            .match_indices(['#', '%'])
            .map(|(at, _)| at)
            .find(|&at| !is_own && opens_a_comment(&line[at..]))
            .unwrap_or(line.len());
        let is_unbalanced =
            is_own && grammar::outside(line).last().is_some_and(|(.., is_outside)| !is_outside);
        for (at, c) in line.char_indices() {
            match c != '\n' && (at >= end || BORDERS.contains(&c) || is_unbalanced && "([{".contains(c)) {
                true => copy.extend(std::iter::repeat_n(' ', c.len_utf8())),
                false => copy.push(c),
            }
        }
    }
    copy
}

pub(crate) fn read(document: &Document, span: Span, system: &System) -> Result<Points, Error> {
    let text = without_borders(span);
    let all = Span { text: &text, offset: span.offset };
    // A leading tab is an empty cell, so it is kept.
    let with_tab = |line: Span<'_>| all.text[..line.offset - all.offset].ends_with('\t');
    let lines = split(all, |c| c == '\n').filter(|&line| !line.text.is_empty() && !is_decoration(line));
    let mut shaper = Shaper::new(document, system);

    let field = |wanted: &str| {
        lines.clone().find_map(|line| line.split_once(":").filter(|(name, _)| name.text == wanted))
    };
    if text.contains(':')
        && SCIPY_FIELDS.iter().any(|name| field(name).is_some())
        && field("x").or(field("root")).is_some()
    {
        let results = lines
            .clone()
            .filter_map(|line| line.split_once(":"))
            .filter(|(name, _)| name.text == "x" || name.text == "root");
        results.map(|(_, x)| x).try_for_each(|x| shaper.value(x, false, 0))?;
        return Ok(Points { list: shaper.points, is_a_column: false });
    }

    // `fsolve` with `full_output` gives the root, and then a dictionary of its work.
    if let Some((root, _)) = all
        .split_once(", {'")
        .filter(|(root, rest)| root.text.starts_with('(') && rest.text.contains("fjac':"))
    {
        shaper.value(root.part(&root.text[1..]), false, 0)?;
        return Ok(Points { list: shaper.points, is_a_column: false });
    }

    // A first row with a bad cell must not pass for a title: it follows the header, or has a decimal.
    let mut previous = None;
    let opens = |line: Span<'_>, previous: Option<Span<'_>>| {
        let row = cells(line, 4 * shaper.size());
        let follows_header =
            previous.is_some_and(|header| names_a_variable(&shaper, header)) && !is_header(line);
        let has_a_decimal = row.len() == shaper.size()
            && row.iter().any(|cell| cell.text.contains('.') && cell.text.parse::<f64>().is_ok());
        let is_named =
            matches!(named(&shaper, line), Some((name, _)) if shaper.names.find(name.text).is_some());
        let is_a_list = matches!(value(line), Value::List(_)) && has_a_digit(line.text);
        !is_comment(line)
            && (follows_header
                || has_values(line)
                || has_a_decimal
                || is_named
                || is_a_list
                || label(line).is_some_and(|name| shaper.names.find(name.text).is_some()))
    };
    let Some(first) = lines.clone().find(|&line| opens(line, previous.replace(line))) else {
        crate::unreadable::refuse_typesetting(document, span)?;
        return Err(
            document.error(span.trim().offset, "there are no points; expected a row of numbers for each")
        );
    };
    let above: Vec<Span> = lines.clone().take_while(|line| line.offset < first.offset).collect();
    let mut body = lines.filter(|&line| line.offset >= first.offset && !is_comment(line)).peekable();
    let heading = above.last().copied().filter(|&line| label(line).is_none());
    let indented = heading.is_some_and(with_tab);
    let used = read_header(&mut shaper, heading, indented, body.clone())?;
    if used == Heading::FirstRow {
        body.next();
    }
    for &title in above
        .iter()
        .take(above.len() - usize::from(used == Heading::Above))
        .filter(|&&line| label(line).is_none())
    {
        warn_of_title(document, title);
    }
    read_body(&mut shaper, body)?;
    Ok(Points { is_a_column: shaper.has_a_column, list: shaper.points })
}

fn header_cells<'t>(shaper: &Shaper, line: Span<'t>) -> Vec<Span<'t>> {
    cells(line.part(line.text.trim_start_matches(['#', '%', '/', ' '])), shaper.most_cells())
}

fn names_a_variable(shaper: &Shaper, line: Span) -> bool {
    let names = header_cells(shaper, line);
    let is_variable = |name: &Span| !matches!(shaper.names.column(*name), Column::Index | Column::Other);
    // A comment or a title may mention a variable in passing.
    names.iter().any(is_variable)
        && (shaper.cover_the_variables(names.iter().copied())
            || !is_comment(line) && names.len() <= shaper.size())
}

#[derive(PartialEq)]
enum Heading {
    None,
    Above,
    /// pandas numbers the columns that have no names.
    FirstRow,
}

fn read_header<'t>(
    shaper: &mut Shaper,
    above: Option<Span<'t>>,
    indented: bool,
    body: impl Iterator<Item = Span<'t>> + Clone,
) -> Result<Heading, Error> {
    let size = shaper.size();
    let document = shaper.document;
    let rows = || body.clone().map(|line| cells(line, 4 * size + 64));
    let Some(first) = rows().next() else { return Ok(Heading::None) };
    let counts_up = |cells: &mut dyn Iterator<Item = Span>| {
        cells.zip(0..).all(|(cell, index): (Span, usize)| cell.text.parse() == Ok(index))
    };
    let in_order = |index: bool| {
        index.then_some(Column::Index).into_iter().chain((0..size).map(Column::Whole)).collect()
    };
    let is_numbered = |cells: &[Span]| cells.len() == size && counts_up(&mut cells.iter().copied());
    let is_whole = |row: &Vec<Span>| row.first().is_some_and(|cell| cell.text.parse::<u64>().is_ok());

    if let Some(line) = above.filter(|&line| names_a_variable(shaper, line)) {
        let names = header_cells(shaper, line);
        let is_table = first.len() > 1 || names.len() == 1;
        let width = if is_table { first.len() } else { names.len() };
        if width == names.len()
            || width == names.len() + 1 && (is_whole(&first) || indented)
            || !is_comment(line) && names.len() <= 2 * size
        {
            let mut columns = shaper.columns_of(&names);
            if !shaper.cover_the_variables(names.iter().copied()) {
                let unknown = names.iter().zip(&columns).find(|(_, column)| **column == Column::Other);
                let cause = unknown.map_or("the header does not name every variable".into(), |(name, _)| {
                    format!("{} is not a variable, and the header lacks one", quote(name.text))
                });
                return Err(document.error(line.offset, cause));
            }
            if width == names.len() + 1 && (is_whole(&first) || indented) {
                columns.insert(0, Column::Index);
            }
            shaper.columns = Some(columns);
            return Ok(Heading::Above);
        }
        document.warn(line.offset, "this line names the variables but does not fit the rows, so the columns are taken in the system's order");
    }
    let has_index = |row: Vec<Span>| row.len() == size + 1 && is_whole(&row);
    let has_blank_corner = first.first().is_some_and(|corner| corner.text.is_empty());
    if is_numbered(&first[usize::from(has_blank_corner)..]) && rows().nth(1).is_some() {
        if rows().skip(1).all(has_index) {
            shaper.columns = Some(in_order(true));
            return Ok(Heading::FirstRow);
        }
        if size > 1 && rows().nth(1).is_some_and(|row| row.iter().all(|cell| cell.text.contains('.'))) {
            document.warn(
                first[0].offset,
                "this row is read as a point; if it is the numbers of the columns, delete it",
            );
        }
    }
    let names = above
        .filter(|&line| !is_comment(line) && is_header(line))
        .map(|line| header_cells(shaper, line))
        .unwrap_or_default();
    let named = names.iter().filter(|name| !name.text.is_empty()).count();
    let is_indexed =
        first.len() == size + 1 && rows().all(has_index) && counts_up(&mut rows().map(|row| row[0]));
    if named == size && (is_indexed || first.len() == size && size > 1) {
        shaper.columns = Some(in_order(is_indexed));
        if size > 1 {
            document.warn(names[0].offset, "these names are not the system's variables, so the columns are taken in the system's order; name them as in the equations to choose another");
        }
        return Ok(Heading::Above);
    }
    if size == 1 && is_indexed && rows().nth(1).is_some() {
        document.warn(first[0].offset, "each row is read as a real and an imaginary part; if the first column only numbers the rows, delete it");
    } else if size > 1 && named == 2 * size && first.len() == named {
        document.warn(names[0].offset, "these names are not the system's variables, so each two columns are taken for a real and an imaginary part");
    }
    Ok(Heading::None)
}

/// A line that gives one name a value: `x = 1.5`, or `x 1.5` as pandas prints a series.
fn named<'t>(shaper: &Shaper, line: Span<'t>) -> Option<(Span<'t>, Span<'t>)> {
    match cells(line, 3)[..] {
        [name, cell]
            if name.text.starts_with(char::is_alphabetic)
                && shaper.names.find(name.text).is_some()
                && has_a_digit(cell.text)
                && shaper.columns.is_none() =>
        {
            Some((name, cell))
        }
        [only] => match value(only) {
            Value::Named(name, cell) if !cell.text.is_empty() => Some((name, cell)),
            _ => None,
        },
        _ => None,
    }
}

fn read_body<'t>(shaper: &mut Shaper, body: impl Iterator<Item = Span<'t>> + Clone) -> Result<(), Error> {
    let size = shaper.size();
    let document = shaper.document;
    let values = || body.clone().filter(|&line| label(line).is_none());
    document.admit_point(
        values().count().saturating_sub(1) / size,
        size,
        values().next().map_or(0, |line| line.offset),
    )?;
    if let Some(factor) = values().find(|line| line.text.ends_with('*')) {
        return Err(document.error(
            factor.offset,
            "a factor for the whole table is not supported; print the points with `format longG`",
        ));
    }
    if let Some(pairs) = values().map(|line| named(shaper, line)).collect::<Option<Vec<_>>>() {
        return shaper.bindings(&pairs, 0);
    }
    let has_an_empty_cell = shaper.columns.is_some() && values().any(|line| line.text.ends_with([',', ';']));
    if size > 1
        && !has_an_empty_cell
        && values().all(|line| cells(line, 2).len() == 1 && scalar(line).is_some())
    {
        return read_columns(shaper, body);
    }
    let is_one_of_many = values().nth(1).is_some();
    for line in values() {
        let row = cells(line, shaper.most_cells());
        shaper.refuse_ellipsis(&row)?;
        if row.iter().any(|&cell| {
            matches!(value(cell), Value::List(_) | Value::Named(..))
                && (row.len() == 1 || scalar(cell).is_none())
        }) {
            match row[..] {
                [only] => shaper.value(only, is_one_of_many, 0)?,
                _ => shaper.list(line.offset, &row, is_one_of_many, 0)?,
            }
            continue;
        }
        let is_mixed = has_outside(line, ';')
            || line.text.contains(['\t', '"']) && row.len() != size
            || row.iter().any(|&cell| cells(cell, 2).len() > 1);
        let fits_a_header = shaper.columns.as_ref().is_some_and(|columns| columns.len() == row.len())
            && !has_outside(line, ';');
        if !fits_a_header && !line.text.contains('.') && (is_mixed || row.len() == 2 * size) {
            document.refuse_decimal_comma(line.part(line.text.trim_end_matches(';')))?;
        }
        if size == 1 && row.len() > 2 && shaper.columns.is_none() {
            shaper.list(line.offset, &row, false, 0)?;
        } else {
            if row.len() == 2 * size
                && shaper.columns.is_none()
                && (size == 1 || !is_one_of_many)
                && !shaper.has_zero_imaginary_parts(&row)
            {
                shaper.warn_once("pairs", line.offset, "this row has two numbers for each variable, and is read as the real and imaginary parts of one point; for an interval, solve with a line such as `-1 <= x <= 5`, and for two points give each a line");
            }
            shaper.row(line.offset, &row)?;
        }
    }
    Ok(())
}

/// Numbers one to a line: under the variables' names, or n at a time.
fn read_columns<'t>(shaper: &mut Shaper, body: impl Iterator<Item = Span<'t>>) -> Result<(), Error> {
    let size = shaper.size();
    let document = shaper.document;
    // Each label, or each blank line, starts a block.
    let mut blocks: Vec<(Option<Span>, Vec<Span>)> = Vec::new();
    let mut end = 0;
    for line in body {
        let is_apart = document.text.get(end..line.offset).is_some_and(|between| {
            between.split('\n').skip(1).any(|line| line.is_empty()) && between.matches('\n').count() > 1
        });
        end = line.end();
        match (label(line), blocks.last_mut()) {
            (Some(name), Some((earlier, numbers))) if numbers.is_empty() => *earlier = Some(name),
            (Some(name), _) => blocks.push((Some(name), Vec::new())),
            (None, Some((_, numbers))) if !is_apart || numbers.len() != size => numbers.push(line),
            (None, _) => blocks.push((None, vec![line])),
        }
    }
    if shaper.cover_the_variables(blocks.iter().filter_map(|(name, _)| *name))
        && blocks.iter().all(|(name, _)| name.is_some())
    {
        return shaper.named(
            &blocks.into_iter().filter_map(|(name, numbers)| Some((name?, numbers))).collect::<Vec<_>>(),
        );
    }
    // Singular numbers each coordinate.
    let is_numbered = |(index, (name, numbers)): (usize, &(Option<Span>, Vec<Span>))| {
        numbers.len() == 1 && name.is_some_and(|name| name.text == format!("[{}]", index % size + 1))
    };
    let columns: Vec<Vec<Span>> = match blocks.iter().enumerate().all(is_numbered) {
        true => {
            blocks.chunks(size).map(|chunk| chunk.iter().map(|(_, numbers)| numbers[0]).collect()).collect()
        }
        false => {
            blocks.into_iter().map(|(_, numbers)| numbers).filter(|numbers| !numbers.is_empty()).collect()
        }
    };
    shaper.has_a_column = true;
    for column in columns {
        if column.len() != size {
            let cause = format!(
                "a column needs a number for each variable: {size}, not {}; for several points, give each a row",
                column.len()
            );
            return Err(document.error(column[0].offset, cause));
        }
        shaper.row(column[0].offset, &column)?;
    }
    Ok(())
}
