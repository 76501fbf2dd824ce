//! What is kept of an hour of readings. Packed, there is one column for each field, in the order of the fields.

use super::Row;
use super::column::{ColumnReader, ColumnWriter, PackError};

/// In microseconds.
pub const HOUR: i64 = 3_600_000_000;

pub fn seconds(microseconds: i64) -> f64 {
    microseconds as f64 / 1e6
}

/// Readings that follow each other within one hour of UTC. An hour that two blocks share has two summaries.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Summary {
    pub first_time: i64,
    pub last_time: i64,
    pub count: i64,
    /// How many are numbers or booleans. The fields below are of those alone, and are 0 if there are none.
    pub numbers: i64,
    pub sum: f64,
    pub min: f64,
    pub max: f64,
    pub first: f64,
    pub last: f64,
    /// Each value times the seconds until the next reading, added up to `last_time`. A mean weighted by time needs
    /// this, and `last` for the time until the next summary.
    pub value_seconds: f64,
}

impl Summary {
    pub fn of(row: &Row) -> Self {
        let (first_time, last_time) = (row.time, row.time);
        let Some(number) = row.value.as_number() else {
            return Self { first_time, last_time, count: 1, ..Self::default() };
        };
        Self {
            first_time,
            last_time,
            count: 1,
            numbers: 1,
            sum: number,
            min: number,
            max: number,
            first: number,
            last: number,
            value_seconds: 0.0,
        }
    }

    /// Takes in `next` if that comes later in the same hour, and tells whether it did.
    pub fn absorb(&mut self, next: &Self) -> bool {
        if next.first_time <= self.last_time || next.first_time.div_euclid(HOUR) != self.first_time.div_euclid(HOUR) {
            return false;
        }
        self.value_seconds += self.last * seconds(next.first_time - self.last_time) + next.value_seconds;
        if self.numbers == 0 {
            self.min = next.min;
            self.max = next.max;
            self.first = next.first;
        }
        if next.numbers > 0 {
            self.min = self.min.min(next.min);
            self.max = self.max.max(next.max);
            self.last = next.last;
        }
        self.sum += next.sum;
        self.numbers += next.numbers;
        self.count += next.count;
        self.last_time = next.last_time;
        true
    }
}

/// The rows are in order of time.
pub fn summarise(rows: &[Row]) -> Vec<Summary> {
    let mut summaries = Vec::<Summary>::new();
    for row in rows {
        let next = Summary::of(row);
        if !summaries.last_mut().is_some_and(|last| last.absorb(&next)) {
            summaries.push(next);
        }
    }
    summaries
}

pub fn pack_summaries(summaries: &[Summary], series: i64) -> Result<Vec<u8>, PackError> {
    let mut integers: [Vec<i64>; 4] = Default::default();
    let mut floats: [Vec<f64>; 6] = Default::default();
    for &Summary { first_time, last_time, count, numbers, sum, min, max, first, last, value_seconds } in summaries {
        for (column, value) in integers.iter_mut().zip([first_time, last_time, count, numbers]) {
            column.push(value);
        }
        for (column, value) in floats.iter_mut().zip([sum, min, max, first, last, value_seconds]) {
            column.push(value);
        }
    }
    let mut writer = ColumnWriter::default();
    for column in &integers {
        writer.integers(column)?;
    }
    for column in &floats {
        writer.floats(column)?;
    }
    Ok(writer.finish(series))
}

pub fn unpack_summaries(bytes: &[u8], series: i64) -> Result<Vec<Summary>, PackError> {
    let mut reader = ColumnReader::new(bytes, series)?;
    let integers = [reader.integers()?, reader.integers()?, reader.integers()?, reader.integers()?];
    let floats =
        [reader.floats()?, reader.floats()?, reader.floats()?, reader.floats()?, reader.floats()?, reader.floats()?];
    let length = integers[0].len();
    if integers.iter().any(|column| column.len() != length) || floats.iter().any(|column| column.len() != length) {
        return Err(PackError::Malformed);
    }
    let mut summaries = Vec::with_capacity(length);
    for index in 0..length {
        let [first_time, last_time, count, numbers] = integers.each_ref().map(|column| column[index]);
        let [sum, min, max, first, last, value_seconds] = floats.each_ref().map(|column| column[index]);
        summaries.push(Summary { first_time, last_time, count, numbers, sum, min, max, first, last, value_seconds });
    }
    Ok(summaries)
}

#[cfg(test)]
mod tests {
    use roomtwin_sensors::Value;

    use super::*;

    #[test]
    fn each_hour_has_its_figures() {
        let minute = HOUR / 60;
        let rows = [(10, 20.0), (20, 23.0), (50, 21.0), (60, 5.0)]
            .map(|(minutes, value)| Row { time: minutes * minute, value: Value::Number(value) });
        let summaries = summarise(&rows);
        let expected = Summary {
            first_time: 10 * minute,
            last_time: 50 * minute,
            count: 3,
            numbers: 3,
            sum: 64.0,
            min: 20.0,
            max: 23.0,
            first: 20.0,
            last: 21.0,
            value_seconds: 20.0 * 600.0 + 23.0 * 1800.0,
        };
        assert_eq!((summaries.len(), summaries[0]), (2, expected));
        assert_eq!(unpack_summaries(&pack_summaries(&summaries, 1).unwrap(), 1).unwrap(), summaries);
    }
}
