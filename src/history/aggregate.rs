//! One value for each step of a range.

use std::str::FromStr;

use jiff::Timestamp;
use roomtwin_sensors::{Period, Value};
use serde::de::IntoDeserializer;
use serde::{Deserialize, Serialize};

use crate::packed::{HOUR, Row, Summary};

pub const MAX_STEPS: usize = 100_000;

/// A reading, or the aggregate of the step that begins at `time`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Entry {
    pub time: Timestamp,
    pub value: Value,
}

/// In arithmetic true is 1 and false is 0, and text is left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Aggregate {
    #[default]
    #[serde(alias = "avg")]
    Mean,
    Min,
    Max,
    Sum,
    Count,
    First,
    Last,
}

impl FromStr for Aggregate {
    type Err = serde::de::value::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::deserialize(text.into_deserializer())
    }
}

/// Takes readings and summaries in any order, and quickest in order of time.
pub struct Steps {
    aggregate: Aggregate,
    /// The length of a step in microseconds. With none, all is one step that begins at `origin`.
    every: Option<i64>,
    origin: Timestamp,
    steps: Vec<Step>,
}

struct Step {
    start: i64,
    count: i64,
    /// The sum so far, for a mean.
    value: Value,
    /// The time of `value`, for the first and the last.
    time: i64,
}

impl Steps {
    pub fn new(aggregate: Aggregate, every: Option<Period>, origin: Timestamp) -> Self {
        Self { aggregate, every: every.map(Period::microseconds), origin, steps: Vec::new() }
    }

    /// Whether each hour lies within one step.
    pub fn takes_summaries(&self) -> bool {
        self.every.is_none_or(|every| every % HOUR == 0)
    }

    pub fn add_row(&mut self, Row { time, value }: Row) {
        match (self.aggregate, value.as_number()) {
            (Aggregate::First | Aggregate::Last | Aggregate::Count, _) => self.add(time, 1, value),
            (_, Some(number)) => self.add(time, 1, Value::Number(number)),
            (_, None) => {}
        }
    }

    pub fn add_summary(&mut self, summary: &Summary) {
        let count = if self.aggregate == Aggregate::Count { summary.count } else { summary.numbers };
        let (time, number) = match self.aggregate {
            Aggregate::Mean | Aggregate::Sum | Aggregate::Count => (summary.first_time, summary.sum),
            Aggregate::Min => (summary.first_time, summary.min),
            Aggregate::Max => (summary.first_time, summary.max),
            Aggregate::First => (summary.first_time, summary.first),
            Aggregate::Last => (summary.last_time, summary.last),
        };
        if count > 0 {
            self.add(time, count, Value::Number(number));
        }
    }

    fn add(&mut self, time: i64, count: i64, value: Value) {
        let start = self.every.map_or(i64::MIN, |every| time - time.rem_euclid(every));
        let place = match self.steps.last() {
            Some(last) if last.start == start => Ok(self.steps.len() - 1),
            _ => self.steps.binary_search_by_key(&start, |step| step.start),
        };
        let step = match place {
            Ok(index) => &mut self.steps[index],
            Err(index) => return self.steps.insert(index, Step { start, count, value, time }),
        };
        step.count += count;
        match (self.aggregate, &mut step.value, value) {
            (Aggregate::First, first, value) if time < step.time => (*first, step.time) = (value, time),
            (Aggregate::Last, last, value) if time > step.time => (*last, step.time) = (value, time),
            (Aggregate::Min, Value::Number(least), Value::Number(number)) => *least = least.min(number),
            (Aggregate::Max, Value::Number(most), Value::Number(number)) => *most = most.max(number),
            (Aggregate::Mean | Aggregate::Sum, Value::Number(sum), Value::Number(number)) => *sum += number,
            _ => {}
        }
    }

    pub fn is_overfull(&self) -> bool {
        self.steps.len() > MAX_STEPS
    }

    pub fn into_entries(self) -> Vec<Entry> {
        let mut entries = Vec::with_capacity(self.steps.len());
        for step in self.steps {
            let value = match (self.aggregate, step.value) {
                (Aggregate::Count, _) => Value::Number(step.count as f64),
                (Aggregate::Mean, Value::Number(sum)) => Value::Number(sum / step.count as f64),
                (_, value) => value,
            };
            entries.push(Entry { time: Timestamp::from_microsecond(step.start).unwrap_or(self.origin), value });
        }
        entries
    }
}
