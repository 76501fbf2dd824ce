//! Keeps each room's current readings on a retained topic, if `sensors.publish_rooms` is on.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bytes::Bytes;

use crate::live::Live;
use crate::mqtt::Retained;

const POLL: Duration = Duration::from_millis(50);

pub async fn keep(live: Arc<Live>) -> Infallible {
    let all = live.mqtt.topics.all_room_readings();
    // The table's version that was last published, and when.
    let mut published: Option<(u64, Instant)> = None;
    loop {
        tokio::time::sleep(POLL).await;
        let config = live.config.load_full();
        if !config.sensors.publish_rooms {
            if published.take().is_some() {
                live.mqtt.outputs.clear(&all);
            }
            continue;
        }
        let interval = config.sensors.publish_interval.duration().unsigned_abs();
        if !live.in_service().scanned || published.is_some_and(|(_, time)| time.elapsed() < interval) {
            continue;
        }
        let version = live.table.lock().version();
        if published.is_some_and(|(last, _)| last == version) {
            continue;
        }
        let shared = live.clone();
        if let Ok(messages) = tokio::task::spawn_blocking(move || messages(&shared)).await {
            live.mqtt.outputs.retain(all.clone(), messages);
        }
        published = Some((version, Instant::now()));
    }
}

/// The rooms are parts of a message that is empty, and so is never sent. Only the parts that differ are.
fn messages(live: &Live) -> Retained {
    let (_, snapshot) = live.view();
    let part = |((building, room), json)| (live.mqtt.topics.room_readings(building, room), Bytes::from(json));
    Retained::new(Bytes::new(), snapshot.room_messages().into_iter().map(part))
}
