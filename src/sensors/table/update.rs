//! Gives a reading its time, and decides whether it replaces a point's last one.

use jiff::{SignedDuration, Timestamp};

use crate::snapshot::State;
use crate::{Reading, TimeSource, Value};

/// How far ahead a sender's clock may be. It is also the longest that such a clock can hold a point still.
const CLOCK_TOLERANCE: SignedDuration = SignedDuration::from_secs(60);
/// The start of 2001. A clock that was never set begins in 1970 or in 2000.
const EARLIEST_SECOND: i64 = 978_307_200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Newest,
    /// The last reading once more.
    Repeated,
    Late,
    /// A retained value that tells nothing new.
    Ignored,
}

/// What a message says of a value's age.
pub struct Sent {
    pub time: Option<Timestamp>,
    pub retained: bool,
}

/// `now` is in whole microseconds. `latest_now` is later if our own clock may be behind.
pub fn stamp(value: Value, sent: Sent, (now, latest_now): (Timestamp, Timestamp), last: Option<&Reading>) -> Reading {
    let Sent { time: sent, retained } = sent;
    if let Some(time) = sent
        && time.as_second() >= EARLIEST_SECOND
        && !is_ahead(time, latest_now)
    {
        return Reading { value, time, time_source: TimeSource::Payload };
    }
    let time_source = match sent {
        _ if retained => TimeSource::Retained,
        Some(_) => TimeSource::WrongClock,
        None => TimeSource::Arrival,
    };
    // The history has one reading for each time, so those that arrive together are set a microsecond apart.
    if let Some(last) = last
        && last.time >= now
        && last.time.duration_since(now).as_secs() == 0
    // While our clock is behind, a sender's own time is ahead of it without being of the same burst.
        && (latest_now == now || last.time_source != TimeSource::Payload)
        && let Ok(time) = Timestamp::from_microsecond(last.time.as_microsecond() + 1)
    {
        return Reading { value, time, time_source };
    }
    Reading { value, time: now, time_source }
}

pub fn is_ahead(time: Timestamp, now: Timestamp) -> bool {
    time.duration_since(now) > CLOCK_TOLERANCE
}

pub fn order(state: &State, new: &Reading, (now, latest_now): (Timestamp, Timestamp)) -> Order {
    let Some(last) = &state.reading else { return Order::Newest };
    match (new.time_source, last.time_source) {
        (TimeSource::Retained, _) if new.value == last.value => Order::Ignored,
        (TimeSource::Retained, TimeSource::Retained) => Order::Newest,
        // It may be older than the last reading, and is the better bet only once that one is stale.
        (TimeSource::Retained, _) if !state.is_stale(now) => Order::Ignored,
        // A clock that was just set may be a little behind ours.
        (TimeSource::Payload, TimeSource::WrongClock) if last.time.duration_since(new.time) <= CLOCK_TOLERANCE => {
            Order::Newest
        }
        (TimeSource::Payload, TimeSource::Payload | TimeSource::Arrival | TimeSource::WrongClock) => {
            // While we do not know the time at all, two times of the sender's are still compared.
            let is_comparable = latest_now == Timestamp::MAX && last.time_source == TimeSource::Payload;
            let has_our_clock_gone_back = is_ahead(last.time, now) && !is_comparable;
            if new.time < last.time && !has_our_clock_gone_back {
                Order::Late
            } else if new.time == last.time && new.value == last.value {
                Order::Repeated
            } else {
                Order::Newest
            }
        }
        _ => Order::Newest,
    }
}
