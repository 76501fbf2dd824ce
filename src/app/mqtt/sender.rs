//! A plain publisher, which stands in for sensors.

use std::convert::Infallible;
use std::time::Duration;

use rumqttc::{AsyncClient, PublishOptions};

use super::connection::{ConnectionLost, connect};
use crate::config::Endpoint;

/// Publishes what `messages` gives at each interval, and reconnects when it must.
pub async fn send_forever(
    endpoint: Endpoint,
    client_id: String,
    interval: Duration,
    mut messages: impl FnMut() -> Vec<(String, String)>,
) -> Infallible {
    loop {
        if let Ok((client, mut events)) = connect(endpoint.options(client_id.clone())).await {
            tokio::select! {
                () = async { while events.poll().await.is_ok() {} } => {}
                _ = send_rounds(&client, interval, &mut messages) => {}
            }
        }
        tokio::time::sleep(interval).await;
    }
}

async fn send_rounds(
    client: &AsyncClient,
    interval: Duration,
    messages: &mut impl FnMut() -> Vec<(String, String)>,
) -> Result<Infallible, ConnectionLost> {
    loop {
        for (topic, payload) in messages() {
            client
                .publish_tracked(topic, payload, PublishOptions::at_most_once())
                .await?
                .wait_completion_async()
                .await?;
        }
        tokio::time::sleep(interval).await;
    }
}
