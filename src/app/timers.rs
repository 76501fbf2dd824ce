//! Lets the tests of the running daemon wait less.

use std::sync::LazyLock;
use std::time::Duration;

/// How many times faster the timers run. An optimised build ignores the variable.
static SPEED: LazyLock<u32> = LazyLock::new(|| match std::env::var("ROOMTWIN_TEST_TIMER_SPEED") {
    Ok(text) if cfg!(debug_assertions) => text.parse().unwrap_or(1).max(1),
    _ => 1,
});

/// For a timer that no setting changes, and that a test would else have to sit out.
pub fn scaled(duration: Duration) -> Duration {
    duration / *SPEED
}
