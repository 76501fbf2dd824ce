//! Joins prisms into one closed solid.

mod faces;
mod prism;
mod rings;
mod sew;

pub use prism::Prism;
pub use rings::{rings_of, uncancelled};
pub use sew::sew;
