//! A plain subscriber, which hears what is on a broker for a while.

use std::time::Duration;

use rumqttc::{Event, Packet, QoS, SubscribeReasonCode};

use super::connection::{ConnectionLost, connect};
use crate::config::Endpoint;

#[derive(Debug, thiserror::Error)]
#[error("cannot listen to {url}: {cause}")]
pub struct ListenError {
    url: String,
    cause: ConnectionLost,
}

/// Calls `hear` with the topic and payload of each message, retained ones too.
pub async fn listen(
    endpoint: &Endpoint,
    filters: &[String],
    duration: Duration,
    mut hear: impl FnMut(&str, &[u8]),
) -> Result<(), ListenError> {
    let listen = async {
        let (client, mut events) = connect(endpoint.options(format!("draft-{:016x}", fastrand::u64(..)))).await?;
        for filter in filters {
            client.try_subscribe(filter.as_str(), QoS::AtMostOnce)?;
        }
        let began = tokio::time::Instant::now();
        while let Some(left) = duration.checked_sub(began.elapsed()) {
            let Ok(event) = tokio::time::timeout(left, events.poll()).await else { break };
            match event? {
                Event::Incoming(Packet::Publish(it)) => hear(&String::from_utf8_lossy(&it.topic), &it.payload),
                Event::Incoming(Packet::SubAck(answer))
                    if answer.return_codes.contains(&SubscribeReasonCode::Failure) =>
                {
                    return Err("it refuses the subscription".into());
                }
                _ => {}
            }
        }
        Ok::<(), ConnectionLost>(())
    };
    listen.await.map_err(|cause| ListenError { url: endpoint.url.to_string(), cause })
}
