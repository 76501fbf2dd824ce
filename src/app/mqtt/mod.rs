//! The MQTT client, the embedded broker, and what is published. Only this module knows the MQTT crates.
//!
//! The embedded broker is reached over loopback like any other, so both take one path.

mod access;
mod broker;
mod client;
mod connection;
mod first_packet;
mod handlers;
mod inbox;
mod ledger;
mod listener;
mod outputs;
mod publisher;
mod sender;
mod subscriber;
mod topics;

pub use broker::{BrokerError, EmbeddedBroker};
pub use client::Client;
pub use inbox::{Inbox, Message, Receipt};
pub use ledger::Ledger;
pub use listener::listen;
pub use outputs::{Outputs, Parts, Retained};
pub use sender::send_forever;
pub use topics::Topics;
