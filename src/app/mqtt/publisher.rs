//! Brings the broker's retained messages in line with the outputs, for as long as one connection lasts.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::sync::Arc;

use bytes::Bytes;
use rumqttc::{AsyncClient, PublishOptions};

use super::connection::{ConnectionLost, MAX_OUTGOING_BYTES};
use super::ledger::{self, Ledger};
use super::outputs::{Outputs, Retained};

type Held = BTreeMap<String, Arc<Retained>>;
/// So many messages are sent before their confirmations are awaited, which bounds the client's queue.
const MESSAGES_PER_ROUND: usize = 256;
/// More than a packet takes besides its topic and payload.
const HEADER_BYTES: usize = 16;
/// A topic that is too long to send is too long for the log as well.
const LOGGED_TOPIC_LETTERS: usize = 200;

/// Starts by sending everything, since a broker may have lost its messages or restored older ones.
pub async fn publish_forever(
    client: &AsyncClient,
    outputs: &Outputs,
    ledger: &Ledger,
) -> Result<Infallible, ConnectionLost> {
    let mut sent = Held::new();
    let mut has_cleared_old = false;
    loop {
        let wanted = outputs.take();
        let mut messages = Vec::new();
        if wanted.complete && !has_cleared_old {
            has_cleared_old = true;
            for topic in ledger.read(|entries| left_over(&entries.retained, &wanted.retained)) {
                messages.push((topic, Bytes::new()));
            }
        }
        messages.append(&mut differences(&sent, &wanted.retained));
        let (mut set, mut cleared) = (Vec::new(), Vec::new());
        for (topic, payload) in &messages {
            if payload.is_empty() {
                cleared.push(topic);
            } else {
                set.push(topic);
            }
        }
        ledger.update(|entries| ledger::add_all(&mut entries.retained, set)).await;
        send(client, &messages, PublishOptions::at_least_once().retained()).await?;
        ledger.update(|entries| ledger::remove_all(&mut entries.retained, cleared)).await;
        for (topic, payload, options) in wanted.events {
            send(client, &[(topic, payload)], options).await?;
        }
        // The wait may last for months.
        drop(messages);
        sent = wanted.retained;
        outputs.changed.notified().await;
    }
}

/// The messages that turn one state into another, in the order to send them. An empty payload clears a topic.
fn differences(sent: &Held, wanted: &Held) -> Vec<(String, Bytes)> {
    let absent = Arc::new(Retained::default());
    let mut messages = Vec::new();
    for topic in sent.keys().chain(wanted.keys()).collect::<BTreeSet<_>>() {
        let (old, new) = (sent.get(topic).unwrap_or(&absent), wanted.get(topic).unwrap_or(&absent));
        if Arc::ptr_eq(old, new) {
            continue;
        }
        let (old_parts, new_parts) = (old.parts.get(), new.parts.get());
        for (part, payload) in new_parts.iter() {
            if old_parts.get(part) != Some(payload) {
                messages.push((part.clone(), Bytes::copy_from_slice(payload)));
            }
        }
        for part in old_parts.keys() {
            if !new_parts.contains_key(part) {
                messages.push((part.clone(), Bytes::new()));
            }
        }
        if old.payload != new.payload {
            messages.push((topic.clone(), new.payload.clone()));
        }
    }
    messages
}

fn left_over(on_broker: &BTreeSet<String>, wanted: &Held) -> Vec<String> {
    let parts: Vec<_> = wanted.values().map(|held| held.parts.get()).collect();
    let is_wanted = |topic| wanted.contains_key(topic) || parts.iter().any(|parts| parts.contains_key(topic));
    on_broker.iter().filter(|topic| !is_wanted(*topic)).cloned().collect()
}

/// Returns when the broker has confirmed them all.
async fn send(
    client: &AsyncClient,
    messages: &[(String, Bytes)],
    options: PublishOptions,
) -> Result<(), ConnectionLost> {
    for group in messages.chunks(MESSAGES_PER_ROUND) {
        let mut notices = Vec::new();
        for (topic, payload) in group {
            if topic.len() > usize::from(u16::MAX) || topic.len() + payload.len() + HEADER_BYTES > MAX_OUTGOING_BYTES {
                let bytes = payload.len();
                tracing::warn!(
                    "not publishing {bytes} bytes on {topic:.LOGGED_TOPIC_LETTERS$}: the message is too large"
                );
                continue;
            }
            notices.push(client.publish_tracked(topic, payload.clone(), options).await?);
        }
        for notice in notices {
            notice.wait_completion_async().await?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn held(list: &'static str, parts: &[(&str, &'static str)]) -> Held {
        let parts = parts.iter().map(|(topic, payload)| (topic.to_string(), Bytes::from(*payload)));
        Held::from([("b".into(), Arc::new(Retained::new(list.into(), parts)))])
    }

    fn check(sent: &Held, wanted: &Held, expected: &[&str]) {
        let shown = |(topic, payload): (String, Bytes)| format!("{topic}={}", String::from_utf8_lossy(&payload));
        assert_eq!(differences(sent, wanted).into_iter().map(shown).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn only_changes_are_sent_and_the_list_comes_last() {
        let old = held("1", &[("b/x", "x"), ("b/y", "y"), ("b/z", "z")]);
        check(&old, &held("2", &[("b/x", "x"), ("b/z", "Z")]), &["b/z=Z", "b/y=", "b=2"]);
        check(&old, &held("1", &[("b/x", "x"), ("b/y", "y"), ("b/z", "z")]), &[]);
        check(&old, &Held::new(), &["b/x=", "b/y=", "b/z=", "b="]);
    }
}
