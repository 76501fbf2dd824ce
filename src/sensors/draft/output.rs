//! Writes drafted rows as CSV, below the rows that a list already has. Those stay as they are, letter for letter.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Confidence, DraftError, DraftedRow};
use crate::list::{Cause, Row, Source, as_text_cell, column_named};

const TITLES: [&str; 13] = [
    "topic",
    "room",
    "quantity",
    "unit",
    "path",
    "states",
    "equipment",
    "equipment_class",
    "building",
    "name",
    "confidence",
    "reason",
    "candidates",
];

pub struct DraftedList {
    /// What the file held, as its lines.
    lines: Vec<String>,
    /// The index of the header among them.
    header: usize,
    titles: Vec<String>,
    delimiter: u8,
    /// The topic and path of each row.
    listed: BTreeSet<(String, String)>,
}

impl DraftedList {
    pub fn new(delimiter: u8) -> Self {
        let titles: Vec<String> = TITLES.map(String::from).into();
        Self { lines: vec![line(&titles, delimiter)], header: 0, titles, delimiter, listed: BTreeSet::new() }
    }

    pub fn read(bytes: &[u8]) -> Result<Self, DraftError> {
        let source = Source::open(bytes)?;
        let text = source.text().ok_or(DraftError::NoPointList)?;
        let header = |row: Row| match (position(&row.cells, "topic"), position(&row.cells, "quantity")) {
            (Some(topic), Some(_)) => Ok((topic, row)),
            _ => Err(Cause::NoHeader),
        };
        let table = source.tables(header).into_iter().find_map(Result::ok).ok_or(DraftError::NoPointList)?;
        let (topic, Row { line, cells: titles }) = table.header;
        let mut listed = BTreeSet::new();
        for row in table.rows {
            let cells = row?.cells;
            let cell = |index: Option<usize>| index.and_then(|index| cells.get(index)).cloned().unwrap_or_default();
            // A row that is commented out is an edit too.
            listed.insert((cell(Some(topic)).trim_start_matches("# ").to_owned(), cell(position(&titles, "path"))));
        }
        let lines = text.content.lines().map(str::to_owned).collect();
        Ok(Self { lines, header: line - 1, titles, delimiter: table.delimiter, listed })
    }

    /// A row with no path stands for its whole topic.
    pub fn has(&self, topic: &str, path: &str) -> bool {
        let first = self.listed.range((topic.to_owned(), String::new())..).next().filter(|(found, _)| found == topic);
        first.is_some_and(|(_, first)| first.is_empty() || path.is_empty())
            || self.listed.contains(&(topic.to_owned(), path.to_owned()))
    }

    /// Gives the rows as they were added. Of rows with one topic and path there is only the first.
    pub fn add(&mut self, rows: Vec<DraftedRow>) -> Vec<DraftedRow> {
        let rows = without_repeats(rows);
        for (index, title) in TITLES.into_iter().enumerate() {
            if position(&self.titles, title).is_none() && rows.iter().any(|row| !cells(row)[index].is_empty()) {
                self.titles.push(title.to_owned());
                self.lines[self.header] += &format!("{}{title}", char::from(self.delimiter));
            }
        }
        let positions = TITLES.map(|title| position(&self.titles, title));
        for row in &rows {
            let mut written = vec![String::new(); self.titles.len()];
            for (cell, position) in cells(row).into_iter().zip(positions) {
                if let Some(position) = position {
                    written[position] = as_text_cell(cell.trim());
                }
            }
            self.lines.push(line(&written, self.delimiter));
        }
        rows
    }

    /// With the byte-order mark by which Excel knows UTF-8.
    pub fn bytes(&self) -> Vec<u8> {
        format!("\u{feff}{}\r\n", self.lines.join("\r\n")).into_bytes()
    }
}

fn position(titles: &[String], wanted: &str) -> Option<usize> {
    let column = column_named(wanted);
    titles
        .iter()
        .position(|title| title.eq_ignore_ascii_case(wanted) || column.is_some() && column_named(title) == column)
}

fn without_repeats(rows: Vec<DraftedRow>) -> Vec<DraftedRow> {
    let (mut kept, mut places) = (Vec::<DraftedRow>::new(), FxHashMap::default());
    for row in rows {
        let place = *places.entry((row.topic.clone(), row.path.clone())).or_insert(kept.len());
        match kept.get_mut(place) {
            None => kept.push(row),
            Some(first)
                if (&first.room, &first.quantity) != (&row.room, &row.quantity) && !first.reason.ends_with(SHARED) =>
            {
                first.candidates = [&*first.room, &*first.quantity, &*row.room, &*row.quantity].join(" | ");
                (first.room, first.quantity, first.equipment, first.building) = Default::default();
                first.doubt(SHARED);
            }
            Some(_) => {}
        }
    }
    kept
}

const SHARED: &str = "several points have this topic, so each needs a path or a topic of its own";

/// In the order of [`TITLES`].
fn cells(row: &DraftedRow) -> [&str; 13] {
    let confidence = match row.confidence {
        Confidence::Low => "low",
        Confidence::Medium => "medium",
        Confidence::High => "high",
    };
    let DraftedRow { topic, room, quantity, unit, path, states, equipment, equipment_class, building, name, .. } = row;
    [
        topic,
        room,
        quantity,
        unit,
        path,
        states,
        equipment,
        equipment_class,
        building,
        name,
        confidence,
        &row.reason,
        &row.candidates,
    ]
}

/// A cell is quoted if it holds any delimiter, since a spreadsheet may split at another one than ours.
fn line(cells: &[String], delimiter: u8) -> String {
    let quoted = |cell: &String| match cell.contains([',', ';', '\t', '|', '"', '\n']) || cell.starts_with('#') {
        true => format!("\"{}\"", cell.replace('"', "\"\"")),
        false => cell.clone(),
    };
    cells.iter().map(quoted).collect::<Vec<_>>().join(&char::from(delimiter).to_string())
}
