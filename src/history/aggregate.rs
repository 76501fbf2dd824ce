//! One value for each step of a range.

use std::str::FromStr;

use jiff::Timestamp;
use roomtwin_sensors::Value;
use serde::de::IntoDeserializer;
use serde::{Deserialize, Serialize};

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

/// Takes readings in order of time.
pub struct Steps {
    aggregate: Aggregate,
    steps: Vec<Step>,
}

struct Step {
    start: Timestamp,
    count: u64,
    /// The sum so far, for a mean.
    value: Value,
}

impl Steps {
    pub fn new(aggregate: Aggregate) -> Self {
        Self { aggregate, steps: Vec::new() }
    }

    pub fn add(&mut self, start: Timestamp, value: Value) {
        let value = match (self.aggregate, value.as_number()) {
            (Aggregate::First | Aggregate::Last | Aggregate::Count, _) => value,
            (_, Some(number)) => Value::Number(number),
            (_, None) => return,
        };
        let Some(step) = self.steps.last_mut().filter(|step| step.start == start) else {
            return self.steps.push(Step { start, count: 1, value });
        };
        step.count += 1;
        match (self.aggregate, &mut step.value, value) {
            (Aggregate::Last, last, value) => *last = value,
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
        let value = |step: Step| match (self.aggregate, step.value) {
            (Aggregate::Count, _) => Value::Number(step.count as f64),
            (Aggregate::Mean, Value::Number(sum)) => Value::Number(sum / step.count as f64),
            (_, value) => value,
        };
        self.steps.into_iter().map(|step| Entry { time: step.start, value: value(step) }).collect()
    }
}
