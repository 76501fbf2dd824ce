//! The state that the writer, the sender, the checker and the readers have in common.

use std::path::PathBuf;

use parking_lot::Mutex;

use crate::checker::Damage;
use crate::queue::Queue;
use crate::store::{Cursor, Readers, Reserve};
use crate::{Clock, Status};

pub struct Shared {
    pub path: PathBuf,
    pub queue: Queue,
    pub readers: Readers,
    /// After `readers`, so that it is closed after their connections.
    pub reserve: Reserve,
    pub outbox: Cursor,
    pub clock: Clock,
    pub damage: Damage,
    pub status: Mutex<Status>,
}
