//! What a value means: its quantity, its unit, and how a raw value becomes one of a point.

mod conversion;
mod encoding;
mod invalid;
mod lookalikes;
mod quantity;
mod text;
mod unit;

pub use conversion::{Conversion, Unusable};
pub use encoding::{Encoding, EncodingError};
pub use lookalikes::truer_word;
pub use quantity::{Kind, Quantity};
pub use text::finite_number;
pub use unit::Unit;
