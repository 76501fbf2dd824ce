//! One IFC file of a building. Its text and its model are large, so they are held only until they have been used.
//!
//! Whatever is needed again comes from the cache, or else from a copy of the file on disk.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use bytes::Bytes;
use parking_lot::Mutex;
use roomtwin_core::model::{Model, Warning};
use roomtwin_core::properties::FileProperties;
use roomtwin_ifc::{FileBodies, IfcFile};

use super::{Cache, Kind, Packed, Refusal, contained, read};
use crate::files::content_hash;

/// What the daemon knows of a file that it follows.
#[derive(Clone, Default)]
pub struct Keeping {
    pub hash: String,
    pub cache: Cache,
}

pub struct ModelFile {
    name: String,
    pub size: u64,
    /// How many faults the reading of the model has found.
    pub warning_count: usize,
    /// In the cache. Warnings name the file, so it depends on the name too.
    pub key: String,
    keeping: Keeping,
    text: Mutex<Option<Arc<IfcFile>>>,
    /// Where the same bytes can be read again.
    copies: Mutex<Vec<PathBuf>>,
    unused_model: Mutex<Option<Model>>,
    bodies: OnceLock<Result<Packed<FileBodies>, Refusal>>,
}

impl ModelFile {
    pub fn parse(name: &str, bytes: Bytes, keeping: &Keeping) -> Result<Self, Refusal> {
        let mut file = Self::unread(name, bytes.len() as u64, keeping);
        let text = IfcFile::open(name, bytes).map_err(Refusal::of)?;
        let model = text.model();
        file.warning_count = model.warnings.len();
        file.keeping.cache.put(&file.key, "readable", &file.warning_count);
        Ok(Self { text: Mutex::new(Some(Arc::new(text))), unused_model: Mutex::new(Some(model)), ..file })
    }

    /// A file that this build has parsed before, without doing so again. It needs [`Self::set_copies`].
    pub fn cached(name: &str, size: u64, keeping: &Keeping) -> Option<Self> {
        let file = Self::unread(name, size, keeping);
        Some(Self { warning_count: file.keeping.cache.get(&file.key, "readable")?, ..file })
    }

    fn unread(name: &str, size: u64, keeping: &Keeping) -> Self {
        Self {
            name: name.to_owned(),
            size,
            warning_count: 0,
            key: content_hash(format!("{} {name}", keeping.hash).as_bytes()),
            keeping: Keeping { hash: keeping.hash.clone(), cache: keeping.cache.for_size(size) },
            text: Mutex::default(),
            copies: Mutex::default(),
            unused_model: Mutex::default(),
            bodies: OnceLock::new(),
        }
    }

    /// From now on the text need not stay in memory. The paths are tried in their order.
    pub fn set_copies(&self, paths: Vec<PathBuf>) {
        *self.copies.lock() = paths;
    }

    /// `has_siblings` keeps it in the cache, since a change to any other model of the building needs it again.
    pub fn take_model(&self, has_siblings: bool) -> Result<Model, Refusal> {
        let unused = self.unused_model.lock().take();
        let make = || unused.map_or_else(|| Ok(self.text()?.model()), Ok);
        if has_siblings { self.keeping.cache.get_or_make(&self.key, "model", make) } else { make() }
    }

    pub fn properties(&self) -> FileProperties {
        let make = || contained(&self.name, || Ok(self.text()?.properties()));
        self.keeping.cache.get_or_make(&self.key, "properties", make).unwrap_or_else(|refusal| {
            let warning = Warning::new("unread-property", Vec::new(), format!("no property is read: {refusal}"));
            FileProperties { warnings: vec![warning], ..FileProperties::default() }
        })
    }

    /// The true bodies of the elements. The first call is slow.
    pub fn bodies(&self) -> &Result<Packed<FileBodies>, Refusal> {
        if let Some(bodies) = self.bodies.get() {
            return bodies;
        }
        let make = || contained(&self.name, || Ok(self.text()?.bodies()));
        let bodies = self.keeping.cache.get_or_make(&self.key, "bodies", make).map(Packed::new);
        self.bodies.get_or_init(|| bodies)
    }

    /// Lets go of all that can be had again, but of the text only once the bodies have been built from it.
    pub fn release(&self) {
        *self.unused_model.lock() = None;
        if self.bodies.get().is_some() && !self.copies.lock().is_empty() {
            self.drop_text();
        }
    }

    pub fn pack_if_idle_for(&self, time: Duration) {
        if let Some(Ok(bodies)) = self.bodies.get() {
            bodies.pack_if_idle_for(time);
        }
    }

    /// Also for a single use that needs no more than the model.
    pub fn drop_text(&self) {
        *self.text.lock() = None;
    }

    fn text(&self) -> Result<Arc<IfcFile>, Refusal> {
        if let Some(text) = self.text.lock().clone() {
            return Ok(text);
        }
        let copies = self.copies.lock().clone();
        for path in copies {
            if let Ok(bytes) = read(&path, &self.name, Kind::Model)
                && content_hash(&bytes) == self.keeping.hash
            {
                let text = Arc::new(IfcFile::open(&self.name, bytes).map_err(Refusal::of)?);
                *self.text.lock() = Some(text.clone());
                return Ok(text);
            }
        }
        let cause =
            "the version in service is no longer in the model folder, and its copy in the state folder is damaged";
        Err(Refusal(format!("{}: {cause}; save the file again", self.name)))
    }
}
