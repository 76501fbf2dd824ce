//! Tokens and passwords: read from files, compared in constant time, and never printed.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use subtle::ConstantTimeEq;

use super::ValueError;
use crate::files::decode_text;

#[derive(Clone, PartialEq)]
pub struct Secret(String);

impl Secret {
    /// The one line of a file, without the space around it.
    pub fn read(path: &Path) -> Result<Self, ValueError> {
        match read_text(path)?.trim() {
            "" => Err(ValueError::file(path, "is empty")),
            text if text.contains(char::is_control) => Err(ValueError::file(path, "must hold one line")),
            text => Ok(Self(text.to_owned())),
        }
    }

    /// 128 bits from the system's generator.
    pub fn random() -> Result<Self, rustls::Error> {
        let mut bytes = [0; 16];
        super::tls::provider().secure_random.fill(&mut bytes)?;
        Ok(Self(format!("{:032x}", u128::from_le_bytes(bytes))))
    }

    pub fn matches(&self, offered: &[u8]) -> bool {
        self.0.as_bytes().ct_eq(offered).into()
    }

    pub fn expose(&self) -> &str {
        &self.0
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("<secret>")
    }
}

/// The embedded broker's passwords, by user name.
pub type Users = BTreeMap<String, Secret>;

/// Reads a `name:password` on each line.
pub fn read_users(path: &Path) -> Result<Users, ValueError> {
    let mut users = Users::new();
    for (index, line) in read_text(path)?.lines().map(str::trim).enumerate() {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let fault = |fault| ValueError::Line { path: path.to_owned(), line: index + 1, fault };
        let (name, password) = line
            .split_once(':')
            .map(|(name, password)| (name.trim(), password.trim()))
            .filter(|(name, password)| !name.is_empty() && !password.is_empty())
            .ok_or_else(|| fault("write name:password"))?;
        if ["$6$", "$7$", "$argon2"].iter().any(|scheme| password.starts_with(scheme)) {
            return Err(fault("this is a password's hash; write the password itself"));
        }
        if users.insert(name.to_owned(), Secret(password.to_owned())).is_some() {
            return Err(fault("this user is listed twice"));
        }
    }
    if users.is_empty() { Err(ValueError::file(path, "lists no user")) } else { Ok(users) }
}

pub fn read_text(path: &Path) -> Result<String, ValueError> {
    let bytes = std::fs::read(path).map_err(|error| ValueError::unreadable(path, error))?;
    decode_text(&bytes).map_err(|line| ValueError::Line {
        path: path.to_owned(),
        line,
        fault: "this is not UTF-8 text; save the file as UTF-8",
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn users(text: &str) -> Result<Users, ValueError> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        read_users(file.path())
    }

    #[test]
    fn a_password_may_hold_colons() {
        let users = users("\u{feff}# gateways\r\nknx: a:b \r\n\r\n").unwrap();
        assert!(users["knx"].matches(b"a:b"));
        assert!(!users["knx"].matches(b"a:"));
        assert_eq!(format!("{users:?}"), r#"{"knx": <secret>}"#);
    }

    #[test]
    fn a_fault_names_the_line_and_not_the_password() {
        let message = users("a:b\nhunter2\n").unwrap_err().to_string();
        assert!(message.ends_with(":2: write name:password"), "{message}");
        assert!(users("a:$7$101$abc").unwrap_err().to_string().contains("hash"));
    }
}
