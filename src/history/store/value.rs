//! Values and times as SQLite holds them.

use jiff::Timestamp;
use rusqlite::types::{Assign, FromSql, FromSqlError, FromSqlResult, ValueRef};
use rusqlite::{Row, ToSql};

use crate::sensors::{TimeSource, Value};

const TIME_SOURCES: [(TimeSource, &str); 4] = [
    (TimeSource::Payload, "payload"),
    (TimeSource::Arrival, "arrival"),
    (TimeSource::WrongClock, "wrong-clock"),
    (TimeSource::Retained, "retained"),
];

impl ToSql for Value {
    fn to_sql(&self, target: Assign) -> rusqlite::Result<()> {
        match self {
            Self::Number(number) => number.to_sql(target),
            Self::Bool(flag) => flag.to_sql(target),
            Self::Text(text) => text.to_sql(target),
        }
    }
}

impl FromSql for Value {
    fn column_result(value: ValueRef) -> FromSqlResult<Self> {
        match value {
            ValueRef::Real(number) => Ok(Self::Number(number)),
            ValueRef::Integer(flag) => Ok(Self::Bool(flag != 0)),
            _ => Ok(Self::Text(value.as_str()?.into())),
        }
    }
}

impl ToSql for TimeSource {
    fn to_sql(&self, target: Assign) -> rusqlite::Result<()> {
        TIME_SOURCES.iter().find(|(source, _)| source == self).map(|(_, word)| word).to_sql(target)
    }
}

impl FromSql for TimeSource {
    fn column_result(value: ValueRef) -> FromSqlResult<Self> {
        let text = value.as_str()?;
        TIME_SOURCES.iter().find(|(_, word)| *word == text).map(|(source, _)| *source).ok_or(FromSqlError::InvalidType)
    }
}

pub fn time_at(row: &Row, column: usize) -> rusqlite::Result<Timestamp> {
    let microseconds = row.get(column)?;
    Timestamp::from_microsecond(microseconds)
        .map_err(|_| rusqlite::Error::IntegralValueOutOfRange(column, microseconds))
}
