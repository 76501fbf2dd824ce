//! Names inside one level of a topic.

use std::borrow::Cow;
use std::fmt::{self, Write};

use percent_encoding::percent_decode_str;

/// MQTT's wildcards, and what brokers refuse in a topic.
pub fn is_reserved_in_topic(letter: char) -> bool {
    matches!(letter, '+' | '#') || letter.is_control()
}

/// Percent-encodes what cannot stand in a topic level: `%`, `/`, `+`, `#`, `:` and control characters.
pub fn encode_level(name: &str) -> Cow<'_, str> {
    let is_reserved = |letter: char| matches!(letter, '%' | '/' | ':') || is_reserved_in_topic(letter);
    if !name.contains(is_reserved) {
        return Cow::Borrowed(name);
    }
    let mut level = String::with_capacity(name.len() + 4);
    for letter in name.chars() {
        if is_reserved(letter) {
            for byte in letter.encode_utf8(&mut [0; 4]).bytes() {
                let _ = write!(level, "%{byte:02X}");
            }
        } else {
            level.push(letter);
        }
    }
    Cow::Owned(level)
}

/// Undoes any percent-encoding. What does not decode to UTF-8 is taken as it stands.
pub fn decode_level(level: &str) -> Cow<'_, str> {
    percent_decode_str(level).decode_utf8().unwrap_or(Cow::Borrowed(level))
}

/// How a topic or a file names a room or device.
#[derive(Clone, Debug, PartialEq)]
pub struct Spelling {
    pub building: Option<String>,
    pub name: String,
}

impl Spelling {
    /// Reads `<id>` or `<building>:<id>`.
    pub fn from_level(level: &str) -> Self {
        let decode = |part| decode_level(part).into_owned();
        match level.split_once(':') {
            Some((building, name)) => Self { building: Some(decode(building)), name: decode(name) },
            None => Self { building: None, name: decode(level) },
        }
    }
}

impl fmt::Display for Spelling {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some(building) = &self.building {
            write!(formatter, "{}:", encode_level(building))?;
        }
        formatter.write_str(&encode_level(&self.name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_reserved_characters_are_encoded() {
        assert_eq!(encode_level("Büro 1$_"), "Büro 1$_");
        assert_eq!(encode_level("a/b+c#d:e%\n"), "a%2Fb%2Bc%23d%3Ae%25%0A");
    }

    #[test]
    fn a_name_keeps_its_own_colon() {
        let spelling = Spelling::from_level("hq:A%3a1");
        assert_eq!(spelling, Spelling { building: Some("hq".into()), name: "A:1".into() });
        assert_eq!(spelling.to_string(), "hq:A%3A1");
    }

    #[test]
    fn a_stray_percent_sign_is_kept() {
        assert_eq!(decode_level("100%"), "100%");
        assert_eq!(decode_level("%FF"), "%FF");
    }
}
