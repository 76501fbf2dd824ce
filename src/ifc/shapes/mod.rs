//! The shapes of products, where ifc-lite alone would give a wrong one or none.
//!
//! `items.rs` decides what is built here. Each file says at its top which fault of the library it works round.

mod axes;
pub mod booleans;
mod breps;
mod curves;
mod items;
mod representations;
mod solids;
mod space;
mod stand_ins;

pub use items::{Flaw, Leaf, Shape, appended};
