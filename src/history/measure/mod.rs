//! Statistics over any periods, from the readings and from the summaries that stand for them.

mod meter;
mod tally;
mod timeline;

pub use timeline::{last_until, measure};
