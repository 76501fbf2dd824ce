//! Copies all that can be read of a damaged database into a new one, which then takes its place.

mod copy;
mod swap;
mod walk;

pub use copy::rescue;
pub use swap::{finish_swap, swap};
