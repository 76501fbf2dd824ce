//! Text to rows of clean cells, below a header that may stand anywhere near the top.

use csv::{ReaderBuilder, StringRecord};

use super::columns::Header;
use super::error::Cause;

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
const MAX_LINES_ABOVE_HEADER: usize = 50;

pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

/// The header, and the rows below it.
pub fn read(text: &str) -> Result<(Header, impl Iterator<Item = Result<Row, Cause>>), Cause> {
    let mut start = 0;
    let mut first_fault = None;
    for (index, line) in text.split_inclusive('\n').enumerate().take(MAX_LINES_ABOVE_HEADER) {
        start += line.len();
        for delimiter in DELIMITERS {
            let titles = rows(line, delimiter, 0).next().and_then(Result::ok);
            let Some(header) = titles.and_then(|row| Header::find(index + 1, row.cells)) else { continue };
            match header.check() {
                Ok(()) => return Ok((header, rows(&text[start..], delimiter, index + 1))),
                Err(fault) => first_fault = first_fault.or(Some(fault)),
            }
        }
    }
    Err(first_fault.unwrap_or(Cause::NoHeader))
}

fn rows(text: &str, delimiter: u8, lines_before: usize) -> impl Iterator<Item = Result<Row, Cause>> {
    let mut reader =
        ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    let mut record = StringRecord::new();
    let mut line = lines_before + 1;
    std::iter::from_fn(move || {
        let start = reader.position().byte() as usize;
        reader.read_record(&mut record).ok().filter(|&found| found)?;
        let source = text.get(start..reader.position().byte() as usize)?;
        let first_line = line + source.len() - source.trim_start_matches('\n').len();
        line += source.matches('\n').count();
        if source.trim_matches('\n').contains('\n') && source.matches('"').count() % 2 == 1 {
            return Some(Err(Cause::OpenQuote(first_line)));
        }
        Some(Ok(Row { line: first_line, cells: record.iter().map(clean_cell).collect() }))
    })
}

/// Drops padding, and the quotes and `="007"` by which spreadsheets keep a cell as text.
pub fn clean_cell(cell: &str) -> String {
    let is_padding = |letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}');
    let cell = cell.trim_matches(is_padding);
    let quoted = cell.strip_prefix('=').unwrap_or(cell).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.filter(|inner| !inner.contains('"')).unwrap_or(cell).trim_matches(is_padding).to_owned()
}
