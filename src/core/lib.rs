//! What the other crates share: geometry, the model and the twin as plain data, and Brick's classes.

pub mod brick;
pub mod geometry;
pub mod ifc_file;
pub mod model;
pub mod panic;
pub mod part21;
pub mod properties;
pub mod solid_steps;
pub mod statistic;
pub mod twin;
