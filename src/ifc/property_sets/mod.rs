//! All properties, materials and classifications of a file. They are read in a pass of their own, when a graph is made.

mod associations;
mod read;
#[cfg(test)]
mod tests;
mod units;
mod values;

pub use read::read;
