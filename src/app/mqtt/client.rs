//! The connection to the broker, made anew until the daemon stops.
//!
//! Each attempt has its own client, so an acknowledgement can never reach a later connection. The session lives on the
//! broker, which keeps QoS 1 messages until they are acknowledged.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::error::Error;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rumqttc::{
    AckMode, AsyncClient, ConnectReturnCode, ConnectionError, Event, EventLoop, LastWill, Outgoing, Packet,
    PublishOptions, QoS,
};
use tokio::sync::{Notify, watch};
use tokio_util::sync::CancellationToken;

use super::connection::{ConnectionLost, connect};
use super::publisher::publish_forever;
use super::subscriber::{Wanted, subscribe_forever};
use super::{Inbox, Ledger, Message, Outputs, Topics};
use crate::config::{BrokerUrl, Endpoint};

/// The pause before a new attempt doubles from the first to the second.
const SHORTEST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);
/// After a connection that has lasted so long, the pauses begin anew.
const STABLE_CONNECTION: Duration = Duration::from_secs(10);

/// The state of the connection.
#[derive(Clone, Debug, Default)]
pub struct Link {
    pub connected: bool,
    pub connections: u64,
    pub error: Option<String>,
    answered: Wanted,
}

pub struct Client {
    pub topics: Topics,
    pub inbox: Inbox,
    pub outputs: Outputs,
    ledger: Ledger,
    wanted: watch::Sender<Wanted>,
    link: watch::Sender<Link>,
    redeliver: Notify,
}

impl Client {
    pub fn new(topics: Topics, ledger: Ledger) -> Self {
        let (wanted, link) = Default::default();
        Self {
            topics,
            inbox: Inbox::default(),
            outputs: Outputs::default(),
            ledger,
            wanted,
            link,
            redeliver: Notify::new(),
        }
    }

    /// Sets the filters, which must not overlap. Once they are `complete`, those of earlier runs are taken back.
    pub fn subscribe(&self, filters: Arc<[String]>, complete: bool) {
        let new = Wanted { filters: filters.iter().cloned().collect(), complete };
        self.wanted.send_if_modified(|wanted| {
            let has_changed = *wanted != new;
            *wanted = new;
            has_changed
        });
    }

    /// Connects anew, which makes the broker send every unacknowledged message again.
    pub fn redeliver(&self) {
        self.redeliver.notify_waiters();
    }

    pub fn link<T>(&self, view: impl FnOnce(&Link) -> T) -> T {
        view(&self.link.borrow())
    }

    /// Whether the broker has granted every filter that is wanted now.
    pub fn is_subscribed(&self) -> bool {
        let link = self.link.borrow();
        link.connected && link.error.is_none() && link.answered == *self.wanted.borrow()
    }

    /// Stays connected until `stop`. The endpoint is asked for at each attempt, so new credentials take effect.
    pub async fn run(&self, endpoint: impl Fn() -> Endpoint, stop: &CancellationToken) {
        let mut pause = Duration::ZERO;
        loop {
            let (endpoint, began) = (endpoint(), Instant::now());
            let Err(lost) = self.session(&endpoint, stop).await else { return };
            self.report_loss(&endpoint.url, &lost);
            if began.elapsed() > STABLE_CONNECTION {
                pause = Duration::ZERO;
            }
            pause = (pause * 2).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
            // From half the pause to all of it, so that many daemons do not come back at one moment.
            let jittered = tokio::time::sleep(pause.mul_f64(0.5 + fastrand::f64() / 2.0));
            if stop.run_until_cancelled(jittered).await.is_none() {
                return;
            }
        }
    }

    /// Receives the same topics at QoS 0 on a second connection, until it is dropped.
    ///
    /// While readings cannot be stored they are not acknowledged, and the broker holds back the rest. This keeps the
    /// live values moving meanwhile.
    pub async fn run_standby(&self, endpoint: impl Fn() -> Endpoint) -> Infallible {
        loop {
            if let Ok((client, mut events)) = connect(endpoint().options(self.topics.client_id() + "-standby")).await {
                let ledger = Ledger::default();
                tokio::select! {
                    _ = self.receive(&client, &mut events, true) => {}
                    _ = subscribe_forever(&client, QoS::AtMostOnce, self.wanted.subscribe(), &ledger, |_, _| ()) => {}
                }
            }
            tokio::time::sleep(LONGEST_PAUSE).await;
        }
    }

    async fn session(&self, endpoint: &Endpoint, stop: &CancellationToken) -> Result<(), ConnectionLost> {
        let mut options = endpoint.options(self.topics.client_id());
        options.set_clean_session(false).set_ack_mode(AckMode::Manual);
        options.set_last_will(LastWill::new(self.topics.status(), "offline", QoS::AtLeastOnce, true));
        let Some(connected) = stop.run_until_cancelled(connect(options)).await else { return Ok(()) };
        let (client, mut events) = connected?;
        tracing::info!("connected to the broker at {}", endpoint.url);
        self.link.send_modify(|link| {
            *link = Link { connected: true, connections: link.connections + 1, ..Link::default() };
        });
        tokio::select! {
            // The connection's own error says most, and the others follow from it.
            biased;
            ended = self.receive(&client, &mut events, false) => ended,
            Err(lost) = self.subscribe_and_publish(&client, stop) => Err(lost),
            () = self.redeliver.notified() => Err("it was closed to have unstored readings sent again".into()),
        }
    }

    /// Only polls: anything here that waited for the broker would wait for itself.
    async fn receive(&self, client: &AsyncClient, events: &mut EventLoop, preview: bool) -> Result<(), ConnectionLost> {
        loop {
            match events.poll().await? {
                Event::Incoming(Packet::Publish(publish)) => {
                    self.inbox.push(Message::new(publish, client, preview)).await;
                }
                Event::Outgoing(Outgoing::Disconnect) => return Ok(()),
                _ => {}
            }
        }
    }

    async fn subscribe_and_publish(
        &self,
        client: &AsyncClient,
        stop: &CancellationToken,
    ) -> Result<(), ConnectionLost> {
        let status = |word| client.publish(self.topics.status(), word, PublishOptions::at_least_once().retained());
        let settled = |answered, refused: &_| self.report_subscriptions(answered, refused);
        let publish = async {
            status("online").await?;
            publish_forever(client, &self.outputs, &self.ledger).await
        };
        tokio::select! {
            biased;
            () = stop.cancelled() => {}
            Err(lost) = subscribe_forever(client, QoS::AtLeastOnce, self.wanted.subscribe(), &self.ledger, settled) => {
                return Err(lost);
            }
            Err(lost) = publish => return Err(lost),
        }
        status("offline").await?;
        Ok(client.disconnect().await?)
    }

    fn report_subscriptions(&self, answered: Wanted, refused: &BTreeSet<String>) {
        let error = refused.first().map(|first| match refused.len() {
            1 => format!("the broker refuses the subscription to {first}"),
            count => format!("the broker refuses {count} subscriptions, such as {first}"),
        });
        if let Some(error) = &error {
            tracing::error!("{error}");
        }
        self.link.send_modify(|link| {
            link.answered = answered;
            link.error = error;
        });
    }

    fn report_loss(&self, url: &BrokerUrl, lost: &ConnectionLost) {
        use ConnectReturnCode::{BadUserNamePassword, NotAuthorized};
        let error = match lost.downcast_ref() {
            Some(ConnectionError::ConnectionRefused(BadUserNamePassword | NotAuthorized)) => {
                format!("the broker at {url} refuses the user name or password")
            }
            _ => {
                let mut root: &dyn Error = &**lost;
                while let Some(cause) = root.source() {
                    root = cause;
                }
                format!("no connection to the broker at {url}: {root}")
            }
        };
        self.link.send_modify(|link| {
            if link.error.as_ref() != Some(&error) {
                tracing::warn!("{error}; trying again");
            }
            link.connected = false;
            link.error = Some(error);
        });
    }
}
