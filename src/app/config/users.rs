//! The embedded broker's users, whose passwords are plain or hashed.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use argon2::password_hash::SaltString;
use argon2::{Argon2, Params, PasswordHash, PasswordHasher, PasswordVerifier};

use super::secret::read_text;
use super::{Secret, ValueError};

/// In KiB. Each login takes this much memory at most; our own hashes take 19 MiB.
const MAX_HASH_MEMORY: u32 = 256 << 10;

#[derive(Clone, Debug)]
pub struct Password {
    /// In PHC form. Nothing for a plain password.
    hash: Option<Secret>,
    /// For a hashed one it is known after the first login, so that a gateway that reconnects costs no second hashing.
    plain: Arc<OnceLock<Secret>>,
}

impl Password {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let secret = Secret(text.to_owned());
        if text.starts_with("$6$") || text.starts_with("$7$") {
            return Err("this hash is Mosquitto's; make the line with `roomtwin password`");
        }
        if !text.starts_with("$argon2") {
            return Ok(Self { hash: None, plain: Arc::new(secret.into()) });
        }
        if let Ok(hash) = PasswordHash::new(text)
            && hash.hash.is_some()
            && let Ok(costs) = Params::try_from(&hash)
            && costs.m_cost() <= MAX_HASH_MEMORY
        {
            return Ok(Self { hash: Some(secret), plain: Arc::default() });
        }
        Err("this hash is cut off, or takes over 256 MiB; make the line with `roomtwin password`")
    }

    /// The answer, if it takes no hashing.
    pub fn matches_at_once(&self, offered: &[u8]) -> Option<bool> {
        self.plain.get().map(|plain| plain.matches(offered))
    }

    /// It may take some tens of milliseconds.
    pub fn matches(&self, offered: &[u8]) -> bool {
        if let Some(answer) = self.matches_at_once(offered) {
            return answer;
        }
        let Some(hash) = &self.hash else { return false };
        let Ok(hash) = PasswordHash::new(hash.expose()) else { return false };
        let is_right = Argon2::default().verify_password(offered, &hash).is_ok();
        if is_right && let Ok(text) = str::from_utf8(offered) {
            let _ = self.plain.set(Secret(text.to_owned()));
        }
        is_right
    }
}

#[derive(Debug, thiserror::Error)]
#[error("cannot hash the password: {0}")]
pub struct HashError(String);

/// Argon2id with the costs that OWASP advises.
pub fn hash_password(password: &str) -> Result<String, HashError> {
    let random = Secret::random().map_err(|error| HashError(error.to_string()))?;
    let failed = |error: argon2::password_hash::Error| HashError(error.to_string());
    let salt = SaltString::encode_b64(random.expose().as_bytes()).map_err(failed)?;
    Ok(Argon2::default().hash_password(password.as_bytes(), &salt).map_err(failed)?.to_string())
}

/// The embedded broker's passwords, by user name.
pub type Users = BTreeMap<String, Password>;

/// Reads a `name:password` on each line.
pub fn read_users(path: &Path) -> Result<Users, ValueError> {
    let mut users = Users::new();
    for (index, line) in read_text(path)?.lines().map(str::trim).enumerate() {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let fault = |fault| ValueError::Line { path: path.to_owned(), line: index + 1, fault };
        let (name, password) = line.split_once(':').unwrap_or_default();
        let (name, password) = (name.trim(), password.trim());
        if name.is_empty() || password.is_empty() {
            return Err(fault("write name:password"));
        }
        let password = Password::parse(password).map_err(fault)?;
        if users.insert(name.to_owned(), password).is_some() {
            return Err(fault("this user is listed twice"));
        }
    }
    if users.is_empty() { Err(ValueError::file(path, "lists no user")) } else { Ok(users) }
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
        assert!(!format!("{users:?}").contains("a:b"));
    }

    #[test]
    fn a_fault_names_the_line_and_not_the_password() {
        let message = users("a:b\nhunter2\n").unwrap_err().to_string();
        assert!(message.ends_with(":2: write name:password"), "{message}");
        assert!(users("a:$7$101$abc").unwrap_err().to_string().contains("hash"));
        assert!(users("a:$argon2id$v=19$m=19456,t=2,p=1").unwrap_err().to_string().contains("cut off"));
    }
}
