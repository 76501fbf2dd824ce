//! Values and times as SQLite holds them.

use jiff::Timestamp;
use roomtwin_sensors::{TimeSource, Value};
use rusqlite::types::{Assign, FromSql, FromSqlError, FromSqlResult, ValueRef};
use rusqlite::{Row, ToSql};

/// The table `recent` stores the place in this list.
pub const TIME_SOURCES: [(TimeSource, &str); 4] = [
    (TimeSource::Payload, "payload"),
    (TimeSource::Arrival, "arrival"),
    (TimeSource::WrongClock, "wrong-clock"),
    (TimeSource::Retained, "retained"),
];

/// A value or a time source, on its way into or out of the database.
pub struct Stored<T>(pub T);

impl ToSql for Stored<&Value> {
    fn to_sql(&self, target: Assign) -> rusqlite::Result<()> {
        match self.0 {
            Value::Number(number) => number.to_sql(target),
            Value::Bool(flag) => flag.to_sql(target),
            Value::Text(text) => text.to_sql(target),
        }
    }
}

impl FromSql for Stored<Value> {
    fn column_result(value: ValueRef) -> FromSqlResult<Self> {
        Ok(Self(match value {
            ValueRef::Real(number) => Value::Number(number),
            ValueRef::Integer(flag) => Value::Bool(flag != 0),
            _ => Value::Text(value.as_str()?.into()),
        }))
    }
}

impl ToSql for Stored<TimeSource> {
    fn to_sql(&self, target: Assign) -> rusqlite::Result<()> {
        TIME_SOURCES.iter().find(|(source, _)| *source == self.0).map(|(_, word)| word).to_sql(target)
    }
}

impl FromSql for Stored<TimeSource> {
    fn column_result(value: ValueRef) -> FromSqlResult<Self> {
        let text = value.as_str()?;
        for (source, word) in TIME_SOURCES {
            if word == text {
                return Ok(Self(source));
            }
        }
        Err(FromSqlError::InvalidType)
    }
}

pub fn time_at(row: &Row, column: usize) -> rusqlite::Result<Timestamp> {
    let microseconds = row.get(column)?;
    Timestamp::from_microsecond(microseconds)
        .map_err(|_| rusqlite::Error::IntegralValueOutOfRange(column, microseconds))
}

pub fn value_at(row: &Row, column: usize) -> rusqlite::Result<Value> {
    Ok(row.get::<_, Stored<Value>>(column)?.0)
}
