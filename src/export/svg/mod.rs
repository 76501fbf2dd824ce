//! Floor plans as SVG.

mod drawing;
mod markup;
mod outline;
mod plan;

pub use drawing::write;
