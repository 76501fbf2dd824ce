//! Files that are whole or absent, whenever the power fails.

use std::fs::{self, File, Permissions};
use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// The version of the JSON files in the state folder.
const FORMAT: u32 = 1;

#[derive(Debug, thiserror::Error)]
pub enum StateError {
    #[error("{path}: {source}")]
    Io { path: PathBuf, source: io::Error },
    #[error("{path} is damaged: {source}")]
    Damaged { path: PathBuf, source: serde_json::Error },
    #[error("{path} has format {found}, and this roomtwin reads up to format {FORMAT}: upgrade roomtwin")]
    Newer { path: PathBuf, found: u32 },
}

impl StateError {
    pub fn io(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { path: path.to_owned(), source }
    }
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    format: u32,
    #[serde(flatten)]
    content: T,
}

/// Replaces a file in one step, so that a reader sees the old content or the new.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    staged(path, bytes)?.persist(path)?;
    Ok(())
}

/// Like [`replace`], and on disk when it returns.
pub fn replace_durably(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let file = staged(path, bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    File::open(folder_of(path))?.sync_all()
}

/// A file beside `path` that begins with `bytes`, and can be put in its place.
pub fn staged(path: &Path, bytes: &[u8]) -> io::Result<tempfile::NamedTempFile> {
    let usual = Permissions::from_mode(0o666);
    let mut file = tempfile::Builder::new().prefix(".roomtwin-").permissions(usual).tempfile_in(folder_of(path))?;
    file.write_all(bytes)?;
    Ok(file)
}

/// The folder that holds a file, also for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes a struct as JSON with a `format` number.
pub fn save_json(path: &Path, content: &impl Serialize) -> Result<(), StateError> {
    let bytes = serde_json::to_vec(&Versioned { format: FORMAT, content }).map_err(io::Error::from);
    bytes.and_then(|bytes| replace_durably(path, &bytes)).map_err(StateError::io(path))
}

/// Reads what [`save_json`] wrote. A damaged file is renamed to `*.damaged`, logged and treated as absent.
pub fn load_json<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, StateError> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        read => read.map_err(StateError::io(path))?,
    };
    match parse_json(path, &bytes) {
        Err(error @ StateError::Damaged { .. }) => {
            let aside = path.with_added_extension("damaged");
            fs::rename(path, &aside).map_err(StateError::io(path))?;
            tracing::error!("{error}; it is kept as {}", aside.display());
            Ok(None)
        }
        parsed => parsed.map(Some),
    }
}

fn parse_json<T: DeserializeOwned>(path: &Path, bytes: &[u8]) -> Result<T, StateError> {
    #[derive(Deserialize)]
    struct Header {
        format: u32,
    }
    let damaged = |source| StateError::Damaged { path: path.to_owned(), source };
    match serde_json::from_slice::<Header>(bytes).map_err(damaged)?.format {
        found if found > FORMAT => Err(StateError::Newer { path: path.to_owned(), found }),
        _ => Ok(serde_json::from_slice::<Versioned<T>>(bytes).map_err(damaged)?.content),
    }
}

/// Decodes UTF-8, or the UTF-16 that Windows tools write behind a byte-order mark. The error is the first bad line.
pub fn decode_text(bytes: &[u8]) -> Result<String, usize> {
    let (text, _, malformed) = encoding_rs::UTF_8.decode(bytes);
    if malformed || text.contains('\0') {
        return Err(text.lines().take_while(|line| !line.contains(['\u{fffd}', '\0'])).count() + 1);
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// A short name for some bytes, which is the same in every release.
pub fn content_hash(bytes: &[u8]) -> String {
    format!("{:016x}", xxhash_rust::xxh3::xxh3_64(bytes))
}

/// The [`content_hash`] and the size of a file, which is not held in memory.
pub fn file_hash(path: &Path) -> io::Result<(String, u64)> {
    /// It fits in a processor's cache.
    const PIECE_BYTES: usize = 128 << 10;
    let mut file = BufReader::with_capacity(PIECE_BYTES, File::open(path)?);
    let (mut hasher, mut size) = (xxhash_rust::xxh3::Xxh3Default::new(), 0);
    while let piece @ [_, ..] = file.fill_buf()? {
        let length = piece.len();
        hasher.update(piece);
        file.consume(length);
        size += length as u64;
    }
    Ok((format!("{:016x}", hasher.digest()), size))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Note {
        text: String,
    }

    #[test]
    fn a_newer_format_is_refused_and_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("note.json");
        fs::write(&path, r#"{"format": 2, "words": []}"#).unwrap();
        assert!(load_json::<Note>(&path).unwrap_err().to_string().contains("has format 2"));
        assert!(path.exists());
    }

    #[test]
    fn a_damaged_file_is_set_aside() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("note.json");
        save_json(&path, &Note { text: "a".into() }).unwrap();
        assert_eq!(load_json(&path).unwrap(), Some(Note { text: "a".into() }));
        fs::write(&path, "{\"form").unwrap();
        assert_eq!(load_json::<Note>(&path).unwrap(), None);
        assert_eq!(fs::read(folder.path().join("note.json.damaged")).unwrap(), b"{\"form");
    }
}
