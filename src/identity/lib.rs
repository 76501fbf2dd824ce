//! Keeps the ids of rooms and devices when a new export gives them other GlobalIds.

mod footprint;
mod keep;
mod known;
mod numbers;
mod rematch;
#[cfg(test)]
mod tests;

pub use keep::keep_ids;
pub use known::Known;
