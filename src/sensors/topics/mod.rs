//! Topic levels, filters and patterns.

mod filter;
mod level;
mod pattern;

pub use filter::{Filter, disjoint_cover};
pub use level::{Spelling, decode_level, encode_level};
pub use pattern::{Captures, Pattern};
