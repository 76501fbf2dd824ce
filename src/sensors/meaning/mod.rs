//! What a value means: its quantity, its unit, and how a raw value becomes one of a point.

mod conversion;
mod quantity;
mod text;
mod unit;

pub use conversion::{Conversion, Unusable};
pub use quantity::Quantity;
pub use unit::Unit;
