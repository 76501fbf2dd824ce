//! From the files of a folder to a building: finding, reading and putting them together.

mod assembly;
mod file;
mod format;
mod query_options;
mod room_list;
mod scan;

pub use assembly::{Assembly, Bodies, GEOMETRY_STACK_BYTES, apply_lists, bodies_of, twin_of};
pub use file::{Content, File, Refusal, contained, read};
pub use format::Format;
pub use query_options::{QueryOptions, Severity};
pub use room_list::write_room_list;
pub use scan::{Entry, Kind, Listing, MAIN, Scan, ScanError, Stamp, list, scan};
