//! Who may connect to the embedded broker, and publish where.

use std::future::{Future, ready};
use std::net::SocketAddr;
use std::pin::Pin;
use std::sync::Arc;

use mqtt5::broker::auth::{AuthProvider, AuthResult};
use mqtt5::packet::connect::ConnectPacket;
use mqtt5::protocol::v5::reason_codes::ReasonCode;

use super::Topics;
use crate::config::{Password, Secret, SharedConfig};

/// The daemon's own user. No users file can hold this name, since a colon ends a name there.
pub const DAEMON_USER: &str = ":roomtwin";

type Answer<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

pub struct Access {
    pub config: SharedConfig,
    pub topics: Topics,
    pub daemon_password: Secret,
    /// One hash is worked out at a time, so that a crowd of logins takes neither all cores nor all memory.
    pub hashing: Arc<tokio::sync::Mutex<()>>,
}

impl Access {
    async fn admit(&self, connect: &ConnectPacket) -> AuthResult {
        let offered = connect.password.as_deref().unwrap_or_default();
        let name = connect.username.as_deref().unwrap_or_default();
        if name == DAEMON_USER && self.daemon_password.matches(offered) {
            return AuthResult::success_with_user(DAEMON_USER);
        }
        // Whoever used the daemon's client id would take over its session.
        if connect.client_id.starts_with(&self.topics.client_id()) {
            return AuthResult::fail(ReasonCode::NotAuthorized);
        }
        let config = self.config.load_full();
        let Some(users) = &config.broker.users else { return AuthResult::success() };
        match users.get(name) {
            Some(password) if self.is_right(password, offered).await => AuthResult::success(),
            _ => AuthResult::fail(ReasonCode::BadUsernameOrPassword),
        }
    }

    async fn is_right(&self, password: &Password, offered: &[u8]) -> bool {
        if let Some(answer) = password.matches_at_once(offered) {
            return answer;
        }
        let (turn, password, offered) = (self.hashing.clone().lock_owned().await, password.clone(), offered.to_vec());
        let hashing = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            password.matches(&offered)
        });
        hashing.await.unwrap_or(false)
    }
}

impl AuthProvider for Access {
    fn authenticate<'a>(
        &'a self,
        connect: &'a ConnectPacket,
        from: SocketAddr,
    ) -> Answer<'a, mqtt5::Result<AuthResult>> {
        Box::pin(async move {
            let result = self.admit(connect).await;
            if !result.authenticated {
                let reason = match result.reason_code {
                    ReasonCode::NotAuthorized => "that client id is the daemon's own",
                    _ => "the user name or password is wrong",
                };
                tracing::warn!(client = ?connect.client_id, %from, "the broker refused a login: {reason}");
            }
            Ok(result)
        })
    }

    fn authorize_publish<'a>(&'a self, client: &str, user: Option<&'a str>, topic: &'a str) -> Answer<'a, bool> {
        let is_readings = self.topics.is_room_readings(topic) && self.config.load().sensors.publish_rooms;
        let allowed = user == Some(DAEMON_USER) || !(self.topics.is_output(topic) || is_readings);
        if !allowed {
            tracing::warn!(?client, ?topic, "the broker dropped a message: only the daemon publishes there");
        }
        Box::pin(ready(allowed))
    }

    fn authorize_subscribe<'a>(&'a self, _client: &str, _user: Option<&'a str>, _filter: &'a str) -> Answer<'a, bool> {
        Box::pin(ready(true))
    }
}
