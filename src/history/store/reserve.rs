//! Takes the disk space that a commit will need in the database file, before the commit.
//!
//! SQLite commits to its log, and lets the file grow only later. If the disk has filled by then, the log can never be
//! emptied, and nothing can be deleted to make room.

use std::fs::File;
use std::io;
use std::path::Path;

use parking_lot::Mutex;
use rustix::fs::{FallocateFlags, fallocate};
use rustix::io::Errno;

/// Closing any descriptor of a file drops all of the process's locks on it, SQLite's too. So this one stays open for
/// as long as any connection may be.
#[derive(Default)]
pub struct Reserve {
    file: Mutex<Option<File>>,
}

impl Reserve {
    pub fn make_room(&self, path: &Path, bytes: u64) -> io::Result<()> {
        let mut slot = self.file.lock();
        let file = match &mut *slot {
            Some(file) => file,
            None => slot.insert(File::options().write(true).open(path)?),
        };
        let length = file.metadata()?.len();
        if bytes <= length {
            return Ok(());
        }
        match fallocate(&*file, FallocateFlags::KEEP_SIZE, length, bytes - length) {
            Err(full @ (Errno::NOSPC | Errno::DQUOT)) => Err(full.into()),
            // Some file systems cannot reserve, and a real fault will fail the commit.
            _ => Ok(()),
        }
    }

    /// For when the file is replaced, and no connection is open.
    pub fn close(&self) {
        *self.file.lock() = None;
    }
}
