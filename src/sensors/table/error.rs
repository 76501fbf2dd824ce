//! Why a message, or one value in it, is refused.

use crate::meaning::Unusable;
use crate::payload::PayloadError;

#[derive(Debug, thiserror::Error)]
pub enum MessageError {
    #[error("the topic is longer than {0} bytes")]
    LongTopic(usize),
    #[error("the payload is too large: {size} bytes, where sensors.max_payload_bytes is {limit}")]
    LargePayload { size: usize, limit: usize },
    #[error(transparent)]
    Payload(#[from] PayloadError),
    #[error("the message holds no value")]
    NoValue,
    #[error(transparent)]
    Value(Unusable),
    #[error("{key}: {cause}")]
    ValueAtKey { key: String, cause: Unusable },
    #[error("the topic is neither {0}<id> nor {0}<id>/<quantity>; write a / in an id as %2F")]
    UnknownOwnTopic(String),
    #[error("a single value needs its quantity as the last level of the topic")]
    NoQuantity,
    #[error("no value of the message is one that a sensor on this topic reads; it has {paths}")]
    NoValueRead { paths: String },
    #[error("both /{0} and /{1} fit the sensor: give one of them as its path in a point list")]
    TwoValuesFit(String, String),
    #[error("more sensors are announced than sensors.max_points allows")]
    TooManyAnnounced,
    #[error("no more than {0} points are discovered on one topic")]
    TooManyOnTopic(usize),
    #[error("there are already {0} points, which is sensors.max_points")]
    TooManyPoints(usize),
    #[error("there are already {0} unbound points, which is half of sensors.max_points")]
    TooManyUnbound(usize),
}
