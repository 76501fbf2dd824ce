//! Finds the header of a trend log, and what its columns hold.
//!
//! A *long* file has a column of points and one of values. A *wide* one has a column of values for each point.

use roomtwin_sensors::{clean_cell, is_unit};

use super::error::Cause;
use super::times::month_named;

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
const MAX_LINES_ABOVE_HEADER: usize = 50;
/// Data loggers write a row of units below the titles, and some write two more about how they sample.
const MAX_LINES_BELOW_HEADER: usize = 3;

/// Titles are compared in lower case, without their brackets and punctuation.
const TIME: [&str; 9] =
    ["time", "timestamp", "datetime", "ts", "lastchanged", "zeit", "zeitstempel", "uhrzeit", "datumuhrzeit"];
const DATE: [&str; 2] = ["date", "datum"];
const POINT: [&str; 10] =
    ["point", "pointid", "pointname", "topic", "entityid", "datenpunkt", "tag", "sensor", "name", "id"];
/// So many of those are never the name of a point in a wide file.
const POINT_ONLY: usize = 6;
const VALUE: [&str; 4] = ["value", "wert", "presentvalue", "state"];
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

pub fn reader(delimiter: u8) -> csv::ReaderBuilder {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    builder
}

impl Layout {
    /// `point` is the one that the user has named.
    pub fn find(head: &str, point: Option<&str>) -> Result<Self, Cause> {
        let mut best: Option<(u8, usize, Vec<String>, Vec<usize>)> = None;
        for delimiter in DELIMITERS {
            let records = reader(delimiter).from_reader(head.as_bytes()).into_records().map_while(Result::ok);
            let rows: Vec<Vec<String>> =
                records.take(MAX_LINES_ABOVE_HEADER).map(|record| record.iter().map(clean_cell).collect()).collect();
            for (index, titles) in rows.iter().enumerate() {
                let below = &rows[index + 1..];
                let Some(time) = header_time_columns(titles, below) else { continue };
                if best.as_ref().is_none_or(|(_, _, widest, _)| titles.len() > widest.len()) {
                    best = Some(match below.first().and_then(|row| titles_with_units(titles, row, &time)) {
                        Some(titles) => (delimiter, index + 2, titles, time),
                        None => (delimiter, index + 1, titles.clone(), time),
                    });
                }
                break;
            }
        }
        let (delimiter, rows_above, titles, time) = best.ok_or(Cause::NoHeader)?;
        let is_utc = time.iter().any(|&index| titles[index].to_uppercase().contains("UTC"));
        Ok(Self { delimiter, rows_above, width: titles.len(), values: values(&titles, &time, point)?, time, is_utc })
    }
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
    let next = below.iter().find(|row| row.iter().any(|cell| !cell.is_empty()));
    let columns: Vec<usize> = [place_of(titles, &DATE), place_of(titles, &TIME)].into_iter().flatten().collect();
    let Some(next) = next else { return Some(columns).filter(|columns| !columns.is_empty()) };
    let is_time = |cell: &String| is_dated(cell) || cell.parse::<f64>().is_ok();
    match columns[..] {
        // Some files have the whole time in one of the two.
        [_, time] if next.get(time).is_some_and(|cell| is_dated(cell)) => Some(vec![time]),
        [first, ..] => next.get(first).is_some_and(is_time).then_some(columns),
        // pandas leaves the title of its index empty, and other languages have other words.
        [] => (next.len() == titles.len() && is_dated(&next[0]) && next[0].contains(':')).then(|| vec![0]),
    }
}

/// Whether the cell begins with a date: three numbers, or two with a month's name.
fn is_dated(cell: &str) -> bool {
    let (mut numbers, mut months) = (0, 0);
    for part in cell.split(['-', '/', '.', ' ', ',', 'T']).filter(|part| !part.is_empty()).take(3) {
        numbers += usize::from(part.len() <= 4 && part.bytes().all(|byte| byte.is_ascii_digit()));
        months += usize::from(month_named(part).is_some());
    }
    numbers >= 2 && numbers + months == 3
}

fn values(titles: &[String], time: &[usize], given: Option<&str>) -> Result<Values, Cause> {
    let is_of_time = |index: usize| time.contains(&index) || DATE.contains(&folded(&titles[index]).as_str());
    let others: Vec<usize> =
        (0..titles.len()).filter(|&index| !is_of_time(index) && !titles[index].is_empty()).collect();
    let (point, unit, status) = (place_of(titles, &POINT), place_of(titles, &UNIT), place_of(titles, &STATUS));
    let only_other = others.first().copied().filter(|_| others.len() == 1 && given.is_some());
    if let Some(index) = place_of(titles, &VALUE).or(only_other)
        && (point.is_some() || given.is_some() || VALUE[..3].contains(&folded(&titles[index]).as_str()))
    {
        let point = match (given, point.filter(|point| *point != index)) {
            (Some(_), Some(point)) if folded(&titles[point]) != "id" => return Err(Cause::HasPoints),
            (Some(given), _) => Source::Given(given.to_owned()),
            (None, Some(point)) => Source::Column(point),
            (None, None) => return Err(Cause::NoPoint),
        };
        let (name, stated_unit) = in_brackets(&titles[index]).unzip();
        let value = Column { index, name: name.unwrap_or_default().to_owned(), unit: stated_unit.map(str::to_owned) };
        return Ok(Values::Long { point, value, unit, status });
    }
    if given.is_some() {
        return Err(Cause::HasPoints);
    }
    if place_of(titles, &POINT[..POINT_ONLY]).is_some() {
        return Err(Cause::NoValues);
    }
    let mut columns = Vec::<Column>::new();
    for index in others {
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
    words.iter().find_map(|word| titles.iter().position(|title| folded(title) == *word))
}

fn folded(title: &str) -> String {
    let name = in_brackets(title).map_or(title, |(name, _)| name);
    name.trim_end_matches("UTC")
        .chars()
        .filter(|letter| letter.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}
