//! Tests that ask a whole dataset.

mod brick;
mod cookbook;
mod differential;
mod envelope;
mod live;
mod model;
mod properties;
mod ways;
