//! The true body of every element, with its openings cut.

mod copies;
mod one_by_one;
mod plain_wall;
mod read;
#[cfg(test)]
mod tests;

pub use one_by_one::cut_one_by_one;
pub use read::{FileBodies, element_bodies, read};
