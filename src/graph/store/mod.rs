//! Immutable sets of triples, sorted for every kind of pattern.

mod builder;
mod entry;
mod index;
mod node;
mod sorted;
mod terms;

pub use builder::{Builder, tidy};
pub use entry::Entry;
pub use index::{Id, Index, Spread};
pub use node::{Key, Node, Owner};
pub use sorted::Run;
