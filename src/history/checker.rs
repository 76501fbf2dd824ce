//! The thread that looks through the file for damage, at each start and then once a week.

use std::time::Duration;

use parking_lot::{Condvar, Mutex};
use rusqlite::InterruptHandle;

use crate::error::{HistoryError, Result};
use crate::shared::Shared;
use crate::store::{find_damage, open_for_reading};

const INTERVAL: Duration = Duration::from_secs(7 * 24 * 3600);

/// Passes word of damage to the writer, which alone can mend it.
#[derive(Default)]
pub struct Damage {
    state: Mutex<State>,
    closed: Condvar,
}

#[derive(Default)]
struct State {
    found: Option<String>,
    running_check: Option<InterruptHandle>,
    is_closed: bool,
}

impl Damage {
    /// Notes the error if it is one of damage.
    pub fn note(&self, error: &HistoryError) {
        if error.is_damage() {
            self.state.lock().found.get_or_insert_with(|| error.to_string());
        }
    }

    pub fn found(&self) -> Option<String> {
        self.state.lock().found.clone()
    }

    /// For when the file is replaced: what a running check finds is then of no use.
    pub fn forget(&self) {
        let mut state = self.state.lock();
        state.found = None;
        if let Some(check) = state.running_check.take() {
            check.interrupt();
        }
    }

    pub fn close(&self) {
        self.state.lock().is_closed = true;
        self.closed.notify_all();
        if let Some(check) = self.state.lock().running_check.take() {
            check.interrupt();
        }
    }
}

pub fn run(shared: &Shared) {
    loop {
        let result = check(shared);
        let mut state = shared.damage.state.lock();
        if state.running_check.take().is_some()
            && let Err(error) = result
            && error.is_damage()
        {
            state.found.get_or_insert(error.to_string());
        }
        shared.damage.closed.wait_while_for(&mut state, |state| !state.is_closed, INTERVAL);
        if state.is_closed {
            return;
        }
    }
}

fn check(shared: &Shared) -> Result<()> {
    let connection = open_for_reading(&shared.path)?;
    let mut state = shared.damage.state.lock();
    if state.is_closed {
        return Ok(());
    }
    state.running_check = Some(connection.get_interrupt_handle());
    drop(state);
    find_damage(&connection, &|| shared.damage.state.lock().running_check.is_some())
}
