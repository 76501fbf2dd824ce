//! The state that the writer, the sender and the readers have in common.

use std::path::PathBuf;

use parking_lot::Mutex;

use crate::Status;
use crate::queue::Queue;
use crate::store::{Cursor, Readers};

pub struct Shared {
    pub path: PathBuf,
    pub queue: Queue,
    pub readers: Readers,
    pub outbox: Cursor,
    pub status: Mutex<Status>,
}
