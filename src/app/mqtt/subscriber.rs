//! Brings the broker's subscriptions in line with the wanted filters, for as long as one connection lasts.

use std::collections::BTreeSet;
use std::convert::Infallible;

use rumqttc::{AsyncClient, QoS, SubscribeFilter, SubscribeReasonCode};
use tokio::sync::watch;

use super::connection::ConnectionLost;
use super::ledger::{self, Ledger};

/// Hosted brokers take no more filters in one packet.
const FILTERS_PER_PACKET: usize = 8;
/// So many packets are sent before their answers are awaited, which bounds the client's queue.
const PACKETS_PER_ROUND: usize = 32;

/// The filters to subscribe to.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Wanted {
    pub filters: BTreeSet<String>,
    /// False until the point lists are read. Till then, an earlier run's subscriptions stay.
    pub complete: bool,
}

/// Calls `settled` with the wanted filters and the refused ones, each time the broker has answered for all.
pub async fn subscribe_forever(
    client: &AsyncClient,
    qos: QoS,
    mut wanted: watch::Receiver<Wanted>,
    ledger: &Ledger,
    settled: impl Fn(Wanted, &BTreeSet<String>),
) -> Result<Infallible, ConnectionLost> {
    let mut granted = BTreeSet::new();
    loop {
        let now = wanted.borrow_and_update().clone();
        let new: Vec<String> = now.filters.difference(&granted).cloned().collect();
        ledger.update(|entries| ledger::add_all(&mut entries.subscriptions, &new)).await;
        let refused = subscribe(client, &new, qos).await?;
        granted.extend(new.into_iter().filter(|filter| !refused.contains(filter)));
        if now.complete {
            let stale: Vec<String> = ledger.read(|it| it.subscriptions.difference(&now.filters).cloned().collect());
            unsubscribe(client, &stale).await?;
            ledger::remove_all(&mut granted, &stale);
            ledger.update(|entries| ledger::remove_all(&mut entries.subscriptions, &stale)).await;
        }
        settled(now, &refused);
        wanted.changed().await?;
    }
}

/// Returns the filters that the broker refused.
async fn subscribe(client: &AsyncClient, filters: &[String], qos: QoS) -> Result<BTreeSet<String>, ConnectionLost> {
    let mut refused = BTreeSet::new();
    for round in filters.chunks(FILTERS_PER_PACKET * PACKETS_PER_ROUND) {
        let mut notices = Vec::new();
        for packet in round.chunks(FILTERS_PER_PACKET) {
            let requests: Vec<_> = packet.iter().map(|filter| SubscribeFilter::new(filter.clone(), qos)).collect();
            notices.push((packet, client.subscribe_many_tracked(requests).await?));
        }
        for (packet, notice) in notices {
            for (filter, code) in packet.iter().zip(notice.wait_async().await?.return_codes) {
                if code == SubscribeReasonCode::Failure {
                    refused.insert(filter.clone());
                }
            }
        }
    }
    Ok(refused)
}

async fn unsubscribe(client: &AsyncClient, filters: &[String]) -> Result<(), ConnectionLost> {
    for packet in filters.chunks(FILTERS_PER_PACKET) {
        client.unsubscribe_many_tracked(packet.to_vec()).await?.wait_completion_async().await?;
    }
    Ok(())
}
