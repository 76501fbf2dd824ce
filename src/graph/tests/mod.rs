//! Tests that ask a whole dataset.

mod differential;
mod live;
mod model;
