//! Tests that ask a whole dataset.

mod cookbook;
mod differential;
mod live;
mod model;
