use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use rumqttc::{AsyncClient, Event, MqttOptions, Packet, Publish, PublishOptions, QoS};

/// A client that waits for the broker to confirm each step. It does not reconnect.
pub struct Mqtt {
    client: AsyncClient,
    received: Receiver<Publish>,
}

impl Mqtt {
    pub fn connect(port: u16) -> Self {
        Self::try_connect(port, |_| ()).unwrap()
    }

    pub fn try_connect(port: u16, configure: impl FnOnce(&mut MqttOptions)) -> Result<Self, String> {
        let mut options = MqttOptions::new(format!("test-{}", fastrand::u64(..)), ("127.0.0.1", port));
        options.set_max_packet_size(64 << 20, 64 << 20).set_keep_alive(600);
        configure(&mut options);
        let (client, mut events) = AsyncClient::builder(options).unbounded().build();
        let mut network = events.network_options();
        network.set_connection_timeout(60).set_tcp_nodelay(true);
        events.set_network_options(network);
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        runtime.block_on(events.poll()).map_err(|error| error.to_string())?;
        let (sender, received) = channel();
        std::thread::spawn(move || {
            while let Ok(event) = runtime.block_on(events.poll()) {
                if let Event::Incoming(Packet::Publish(publish)) = event {
                    let _ = sender.send(publish);
                }
            }
        });
        Ok(Self { client, received })
    }

    pub fn publish(&self, topic: &str, payload: impl AsRef<[u8]>) {
        self.publish_all([(topic.to_owned(), payload)]);
    }

    pub fn publish_retained(&self, topic: &str, payload: impl AsRef<[u8]>) {
        let sent = self.client.try_publish_tracked(topic, payload.as_ref(), PublishOptions::at_least_once().retained());
        sent.unwrap().wait_completion().unwrap();
    }

    /// At QoS 0.
    pub fn publish_unconfirmed(&self, topic: &str, payload: impl AsRef<[u8]>) {
        self.client.try_publish(topic, payload.as_ref(), PublishOptions::at_most_once()).unwrap();
    }

    pub fn publish_all(&self, messages: impl IntoIterator<Item = (String, impl AsRef<[u8]>)>) {
        let send = |(topic, payload): (String, _)| {
            self.client
                .try_publish_tracked(topic, AsRef::<[u8]>::as_ref(&payload), PublishOptions::at_least_once())
                .unwrap()
        };
        let notices: Vec<_> = messages.into_iter().map(send).collect();
        notices.into_iter().for_each(|notice| notice.wait_completion().unwrap());
    }

    pub fn subscribe(&self, filter: &str) {
        self.client.try_subscribe_tracked(filter, QoS::AtLeastOnce).unwrap().wait_completion().unwrap();
    }

    /// The next message, as topic and payload.
    #[track_caller]
    pub fn receive(&self) -> (String, String) {
        let message = self.received.recv_timeout(Duration::from_secs(90)).expect("waited in vain for a message");
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        (text(&message.topic), text(&message.payload))
    }

    /// The messages before the next one on a topic, and that one's payload.
    #[track_caller]
    pub fn receive_until(&self, topic: &str) -> (Vec<(String, String)>, String) {
        let mut before = Vec::new();
        loop {
            match self.receive() {
                (found, payload) if found == topic => return (before, payload),
                other => before.push(other),
            }
        }
    }

    /// The JSON of the next message on a topic.
    #[track_caller]
    pub fn receive_json(&self, topic: &str) -> serde_json::Value {
        serde_json::from_str(&self.receive_until(topic).1).unwrap()
    }
}
