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
        let table = source.first_table(header).ok_or(DraftError::NoPointList)?;
        let (topic_column, Row { line, cells: titles }) = table.header;
        let path_column = position(&titles, "path");
        let mut listed = BTreeSet::new();
        for row in table.rows {
            let row = row?;
            // A row that is commented out is an edit too.
            let topic = row.cell(topic_column).trim_start_matches("# ");
            let path = path_column.map_or("", |column| row.cell(column));
            listed.insert((topic.to_owned(), path.to_owned()));
        }
        let lines = text.content.lines().map(str::to_owned).collect();
        Ok(Self { lines, header: line - 1, titles, delimiter: table.delimiter, listed })
    }

    /// A row with no path stands for its whole topic.
    pub fn has(&self, topic: &str, path: &str) -> bool {
        let whole_topic = (topic.to_owned(), String::new());
        if path.is_empty() {
            return self.listed.range(whole_topic..).next().is_some_and(|(listed, _)| listed == topic);
        }
        self.listed.contains(&whole_topic) || self.listed.contains(&(topic.to_owned(), path.to_owned()))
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
        let Some(first) = kept.get_mut(place) else {
            kept.push(row);
            continue;
        };
        let disagrees = first.room != row.room || first.quantity != row.quantity;
        if disagrees && !first.reason.ends_with(SHARED) {
            first.candidates = [&*first.room, &*first.quantity, &*row.room, &*row.quantity].join(" | ");
            for cell in [&mut first.room, &mut first.quantity, &mut first.equipment, &mut first.building] {
                cell.clear();
            }
            first.mark_for_review(SHARED);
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
    let mut line = String::new();
    for (index, cell) in cells.iter().enumerate() {
        if index > 0 {
            line.push(char::from(delimiter));
        }
        if cell.contains([',', ';', '\t', '|', '"', '\n']) || cell.starts_with('#') {
            line += &format!("\"{}\"", cell.replace('"', "\"\""));
        } else {
            line += cell;
        }
    }
    line
}
