//! A client's first packet, looked at before the embedded broker gets it.
//!
//! The library takes only client ids that would be safe as file names, and says why it refuses a client in a log that
//! is off. So a client with another id is relayed under a stand-in, and the refusals are logged here.

use std::io;
use std::net::SocketAddr;
use std::ops::Range;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::TcpStream;

const CONNECT: u8 = 0x10;
const TLS_HANDSHAKE: u8 = 0x16;
const CLEAN_SESSION: u8 = 0x02;
/// The protocol levels of MQTT's versions.
const LEVEL_3_1: u8 = 3;
const LEVEL_3_1_1: u8 = 4;
const LEVEL_5: u8 = 5;
/// Enough for a usual client id, user name and password.
const USUAL_FIRST_PACKET_BYTES: usize = 512;
/// So much of a client's own id stays in its stand-in, to recognise it by in the log.
const READABLE_ID_BYTES: usize = 40;
const FIRST_PACKET_TIMEOUT: Duration = Duration::from_secs(10);
const PEEK_INTERVAL: Duration = Duration::from_millis(20);
/// The longest client id, with room for the properties of MQTT 5 before it.
const MAX_FIRST_PACKET_BYTES: usize = 80_000;
/// A client that is refused tries again at once, for as long as it runs.
const MAX_WARNINGS_PER_MINUTE: usize = 20;

#[derive(Debug, PartialEq)]
pub enum FirstPacket {
    Usual,
    /// With where the packet's content begins, its length, and where the client id stands.
    OddId {
        body: usize,
        length: usize,
        id: Range<usize>,
    },
    /// The broker will refuse it, for this reason.
    Refused(String),
}

impl FirstPacket {
    /// Nothing until enough of the packet is there.
    fn parse(bytes: &[u8]) -> Option<Self> {
        match *bytes.first()? {
            CONNECT => {}
            TLS_HANDSHAKE => return Some(Self::Refused("it speaks TLS, and this port does not".into())),
            _ => return Some(Self::Refused("it does not speak MQTT, or does so over WebSocket".into())),
        }
        let (length, body) = variable_integer(bytes, 1)?;
        let name = text_at(bytes, body)?;
        let (level, flags) = (*bytes.get(name.end)?, *bytes.get(name.end + 1)?);
        // The level, the flags and the keep-alive time follow the protocol's name.
        let mut at = name.end + 4;
        match level {
            LEVEL_3_1 => {
                return Some(Self::Refused(
                    "it speaks MQTT 3.1: set it to 3.1.1 or 5, or use an outside broker".into(),
                ));
            }
            LEVEL_3_1_1 => {}
            LEVEL_5 => {
                let (properties_length, properties) = variable_integer(bytes, at)?;
                at = properties + properties_length;
            }
            _ => return Some(Self::Refused(format!("it asks for protocol level {level}, which is not 3.1.1 or 5"))),
        }
        let id = text_at(bytes, at)?;
        Some(match str::from_utf8(&bytes[id.clone()]) {
            _ if id.end > body + length => Self::Refused("its CONNECT packet is malformed".into()),
            Ok("") if level == LEVEL_3_1_1 && flags & CLEAN_SESSION == 0 => {
                Self::Refused("it has no client id, and asks for a lasting session".into())
            }
            Ok(text) if mqtt5::is_path_safe_client_id(text) && !text.starts_with("cert:") => Self::Usual,
            Ok(text) if !text.contains('\0') => Self::OddId { body, length, id },
            _ => Self::Refused("its client id is not UTF-8 text".into()),
        })
    }

    /// Leaves the packet to be read.
    pub async fn peek(stream: &TcpStream) -> io::Result<Self> {
        let peek = async {
            let mut bytes = vec![0; USUAL_FIRST_PACKET_BYTES];
            loop {
                let count = stream.peek(&mut bytes).await?;
                match Self::parse(&bytes[..count]) {
                    Some(first_packet) => return Ok(first_packet),
                    None if count == 0 || count == MAX_FIRST_PACKET_BYTES => return Ok(Self::Usual),
                    None if count == bytes.len() => bytes.resize(MAX_FIRST_PACKET_BYTES, 0),
                    None => tokio::time::sleep(PEEK_INTERVAL).await,
                }
            }
        };
        tokio::time::timeout(FIRST_PACKET_TIMEOUT, peek).await?
    }
}

/// Passes a connection on to the broker's own port, with a client id that the library takes.
pub async fn relay(
    mut client: impl AsyncRead + AsyncWrite + Unpin,
    from: SocketAddr,
    broker: SocketAddr,
) -> io::Result<()> {
    let mut bytes = Vec::new();
    let read = async {
        while FirstPacket::parse(&bytes).is_none() && bytes.len() < MAX_FIRST_PACKET_BYTES {
            if client.read_buf(&mut bytes).await? == 0 {
                break;
            }
        }
        io::Result::Ok(())
    };
    tokio::time::timeout(FIRST_PACKET_TIMEOUT, read).await??;
    match FirstPacket::parse(&bytes) {
        Some(FirstPacket::OddId { body, length, id }) => bytes = with_safe_id(&bytes, body, length, id),
        Some(FirstPacket::Refused(reason)) => log_refusal(from, &reason),
        Some(FirstPacket::Usual) | None => {}
    }
    let mut broker = TcpStream::connect(broker).await?;
    broker.set_nodelay(true)?;
    broker.write_all(&bytes).await?;
    tokio::io::copy_bidirectional(&mut client, &mut broker).await.map(drop)
}

pub fn log_refusal(from: SocketAddr, reason: &str) {
    static RECENT: Mutex<Vec<Instant>> = Mutex::new(Vec::new());
    let mut recent = RECENT.lock();
    recent.retain(|time| time.elapsed() < Duration::from_mins(1));
    if recent.len() < MAX_WARNINGS_PER_MINUTE {
        recent.push(Instant::now());
        tracing::warn!(%from, "the broker turned a client away: {reason}");
    }
}

/// One id always gets the same stand-in, so that its session lasts.
fn with_safe_id(bytes: &[u8], body: usize, length: usize, id: Range<usize>) -> Vec<u8> {
    let own = &bytes[id.clone()];
    let mut safe_id = String::new();
    for &byte in own.iter().take(READABLE_ID_BYTES) {
        safe_id.push(if byte.is_ascii_alphanumeric() { char::from(byte) } else { '_' });
    }
    safe_id += &format!("~{:032x}", xxhash_rust::xxh3::xxh3_128(own));
    let mut packet = vec![CONNECT];
    let mut length = length - own.len() + safe_id.len();
    while length >= 0x80 {
        packet.push(length as u8 | 0x80);
        length >>= 7;
    }
    packet.push(length as u8);
    packet.extend(&bytes[body..id.start - 2]);
    packet.extend((safe_id.len() as u16).to_be_bytes());
    packet.extend(safe_id.bytes());
    packet.extend(&bytes[id.end..]);
    packet
}

/// With the place after it.
fn variable_integer(bytes: &[u8], start: usize) -> Option<(usize, usize)> {
    let mut number = 0;
    for index in 0..4 {
        let byte = *bytes.get(start + index)?;
        number |= usize::from(byte & 0x7F) << (7 * index);
        if byte < 0x80 {
            return Some((number, start + index + 1));
        }
    }
    None
}

/// Where the text stands whose length is given at `start`.
fn text_at(bytes: &[u8], start: usize) -> Option<Range<usize>> {
    let length = u16::from_be_bytes([*bytes.get(start)?, *bytes.get(start + 1)?]);
    let end = start + 2 + usize::from(length);
    (end <= bytes.len()).then_some(start + 2..end)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stand_in_leaves_the_rest_of_the_packet_as_it_is() {
        let packet = b"\x10\x16\0\x04MQTT\x05\x82\0\x3c\x03\x21\0\x09\0\x03a/b\0\x01u";
        assert!((0..21).all(|length| FirstPacket::parse(&packet[..length]).is_none()));
        let Some(FirstPacket::OddId { body, length, id }) = FirstPacket::parse(packet) else { panic!() };
        let changed = with_safe_id(packet, body, length, id);
        assert_eq!(
            (FirstPacket::parse(&changed), usize::from(changed[1])),
            (Some(FirstPacket::Usual), changed.len() - 2)
        );
        assert!(changed[2..16] == packet[2..16] && changed.ends_with(b"\0\x01u"));
    }

    #[test]
    fn any_bytes_are_parsed_without_a_panic() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let mut packet = *b"\x10\x16\0\x04MQTT\x05\x82\0\x3c\x03\x21\0\x09\0\x03a/b\0\x01u";
            (0..2).for_each(|_| packet[random.usize(1..24)] = random.u8(..));
            if let Some(FirstPacket::OddId { body, length, id }) = FirstPacket::parse(&packet) {
                assert_eq!(FirstPacket::parse(&with_safe_id(&packet, body, length, id)), Some(FirstPacket::Usual));
            }
        }
    }
}
