//! The SQLite database: one file for each of its tables' jobs.

mod blocks;
mod check;
mod facts;
mod file;
mod format1;
mod outbox;
mod prune;
mod read;
mod recent;
mod rescue;
mod reserve;
mod scan;
mod series;
mod summaries;
mod tail;
mod transaction;
mod upkeep;
mod value;

pub use blocks::{Precedence, add_rows};
pub use check::find_damage;
pub use facts::losses;
pub use file::{FILE_NAME, Journal, backup, commit, open_for_reading, open_for_writing};
pub use outbox::{Cursor, newest_line, next_lines};
pub use prune::Limits;
pub use read::{Readers, Start, read_start};
pub use rescue::{finish_swap, rescue, swap};
pub use reserve::Reserve;
pub use scan::{Piece, Wanted, scan};
pub use series::{all_points, find_or_make};
pub use summaries::summaries_in;
pub use transaction::{Outcome, Store};
pub use upkeep::Pace;
