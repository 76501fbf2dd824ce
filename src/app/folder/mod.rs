//! From the files of a folder to a building: finding, reading and putting them together.

mod assembly;
mod bodies;
mod cache;
mod file;
mod format;
mod lists;
mod model_file;
mod packed;
mod query_options;
mod room_list;
mod scan;
mod summary;

pub use assembly::{Assembly, GEOMETRY_STACK_BYTES, Recipe, twin_of};
pub use bodies::Bodies;
pub use cache::Cache;
pub use file::{Content, File, Refusal, contained, read};
pub use format::Format;
pub use lists::apply_lists;
pub use model_file::{Keeping, ModelFile};
pub use packed::Packed;
pub use query_options::{QueryOptions, Severity};
pub use room_list::write_room_list;
pub use scan::{Entry, Kind, Listing, MAIN, Scan, ScanError, Stamp, list, scan};
pub use summary::Summary;
