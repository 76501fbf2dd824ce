//! Sparkplug B: protobuf, in which data can be read only with the aliases and types of an earlier birth.

mod session;
mod topic;
pub mod wire;

pub use session::{Sparkplug, SparkplugEvent};
pub use topic::SparkplugTopic;
