//! Tests that ask a whole dataset.

mod brick;
mod cookbook;
mod differential;
mod live;
mod model;
mod properties;
