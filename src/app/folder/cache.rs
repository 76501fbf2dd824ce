//! What was derived from a building's models, kept on disk so that a restart need not derive it again.
//!
//! It is only a cache. Whatever is missing, damaged or written by another build is made anew, and a failure to write is
//! no fault. `<state>/cache/<building>/` has a file for each entry, named `<key>.<stage>`: the value in postcard's
//! format, and then eight bytes of checksum over the build, the name and the value. A key is the hash of all that the
//! value depends on.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::files;

/// A smaller model is read in a few hundredths of a second, which is not worth the wear on the disk.
const SMALLEST_MODEL_BYTES: u64 = 1 << 20;
/// The history needs the disk more, so nothing is written that would leave less free.
const FREE_BYTES_LEFT: u64 = 1 << 30;

/// Tells this binary from others of the same version, whose results may differ.
static BUILD: LazyLock<Option<String>> = LazyLock::new(|| {
    let binary = fs::metadata("/proc/self/exe").ok()?;
    Some(format!("{} {} {}.{}", env!("CARGO_PKG_VERSION"), binary.len(), binary.mtime(), binary.mtime_nsec()))
});

/// The default keeps nothing.
#[derive(Clone, Default)]
pub struct Cache {
    folder: Option<PathBuf>,
}

impl Cache {
    pub fn of(state: &Path, building: &str) -> Self {
        Self { folder: BUILD.is_some().then(|| state.join("cache").join(building)) }
    }

    /// This cache, or none if models of this size are not worth it.
    pub fn for_size(&self, model_bytes: u64) -> Self {
        if model_bytes < SMALLEST_MODEL_BYTES { Self::default() } else { self.clone() }
    }

    pub fn get_or_make<T: Serialize + DeserializeOwned, E>(
        &self,
        key: &str,
        stage: &str,
        make: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        if let Some(value) = self.get(key, stage) {
            return Ok(value);
        }
        let value = make()?;
        self.put(key, stage, &value);
        Ok(value)
    }

    pub fn get<T: DeserializeOwned>(&self, key: &str, stage: &str) -> Option<T> {
        let name = format!("{key}.{stage}");
        let path = self.folder.as_ref()?.join(&name);
        if !path.is_file() {
            return None;
        }
        let bytes = fs::read(path).ok()?;
        let (value, stored_checksum) = bytes.split_last_chunk()?;
        if *stored_checksum != checksum(&name, value) {
            tracing::debug!("{name} in the cache is damaged or from another build, and is made anew");
            return None;
        }
        postcard::from_bytes(value).ok()
    }

    pub fn put(&self, key: &str, stage: &str, value: &impl Serialize) {
        let Some(folder) = &self.folder else { return };
        let name = format!("{key}.{stage}");
        if let Err(error) = write_entry(folder, &name, value) {
            tracing::debug!("cannot write {name} to the cache: {error}");
        }
    }

    /// Removes the entries of all other keys.
    pub fn keep_only(&self, keys: &[&str]) {
        let Some(folder) = &self.folder else { return };
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let path = entry.path();
            if !keys.iter().any(|key| path.file_stem() == Some(key.as_ref())) {
                let _ = fs::remove_file(path);
            }
        }
        if keys.is_empty() {
            let _ = fs::remove_dir(folder);
        }
    }
}

fn checksum(name: &str, value: &[u8]) -> [u8; 8] {
    xxh3_64_with_seed(value, xxh3_64(format!("{:?} {name}", *BUILD).as_bytes())).to_le_bytes()
}

fn write_entry(folder: &Path, name: &str, value: &impl Serialize) -> io::Result<()> {
    let value = &postcard::to_allocvec(value).map_err(io::Error::other)?;
    fs::create_dir_all(folder)?;
    let disk = rustix::fs::statvfs(folder)?;
    if disk.f_bavail.saturating_mul(disk.f_frsize) < FREE_BYTES_LEFT + value.len() as u64 {
        return Err(io::ErrorKind::StorageFull.into());
    }
    let path = folder.join(name);
    let mut file = files::staged(&path, value)?;
    file.write_all(&checksum(name, value))?;
    file.persist(path)?;
    Ok(())
}
