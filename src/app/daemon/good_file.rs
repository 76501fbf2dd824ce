//! One version of a file that could be read, and its copy in the archive.

use std::sync::Arc;
use std::thread::JoinHandle;

use bytes::Bytes;

use super::archive::Archive;
use crate::files::file_hash;
use crate::folder::{Cache, Content, Entry, File, Keeping, Kind, ModelFile, Refusal};

#[derive(Clone)]
pub struct GoodFile {
    pub hash: String,
    pub size: u64,
    pub file: Arc<File>,
}

impl GoodFile {
    pub fn restore(archive: &Archive, cache: &Cache, name: &str, hash: &str) -> Option<Self> {
        let (kind, keeping) = (Kind::of(name)?, Keeping { hash: hash.to_owned(), cache: cache.clone() });
        let copy = archive.path(hash);
        let parsed = if let Ok(size) = copy.metadata().map(|it| it.len())
            && let Some(model) = ModelFile::cached(name, size, &keeping)
            && file_hash(&copy).is_ok_and(|(found, _)| found == hash)
        {
            Ok((File { name: name.to_owned(), content: Content::Model(Box::new(model)) }, size))
        } else {
            archive.read(hash).map_err(Refusal::of).and_then(|bytes| {
                let size = bytes.len() as u64;
                Ok((File::parse(name, kind, bytes.into(), &keeping)?, size))
            })
        };
        match parsed {
            Ok((file, size)) => {
                let good = Self { hash: hash.to_owned(), size, file: Arc::new(file) };
                good.set_copies(archive, None);
                Some(good)
            }
            Err(error) => {
                tracing::error!("cannot restore the last good {name}: {error}");
                None
            }
        }
    }

    pub fn start_copy(self, bytes: Bytes, archive: &Archive, entry: &Entry) -> Option<JoinHandle<()>> {
        let (name, archive, entry) = (self.file.name.clone(), archive.clone(), entry.clone());
        let copy = move || match archive.keep(&self.hash, &bytes) {
            Ok(()) => self.set_copies(&archive, Some(&entry)),
            Err(error) => tracing::error!("cannot keep a copy of {}: {error}", self.file.name),
        };
        let started = std::thread::Builder::new().name("copy".into()).spawn(copy);
        started.inspect_err(|error| tracing::error!("cannot keep a copy of {name}: {error}")).ok()
    }

    /// For a file that the archive has.
    pub fn set_copies(&self, archive: &Archive, in_folder: Option<&Entry>) {
        if let Some(model) = self.file.model() {
            let mut paths = vec![archive.path(&self.hash)];
            paths.extend(in_folder.map(|entry| entry.path.clone()));
            model.set_copies(paths);
        }
    }

    pub fn warning_count(&self) -> usize {
        self.file.model().map_or(0, |model| model.warning_count)
    }
}
