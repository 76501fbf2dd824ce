//! Floor plans as SVG.

mod drawing;
mod label;
mod markup;
mod outline;
mod plan;
mod steps;

pub use drawing::write;
pub use markup::Escaped;
pub use steps::write_steps;
