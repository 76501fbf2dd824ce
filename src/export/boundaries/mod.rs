//! The faces of all rooms as energy tools want them: each once, without holes, and with its doors and windows inside.

mod fitting;
mod ground;
mod list;
mod plane;
#[cfg(test)]
mod tests;

pub use ground::height as ground_height;
pub use list::{Beyond, Boundaries, Boundary, Facing, floor_area};
pub use plane::Plane;
