//! Topic levels, filters and patterns.

mod error;
mod filter;
mod level;
mod pattern;

pub use filter::{Filter, disjoint_cover, filter_matches};
pub use level::{Spelling, decode_level, encode_level, is_reserved_in_topic};
pub use pattern::Pattern;
