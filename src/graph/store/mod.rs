//! Immutable sets of triples, sorted for every kind of pattern.

mod builder;
mod index;
mod node;

pub use builder::{Builder, tidy};
pub use index::{Id, Index, Spread};
pub use node::{Entry, Key, Node, Owner};
