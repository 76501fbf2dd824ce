//! The table of all points and their last readings.
//!
//! Points come from *declared* sensors, which the buildings' files list, and from *discovered* ones, which
//! messages have shown. Whenever buildings or settings change, all points are built anew from those two.
//! In between, a reading costs a look-up of its topic and one of its key.

mod announcements;
mod claim;
mod clock;
mod declare;
mod deliver;
mod destination;
mod devices;
mod discover;
mod error;
mod feed;
mod ingest;
mod point_table;
mod rebuild;
mod refusals;
mod registry;
mod route;
mod saved_bindings;
mod source_guard;
mod stated_units;
mod subscriptions;
#[cfg(test)]
mod tests;
mod unbound_topics;
mod unmatched;
mod update;

pub use clock::ClockTrust;
pub use destination::{Destination, is_unit};
pub use point_table::PointTable;
