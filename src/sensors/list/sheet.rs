//! A file to rows of clean cells, below a header that may stand anywhere near the top.

use csv::{ReaderBuilder, StringRecord};

use super::cells::list_cell;
use super::error::{Cause, MAX_BYTES};
use super::text::{self, Text};
use super::workbook::{self, Worksheet};

pub const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// Reports begin with a block of titles and settings, which fits on one page.
pub const MAX_LINES_ABOVE_HEADER: usize = 50;

#[derive(Clone)]
pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    /// Empty beyond the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

pub enum Source {
    Text(Text),
    Workbook(Vec<Worksheet>),
}

/// A text file, or one sheet of a workbook.
pub struct Table<'a, H> {
    pub sheet: Option<&'a str>,
    pub header: H,
    pub delimiter: u8,
    pub rows: Box<dyn Iterator<Item = Result<Row, Cause>> + 'a>,
}

impl Source {
    /// The kind of file is told from its content, since people rename files to change their type.
    pub fn open(bytes: &[u8]) -> Result<Self, Cause> {
        if bytes.len() > MAX_BYTES {
            Err(Cause::TooLarge)
        } else if bytes.starts_with(b"PK\x03\x04") {
            workbook::read(bytes).map(Self::Workbook)
        } else if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
            Err(Cause::OldWorkbook)
        } else {
            text::decode(bytes).map(Self::Text)
        }
    }

    pub fn text(&self) -> Option<&Text> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The encoding that a text was taken to be in, if another one is about as likely.
    pub fn doubtful_encoding(&self) -> Option<&'static str> {
        self.text()?.doubtful_encoding
    }

    /// The first of [`Self::tables`] that has a header.
    pub fn first_table<H>(&self, header: impl Fn(Row) -> Result<H, Cause>) -> Option<Table<'_, H>> {
        self.tables(header).into_iter().find_map(Result::ok)
    }

    /// One for each sheet. `header` is asked of each row near the top, and says [`Cause::NoHeader`] of all others.
    pub fn tables<H>(&self, header: impl Fn(Row) -> Result<H, Cause>) -> Vec<Result<Table<'_, H>, Cause>> {
        match self {
            Self::Text(text) => vec![table_of_text(&text.content, &header)],
            Self::Workbook(sheets) => sheets.iter().map(|sheet| table_of_sheet(sheet, &header)).collect(),
        }
    }
}

fn table_of_text<H>(text: &str, header: impl Fn(Row) -> Result<H, Cause>) -> Result<Table<'_, H>, Cause> {
    let mut start = 0;
    let mut first_fault = Cause::NoHeader;
    for (index, line) in text.split_inclusive('\n').enumerate().take(MAX_LINES_ABOVE_HEADER) {
        start += line.len();
        let mut readings = Vec::new();
        for delimiter in DELIMITERS {
            if let Some(Ok(titles)) = rows(line, delimiter, index).next() {
                readings.push((delimiter, titles));
            }
        }
        // A header with one column reads the same with every delimiter, and else the right one splits it most.
        readings.sort_by_key(|(_, titles)| std::cmp::Reverse(titles.cells.len()));
        for (delimiter, titles) in readings {
            match header(titles) {
                Ok(header) => {
                    let rows = Box::new(rows(&text[start..], delimiter, index + 1));
                    return Ok(Table { sheet: None, header, delimiter, rows });
                }
                Err(fault) if first_fault == Cause::NoHeader => first_fault = fault,
                Err(_) => {}
            }
        }
    }
    Err(first_fault)
}

fn table_of_sheet<H>(sheet: &Worksheet, header: impl Fn(Row) -> Result<H, Cause>) -> Result<Table<'_, H>, Cause> {
    let mut first_fault = Cause::NoHeader;
    for (index, titles) in sheet.rows.iter().enumerate().take(MAX_LINES_ABOVE_HEADER) {
        let width = titles.cells.len();
        match header(titles.clone()) {
            Ok(header) => {
                // What stands to the right of the table is a note: no separator can have pushed a cell there.
                let within =
                    move |row: &Row| Ok(Row { line: row.line, cells: row.cells.iter().take(width).cloned().collect() });
                let rows = Box::new(sheet.rows[index + 1..].iter().map(within));
                return Ok(Table { sheet: Some(&sheet.name), header, delimiter: b',', rows });
            }
            Err(fault) if first_fault == Cause::NoHeader => first_fault = fault,
            Err(_) => {}
        }
    }
    Err(first_fault)
}

/// It gives the header as a row like any other, and takes rows of any width.
pub fn csv_reader(delimiter: u8) -> ReaderBuilder {
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    builder
}

fn rows(text: &str, delimiter: u8, lines_before: usize) -> impl Iterator<Item = Result<Row, Cause>> {
    let mut reader = csv_reader(delimiter).from_reader(text.as_bytes());
    let mut record = StringRecord::new();
    let mut line = lines_before + 1;
    std::iter::from_fn(move || {
        let start = reader.position().byte() as usize;
        if !reader.read_record(&mut record).ok()? {
            return None;
        }
        let source = text.get(start..reader.position().byte() as usize)?;
        let first_line = line + source.len() - source.trim_start_matches('\n').len();
        line += source.matches('\n').count();
        if source.trim_matches('\n').contains('\n') && source.matches('"').count() % 2 == 1 {
            return Some(Err(Cause::OpenQuote(first_line)));
        }
        Some(Ok(Row { line: first_line, cells: record.iter().map(list_cell).collect() }))
    })
}
