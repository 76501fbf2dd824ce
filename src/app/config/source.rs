//! The config file's text, and the place of each key in it.
//!
//! Messages never quote a line, since a mistaken line may hold a password.

use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue};

use super::ConfigError;
use super::secret::read_text;
use crate::files::folder_of;

/// The default is the absence of a file.
#[derive(Default)]
pub struct Source {
    path: PathBuf,
    text: String,
}

impl Source {
    pub fn read(path: &Path) -> Result<Self, ConfigError> {
        Ok(Self { path: path.to_owned(), text: read_text(path).map_err(|error| ConfigError(error.to_string()))? })
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, ConfigError> {
        toml::from_str(&self.text).map_err(|error| self.parse_fault(&error))
    }

    fn parse_fault(&self, error: &toml::de::Error) -> ConfigError {
        let offset = error.span().map_or(0, |span| span.start);
        let line = self.line_at(offset);
        let message = error.message().replace("unknown field", "unknown key").replace("missing field", "missing key");
        match self.key_at(offset).or(self.key_written_on(line)) {
            Some(key) => ConfigError(format!("{}:{line}: {key}: {message}", self.path.display())),
            None => ConfigError(format!("{}:{line}: {message}", self.path.display())),
        }
    }

    /// The last key before `offset` whose value reaches that line.
    fn key_at(&self, offset: usize) -> Option<String> {
        let line = self.line_at(offset);
        let mut keys = self.keys();
        keys.retain(|(_, span)| span.start <= offset && self.line_at(span.end) >= line);
        let (key, _) = keys.into_iter().max_by_key(|(_, span)| span.start)?;
        Some(key)
    }

    /// A fault of a dotted key, such as `http.listen`.
    pub fn fault(&self, key: &str, message: impl std::fmt::Display) -> ConfigError {
        let keys = self.keys();
        let named = |wanted: &str| keys.iter().find(|(found, _)| found == wanted);
        // A key that is missing is placed at its table.
        match named(key).or_else(|| named(key.split_once('.')?.0)) {
            Some((_, span)) => {
                ConfigError(format!("{}:{}: {key}: {message}", self.path.display(), self.line_at(span.start)))
            }
            None => ConfigError(format!("{key}: {message}")),
        }
    }

    /// Relative paths start at the file's folder.
    pub fn resolve(&self, path: &Path) -> PathBuf {
        folder_of(&self.path).join(path)
    }

    /// Like [`Self::resolve`], but a systemd credential of that name comes first.
    pub fn resolve_secret(&self, path: &Path) -> PathBuf {
        if let Some(folder) = std::env::var_os("CREDENTIALS_DIRECTORY") {
            let credential = Path::new(&folder).join(path);
            if credential.exists() {
                return credential;
            }
        }
        self.resolve(path)
    }

    fn line_at(&self, offset: usize) -> usize {
        self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
    }

    /// The key that a line begins with, for a table's header and for what the parser has left out.
    fn key_written_on(&self, line: usize) -> Option<String> {
        let text = self.text.lines().nth(line - 1)?.trim().trim_start_matches('[');
        let (key, _) = text.split_once(['=', ']'])?;
        let key = key.trim();
        if is_plain_name(key) { Some(key.to_owned()) } else { None }
    }

    /// Each dotted key, with the text from the key to the end of its value.
    fn keys(&self) -> Vec<(String, Range<usize>)> {
        let mut keys = Vec::new();
        collect_keys(DeTable::parse_recoverable(&self.text).0.get_ref(), "", &mut keys);
        keys
    }
}

/// Made of ASCII letters, digits, dots, `-` and `_`.
pub fn is_plain_name(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-.".contains(letter))
}

fn collect_keys(table: &DeTable<'_>, prefix: &str, keys: &mut Vec<(String, Range<usize>)>) {
    for (key, value) in table {
        let dotted = format!("{prefix}{}", key.get_ref());
        let values = match value.get_ref() {
            DeValue::Array(items) => items.iter().collect(),
            _ => vec![value],
        };
        for value in values {
            if let Some(inner) = value.get_ref().as_table() {
                collect_keys(inner, &format!("{dotted}."), keys);
            }
        }
        keys.push((dotted, key.span().start..value.span().end.max(key.span().end)));
    }
}
