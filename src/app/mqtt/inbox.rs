//! The queue from the connection to the thread that reads messages. When it is full the connection waits.

use std::time::Duration;

use parking_lot::{Condvar, Mutex};
use rumqttc::{AsyncClient, ManualAck, Publish};
use tokio::sync::Notify;

const CAPACITY_BYTES: usize = 4 << 20;
/// A broker sends its retained messages with no pause as long as this.
const QUIET_TIME: Duration = Duration::from_millis(100);

pub struct Message {
    publish: Publish,
    /// A message of QoS 1 has one.
    pub receipt: Option<Receipt>,
    /// It came over the standby connection: show it, but store only the copy that the broker keeps for later.
    pub preview: bool,
}

impl Message {
    pub(super) fn new(publish: Publish, client: &AsyncClient, preview: bool) -> Self {
        let receipt = client.prepare_ack(&publish).map(|ack| Receipt { client: client.clone(), ack });
        Self { publish, receipt, preview }
    }

    pub fn topic(&self) -> &str {
        // The client has checked the encoding.
        str::from_utf8(&self.publish.topic).unwrap_or_default()
    }

    pub fn payload(&self) -> &[u8] {
        &self.publish.payload
    }

    pub fn retained(&self) -> bool {
        self.publish.retain
    }
}

/// The right to acknowledge one message, on the connection that brought it.
pub struct Receipt {
    client: AsyncClient,
    ack: ManualAck,
}

impl Receipt {
    /// Never waits. If the connection has gone, the broker sends the message again.
    pub fn acknowledge(self) {
        let _ = self.client.try_manual_ack(self.ack);
    }
}

#[derive(Default)]
pub struct Inbox {
    queue: Mutex<Queue>,
    filled: Condvar,
    emptied: Notify,
}

#[derive(Default)]
struct Queue {
    messages: Vec<Message>,
    bytes: usize,
    /// How many messages have ever come.
    arrivals: u64,
}

impl Inbox {
    pub(super) async fn push(&self, message: Message) {
        let full = {
            let mut queue = self.queue.lock();
            queue.bytes += size_of::<Message>() + message.publish.size();
            queue.messages.push(message);
            queue.arrivals += 1;
            self.filled.notify_one();
            // Made under the lock, so that it cannot miss the next `take`.
            (queue.bytes >= CAPACITY_BYTES).then(|| self.emptied.notified())
        };
        if let Some(emptied) = full {
            emptied.await;
        }
    }

    /// Waits for a moment in which nothing arrives, but no longer than the limit.
    pub async fn wait_until_quiet(&self, limit: Duration) {
        let quiet = async {
            loop {
                let before = self.queue.lock().arrivals;
                tokio::time::sleep(QUIET_TIME).await;
                if self.queue.lock().arrivals == before {
                    break;
                }
            }
        };
        let _ = tokio::time::timeout(limit, quiet).await;
    }

    /// Swaps all waiting messages into an empty batch, and waits at most so long for the first.
    pub fn take(&self, batch: &mut Vec<Message>, timeout: Duration) {
        let mut queue = self.queue.lock();
        if queue.messages.is_empty() {
            self.filled.wait_for(&mut queue, timeout);
        }
        std::mem::swap(&mut queue.messages, batch);
        if std::mem::take(&mut queue.bytes) >= CAPACITY_BYTES {
            self.emptied.notify_waiters();
        }
    }
}
