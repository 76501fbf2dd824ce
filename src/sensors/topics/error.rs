//! Why a filter or pattern in the settings is not valid.

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum TopicError {
    #[error("{0:?} is not a topic filter")]
    NoFilter(String),
    #[error("in {0:?}, + and # must each be a whole level, and # the last")]
    MisplacedWildcard(String),
    #[error("{level:?} in {pattern:?} must hold one of {{building}}, {{room}}, {{device}} and {{quantity}}")]
    UnknownPlaceholder { level: String, pattern: String },
    #[error("{0:?} must have either {{room}} or {{device}}, once")]
    NoRoomOrDevice(String),
    #[error("{0:?} has the same placeholder twice")]
    RepeatedPlaceholder(String),
}
