//! Finds the header of a trend log, and what its columns hold.
//!
//! A *long* file has a column of points and one of values. A *wide* one has a column of values for each point.

use roomtwin_sensors::{DELIMITERS, MAX_LINES_ABOVE_HEADER, clean_cell, csv_reader, is_unit};

use super::error::Cause;
use super::times::month_named;

/// Data loggers write a row of units below the titles, and some write two more about how they sample.
const MAX_LINES_BELOW_HEADER: usize = 3;

/// Titles are compared in lower case, without their brackets and punctuation.
const TIME: [&str; 9] =
    ["time", "timestamp", "datetime", "ts", "lastchanged", "zeit", "zeitstempel", "uhrzeit", "datumuhrzeit"];
const DATE: [&str; 2] = ["date", "datum"];
const POINT: [&str; 6] = ["point", "pointid", "pointname", "topic", "entityid", "datenpunkt"];
/// In a wide file, each of these may be the name of a point instead.
const PERHAPS_POINT: [&str; 4] = ["tag", "sensor", "name", "id"];
const VALUE: [&str; 3] = ["value", "wert", "presentvalue"];
/// Home Assistant's title for values. In a wide file it may be the name of a point instead.
const PERHAPS_VALUE: [&str; 1] = ["state"];
const UNIT: [&str; 3] = ["unit", "units", "einheit"];
const STATUS: [&str; 2] = ["status", "quality"];

pub struct Layout {
    pub delimiter: u8,
    /// How many rows come before the readings.
    pub rows_above: usize,
    pub width: usize,
    /// One column, or that of the date and that of the time of day.
    pub time: Vec<usize>,
    pub is_utc: bool,
    pub values: Values,
}

pub enum Values {
    Long { point: Source, value: Column, unit: Option<usize>, status: Option<usize> },
    Wide(Vec<Column>),
}

/// Where a long file's point is named.
pub enum Source {
    Column(usize),
    Given(String),
}

pub struct Column {
    pub index: usize,
    pub name: String,
    pub unit: Option<String>,
}

struct Header {
    rows_above: usize,
    titles: Vec<String>,
    time: Vec<usize>,
}

impl Layout {
    /// `point` is the one that the user has named.
    pub fn find(head: &str, point: Option<&str>) -> Result<Self, Cause> {
        // The right delimiter splits the header most.
        let mut widest: Option<(u8, Header)> = None;
        for delimiter in DELIMITERS {
            if let Some(header) = find_header(head, delimiter)
                && widest.as_ref().is_none_or(|(_, widest)| header.titles.len() > widest.titles.len())
            {
                widest = Some((delimiter, header));
            }
        }
        let (delimiter, Header { rows_above, titles, time }) = widest.ok_or(Cause::NoHeader)?;
        let is_utc = time.iter().any(|&index| titles[index].to_uppercase().contains("UTC"));
        Ok(Self { delimiter, rows_above, width: titles.len(), values: values(&titles, &time, point)?, time, is_utc })
    }
}

fn find_header(head: &str, delimiter: u8) -> Option<Header> {
    let mut rows: Vec<Vec<String>> = Vec::new();
    for record in csv_reader(delimiter).from_reader(head.as_bytes()).into_records().take(MAX_LINES_ABOVE_HEADER) {
        let Ok(record) = record else { break };
        rows.push(record.iter().map(clean_cell).collect());
    }
    for (index, titles) in rows.iter().enumerate() {
        let below = &rows[index + 1..];
        let Some(time) = header_time_columns(titles, below) else { continue };
        if let Some(next) = below.first()
            && let Some(titles) = titles_with_units(titles, next, &time)
        {
            return Some(Header { rows_above: index + 2, titles, time });
        }
        return Some(Header { rows_above: index + 1, titles: titles.clone(), time });
    }
    None
}

/// A header that names its column of times may have a few other rows of its width before the readings.
fn header_time_columns(titles: &[String], below: &[Vec<String>]) -> Option<Vec<usize>> {
    let names_time = |row: &[String]| place_of(row, &DATE).or(place_of(row, &TIME)).is_some();
    for skipped in 0..=MAX_LINES_BELOW_HEADER {
        if let Some(columns) = time_columns(titles, &below[skipped..]) {
            return Some(columns);
        }
        let row = below.get(skipped)?;
        if !names_time(titles) || names_time(row) || row.len() != titles.len() {
            break;
        }
    }
    None
}

/// If `row` holds the units of the columns, gives the titles with each unit in brackets.
fn titles_with_units(titles: &[String], row: &[String], time: &[usize]) -> Option<Vec<String>> {
    let mut joined = titles.to_vec();
    for (index, (title, cell)) in joined.iter_mut().zip(row).enumerate() {
        let unit = cell.trim_matches(['[', ']', '(', ')', '-']);
        if is_dated(cell) || cell.parse::<f64>().is_ok() {
            return None;
        } else if time.contains(&index) {
            if unit.eq_ignore_ascii_case("UTC") {
                title.push_str(" UTC");
            }
        } else if is_unit(unit) {
            *title = format!("{title} [{unit}]");
        } else if !unit.is_empty() {
            return None;
        }
    }
    Some(joined)
}

/// Nothing unless `titles` is a header, with a row below it that begins like a time.
fn time_columns(titles: &[String], below: &[Vec<String>]) -> Option<Vec<usize>> {
    if titles.iter().skip(1).all(String::is_empty) || titles.iter().any(|title| is_dated(title)) {
        return None;
    }
    let mut columns = Vec::new();
    columns.extend(place_of(titles, &DATE));
    columns.extend(place_of(titles, &TIME));
    let Some(next) = below.iter().find(|row| !row.iter().all(String::is_empty)) else {
        return if columns.is_empty() { None } else { Some(columns) };
    };
    // Some files have the whole time in one of the two.
    if let [_, time] = columns[..]
        && next.get(time).is_some_and(|cell| is_dated(cell))
    {
        return Some(vec![time]);
    }
    if let Some(&first) = columns.first() {
        let cell = next.get(first)?;
        return if is_dated(cell) || cell.parse::<f64>().is_ok() { Some(columns) } else { None };
    }
    // pandas leaves the title of its index empty, and other languages have other words.
    let begins_with_time = next.len() == titles.len() && is_dated(&next[0]) && next[0].contains(':');
    if begins_with_time { Some(vec![0]) } else { None }
}

/// Whether the cell begins with a date: three numbers, or two with a month's name.
fn is_dated(cell: &str) -> bool {
    let (mut numbers, mut months) = (0, 0);
    for part in cell.split(['-', '/', '.', ' ', ',', 'T']).filter(|part| !part.is_empty()).take(3) {
        if part.len() <= "2026".len() && part.bytes().all(|byte| byte.is_ascii_digit()) {
            numbers += 1;
        } else if month_named(part).is_some() {
            months += 1;
        }
    }
    numbers >= 2 && numbers + months == 3
}

fn values(titles: &[String], time: &[usize], given: Option<&str>) -> Result<Values, Cause> {
    let mut others = Vec::new();
    for (index, title) in titles.iter().enumerate() {
        let is_of_time = time.contains(&index) || DATE.contains(&folded(title).as_str());
        if !is_of_time && !title.is_empty() {
            others.push(index);
        }
    }
    let point = place_of(titles, &POINT).or(place_of(titles, &PERHAPS_POINT));
    let mut value = place_of(titles, &VALUE);
    if point.is_some() || given.is_some() {
        value = value.or(place_of(titles, &PERHAPS_VALUE));
    }
    if given.is_some()
        && let [only] = others[..]
    {
        value = value.or(Some(only));
    }
    if let Some(value) = value {
        return long_values(titles, value, point, given);
    }
    if given.is_some() {
        return Err(Cause::HasPoints);
    }
    if place_of(titles, &POINT).is_some() {
        return Err(Cause::NoValues);
    }
    wide_values(titles, others)
}

fn long_values(titles: &[String], index: usize, point: Option<usize>, given: Option<&str>) -> Result<Values, Cause> {
    let point = match (given, point.filter(|point| *point != index)) {
        (Some(_), Some(point)) if folded(&titles[point]) != "id" => return Err(Cause::HasPoints),
        (Some(given), _) => Source::Given(given.to_owned()),
        (None, Some(point)) => Source::Column(point),
        (None, None) => return Err(Cause::NoPoint),
    };
    let (name, stated_unit) = in_brackets(&titles[index]).unzip();
    let value = Column { index, name: name.unwrap_or_default().to_owned(), unit: stated_unit.map(str::to_owned) };
    Ok(Values::Long { point, value, unit: place_of(titles, &UNIT), status: place_of(titles, &STATUS) })
}

fn wide_values(titles: &[String], indices: Vec<usize>) -> Result<Values, Cause> {
    let mut columns = Vec::<Column>::new();
    for index in indices {
        let title = &titles[index];
        let (name, unit) = match in_brackets(title) {
            Some((name, unit)) if is_unit(unit) || title.ends_with(']') => (name, Some(unit.to_owned())),
            _ => (title.as_str(), None),
        };
        if columns.iter().any(|column| column.name == name) {
            return Err(Cause::RepeatedColumn(name.to_owned()));
        }
        columns.push(Column { index, name: name.to_owned(), unit });
    }
    Ok(Values::Wide(columns))
}

/// Splits `Supply air [°F]`.
fn in_brackets(title: &str) -> Option<(&str, &str)> {
    let (name, inside) = title.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
    Some((name.trim(), inside.trim()))
}

/// The column of the first word that is a title.
fn place_of(titles: &[String], words: &[&str]) -> Option<usize> {
    for word in words {
        if let Some(index) = titles.iter().position(|title| folded(title) == *word) {
            return Some(index);
        }
    }
    None
}

fn folded(title: &str) -> String {
    let name = in_brackets(title).map_or(title, |(name, _)| name);
    name.trim_end_matches("UTC")
        .chars()
        .filter(|letter| letter.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}
