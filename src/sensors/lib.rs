//! MQTT messages to readings of points, and points to their rooms and devices.

mod batch;
mod binding;
pub mod draft;
pub mod line_syntax;
mod list;
mod meaning;
mod only;
mod payload;
mod period;
mod point;
mod reading;
mod room_state;
mod settings;
mod snapshot;
mod table;
mod topics;

pub use batch::{Batch, Change, Record, Saved};
pub use binding::Building;
pub use list::{
    DELIMITERS, FORMULA_STARTS, List, MAX_LINES_ABOVE_HEADER, as_text_cell, clean_cell, csv_reader, read_list,
    unmarked_encoding, without_decimal_zeros,
};
pub use meaning::{Unusable, finite_number};
pub use payload::from_epoch;
pub use period::Period;
pub use point::{BrickPoint, Holder, HolderKind, Point, Rule};
pub use reading::{Reading, TimeSource, Value};
pub use settings::Settings;
pub use snapshot::{PointView, Snapshot};
pub use table::{ClockTrust, Destination, PointTable, is_unit};
pub use topics::{decode_level, encode_level};
