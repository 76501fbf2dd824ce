//! What the keys of gateways' JSON mean. Letter case and separators do not matter.

/// Longer keys are none of ours.
const MAX_KEY_BYTES: usize = 32;

/// Of several keys of one kind, the one with the least number counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Field {
    Value(u8),
    /// `val` and `v`, which are a value only where all else is known. `v` may as well be a voltage or a version.
    ShortValue,
    Time(u8),
    /// `t`, which is a time only beside a value.
    ShortTime,
    Unit(u8),
    /// Such as `temperature_unit`.
    UnitOf,
    /// Numbered from the widest to the narrowest.
    Name(u8),
    /// `id`, `key` and `label`, which may be those of the message.
    Id,
    Mark(Mark),
    /// Neither a value nor about one.
    Aside,
    Other,
}

/// The ways of saying that a value is bad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Quality,
    StatusCode,
    Status,
    StatusFlags,
    Reliability,
    Error,
    BadIfTrue,
    BadIfFalse,
}

impl Field {
    pub fn of(key: &str) -> Self {
        // On the stack, since this runs for each key of each message.
        let (mut folded, mut length) = ([0; MAX_KEY_BYTES], 0);
        for byte in key.bytes().filter(|byte| !matches!(byte, b'_' | b'-' | b' ')) {
            let Some(place) = folded.get_mut(length) else { return Self::Other };
            (*place, length) = (byte.to_ascii_lowercase(), length + 1);
        }
        match &folded[..length] {
            b"value" => Self::Value(0),
            b"presentvalue" => Self::Value(1),
            b"curval" => Self::Value(2),
            b"val" | b"v" => Self::ShortValue,
            b"time" => Self::Time(0),
            b"timestamp" => Self::Time(1),
            b"ts" => Self::Time(2),
            b"datetime" => Self::Time(3),
            b"lastseen" => Self::Time(4),
            b"acquiredat" | b"sourcetimestamp" => Self::Time(5),
            b"t" => Self::ShortTime,
            b"unit" => Self::Unit(0),
            b"units" | b"unitcode" | b"unitscode" => Self::Unit(1),
            b"unitofmeasurement" | b"unitofmeasure" | b"uom" | b"unitsymbol" | b"unitname" | b"unittext" => {
                Self::Unit(2)
            }
            b"engunit" | b"engunits" | b"engineeringunit" | b"engineeringunits" | b"eu" | b"egu" => Self::Unit(3),
            b"einheit" | b"valueunit" | b"valueunits" | b"measurementunit" | b"dptunit" => Self::Unit(4),
            b"device" | b"deviceid" | b"devicename" | b"deviceinstance" | b"node" => Self::Name(0),
            b"objecttype" => Self::Name(1),
            b"objectinstance" | b"instance" | b"objectid" | b"objectidentifier" | b"nodeid" => Self::Name(2),
            b"address" | b"register" | b"groupaddress" | b"ga" | b"destination" => Self::Name(2),
            b"tagid" | b"pointid" | b"sensorid" => Self::Name(2),
            b"name" | b"objectname" | b"tag" | b"tagname" | b"point" | b"pointname" | b"datapoint" => Self::Name(3),
            b"sensor" | b"displayname" | b"browsename" | b"metric" | b"variable" => Self::Name(3),
            b"id" | b"key" | b"label" => Self::Id,
            b"quality" | b"q" | b"qualitycode" | b"qc" | b"opcquality" => Self::Mark(Mark::Quality),
            b"statuscode" => Self::Mark(Mark::StatusCode),
            b"status" | b"curstatus" | b"eventstate" => Self::Mark(Mark::Status),
            b"statusflags" | b"flags" => Self::Mark(Mark::StatusFlags),
            b"reliability" => Self::Mark(Mark::Reliability),
            b"error" | b"err" | b"errorcode" | b"curerr" => Self::Mark(Mark::Error),
            b"fault" | b"outofservice" | b"stale" | b"invalid" | b"down" => Self::Mark(Mark::BadIfTrue),
            b"valid" | b"isvalid" | b"good" | b"ok" | b"online" | b"success" => Self::Mark(Mark::BadIfFalse),
            b"lc" | b"ack" | b"seq" | b"type" | b"datatype" | b"dpt" | b"expire" | b"priority" => Self::Aside,
            b"rssi" | b"snr" | b"linkquality" | b"uptime" | b"version" | b"heartbeat" | b"errors" => Self::Aside,
            key if key.ends_with(b"unit") || key.ends_with(b"units") => Self::UnitOf,
            _ => Self::Other,
        }
    }
}

/// Whether a key tells of the message or its sender, and so is not the value that the message is sent for.
pub fn is_about_the_message(key: &str) -> bool {
    !matches!(Field::of(key), Field::Other | Field::Value(_) | Field::ShortValue | Field::ShortTime)
        || key.to_lowercase().contains("batt")
}
