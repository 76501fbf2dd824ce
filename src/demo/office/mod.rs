//! The sample office: its size, its floor plan, and the elements built on that plan.

mod catalogue;
mod fittings;
mod plan;
mod size;
mod structure;

pub use plan::{RoomPlan, Use};
pub use size::Office;
