//! Tokens and passwords: read from files, compared in constant time, and never printed.

use std::fmt;
use std::path::Path;

use subtle::ConstantTimeEq;

use super::ValueError;
use crate::files::decode_text;

#[derive(Clone, PartialEq)]
pub struct Secret(pub(super) String);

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

pub fn read_text(path: &Path) -> Result<String, ValueError> {
    let bytes = std::fs::read(path).map_err(|error| ValueError::unreadable(path, error))?;
    decode_text(&bytes).map_err(|line| ValueError::Line {
        path: path.to_owned(),
        line,
        fault: "this is not UTF-8 text; save the file as UTF-8",
    })
}
