//! The small tasks that watch over the others.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::ingest::IngestState;
use super::systemd;
use crate::live::Live;

const POLL: Duration = Duration::from_millis(200);
/// A large model or an absent broker is no failure to start, so systemd is told "ready" by then at the latest.
const LONGEST_START: Duration = Duration::from_secs(20);

pub async fn report_to_systemd(live: Arc<Live>) -> Infallible {
    let (began, mut started, mut said) = (Instant::now(), false, String::new());
    loop {
        let waiting_for = live.not_ready();
        if !started && (waiting_for.is_none() || began.elapsed() > LONGEST_START) {
            systemd::ready();
            started = true;
        }
        let status =
            waiting_for.unwrap_or_else(|| format!("serving {} building(s)", live.in_service().assemblies().count()));
        if status != said {
            systemd::status(&status);
            said = status;
        }
        tokio::time::sleep(POLL).await;
    }
}

/// Only while messages are being taken in. The loader is not watched: a share that hangs is no reason to restart.
pub async fn feed_watchdog(ingest_state: Arc<IngestState>) -> Infallible {
    let Some(interval) = systemd::watchdog_interval() else { return std::future::pending().await };
    let mut seen = 0;
    loop {
        let rounds = ingest_state.rounds.load(Ordering::Relaxed);
        // There are no rounds while the last good buildings are being restored.
        if rounds == 0 || std::mem::replace(&mut seen, rounds) != rounds {
            systemd::feed_watchdog();
        }
        tokio::time::sleep(interval).await;
    }
}

/// Keeps the live values moving while the history cannot be written, and asks for what was missed afterwards.
pub async fn bridge_outages(live: Arc<Live>, ingest_state: Arc<IngestState>) -> Infallible {
    let recovery = async || {
        while live.history.status().error.is_some() {
            tokio::time::sleep(POLL).await;
        }
    };
    loop {
        if live.history.status().error.is_some() {
            tokio::select! {
                () = recovery() => {}
                never = live.mqtt.run_standby(|| live.endpoint()) => match never {},
            }
        }
        if ingest_state.needs_redelivery.swap(false, Ordering::AcqRel) {
            live.mqtt.redeliver();
        }
        tokio::time::sleep(POLL).await;
    }
}
