//! A block of one series' readings.
//!
//! Its columns are the times, the kind of each value, the numbers, and one code for each value that is no number: 0 or
//! 1 for a boolean, or the place of a text in the list that follows. That list is a column of lengths and a run of UTF-8.

use std::sync::Arc;

use roomtwin_sensors::Value;
use rustc_hash::FxHashMap;

use super::column::{ColumnReader, ColumnWriter, PackError};

const NUMBER: i64 = 0;
const BOOLEAN: i64 = 1;
const TEXT: i64 = 2;

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// Microseconds since 1970.
    pub time: i64,
    pub value: Value,
}

/// Puts rows in order of time. Of several with the same time, the one that came last in `rows` is kept.
pub fn merge(rows: &mut Vec<Row>) {
    rows.sort_by_key(|row| row.time);
    rows.dedup_by(|later, kept| {
        let is_same = later.time == kept.time;
        if is_same {
            std::mem::swap(later, kept);
        }
        is_same
    });
}

pub fn pack_rows(rows: &[Row], series: i64) -> Result<Vec<u8>, PackError> {
    let (mut times, mut kinds, mut numbers, mut codes) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let (mut places, mut lengths, mut texts) = (FxHashMap::<&str, i64>::default(), Vec::new(), String::new());
    for row in rows {
        times.push(row.time);
        match &row.value {
            Value::Number(number) => {
                kinds.push(NUMBER);
                numbers.push(*number);
            }
            Value::Bool(flag) => {
                kinds.push(BOOLEAN);
                codes.push(i64::from(*flag));
            }
            Value::Text(text) => {
                kinds.push(TEXT);
                let next_place = lengths.len() as i64;
                let place = *places.entry(text).or_insert(next_place);
                if place == next_place {
                    lengths.push(text.len() as i64);
                    texts.push_str(text);
                }
                codes.push(place);
            }
        }
    }
    let mut writer = ColumnWriter::default();
    writer.times(&times)?;
    writer.integers(&kinds)?;
    writer.floats(&numbers)?;
    writer.integers(&codes)?;
    writer.integers(&lengths)?;
    writer.run(texts.as_bytes());
    Ok(writer.finish(series))
}

pub fn unpack_rows(bytes: &[u8], series: i64) -> Result<Vec<Row>, PackError> {
    let mut reader = ColumnReader::new(bytes, series)?;
    let (times, kinds) = (reader.integers()?, reader.integers()?);
    let (mut numbers, mut codes) = (reader.floats()?.into_iter(), reader.integers()?.into_iter());
    let (lengths, mut rest) = (reader.integers()?, reader.run()?);
    let mut texts = Vec::<Arc<str>>::new();
    for length in lengths {
        let text = rest.split_off(..length as usize).ok_or(PackError::Malformed)?;
        texts.push(str::from_utf8(text).map_err(|_| PackError::Malformed)?.into());
    }
    let mut rows = Vec::with_capacity(times.len());
    for (time, kind) in times.into_iter().zip(kinds) {
        let value = match kind {
            NUMBER => numbers.next().map(Value::Number),
            BOOLEAN => codes.next().map(|code| Value::Bool(code != 0)),
            _ => codes.next().and_then(|code| texts.get(code as usize)).cloned().map(Value::Text),
        };
        rows.push(Row { time, value: value.ok_or(PackError::Malformed)? });
    }
    Ok(rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_value(random: &mut fastrand::Rng, style: u8) -> Value {
        match style {
            0 => Value::Number(f64::from(random.i32(-5000..5000)) / 100.0),
            1 => Value::Number(f64::from(random.f32())),
            2 => Value::Number([0.0, -0.0, f64::MAX, f64::MIN, 5e-324, 1e15, 0.1 + 0.2][random.usize(..7)]),
            3 => Value::Number([0.0, -0.0][random.usize(..2)]),
            4 => Value::Bool(random.bool()),
            5 => Value::Text(["", "on", "Büro\n\0"][random.usize(..3)].into()),
            _ => {
                let style = random.u8(..6);
                random_value(random, style)
            }
        }
    }

    #[test]
    fn every_time_and_value_comes_back_bit_for_bit() {
        let mut random = fastrand::Rng::with_seed(1);
        for style in 0..7 {
            for (count, step) in [(1, 1), (2, 1 << 56), (50, 1000), (600, 1), (600, 60_000_000)] {
                let (mut time, mut rows) = (-5_000_000, Vec::new());
                for _ in 0..count {
                    time += step * random.i64(1..3);
                    rows.push(Row { time, value: random_value(&mut random, style) });
                }
                let back = unpack_rows(&pack_rows(&rows, 7).unwrap(), 7).unwrap();
                assert_eq!(format!("{back:?}"), format!("{rows:?}"));
            }
        }
    }

    #[test]
    fn readings_that_come_late_by_chance_cost_little_more_than_their_delays() {
        let (mut random, mut rows) = (fastrand::Rng::with_seed(1), Vec::new());
        for minute in 0..4000 {
            // Two bytes of chance.
            rows.push(Row { time: minute * 60_000_000 + i64::from(random.u16(..)), value: Value::Bool(true) });
        }
        let bytes = pack_rows(&rows, 7).unwrap();
        assert_eq!(unpack_rows(&bytes, 7).unwrap(), rows);
        assert!(bytes.len() < 4000 * 21 / 10, "{}", bytes.len());
    }

    #[test]
    fn any_changed_byte_and_another_series_are_noticed() {
        let rows: Vec<Row> = (0..20).map(|time| Row { time, value: Value::Number(time as f64 / 4.0) }).collect();
        let bytes = pack_rows(&rows, 7).unwrap();
        assert!(matches!(unpack_rows(&bytes, 8), Err(PackError::Checksum)));
        for index in 0..bytes.len() {
            let mut changed = bytes.clone();
            changed[index] ^= 1;
            assert!(matches!(unpack_rows(&changed, 7), Err(PackError::Checksum)));
        }
    }
}
