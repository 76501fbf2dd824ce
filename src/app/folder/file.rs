//! One file of a building, read and understood.

use std::fs;
use std::io::Read;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Arc;

use bytes::Bytes;
use rayon::prelude::*;
use roomtwin_core::panic;
use roomtwin_graph as graph;
use roomtwin_ifc as ifc;
use roomtwin_sensors as sensors;

use super::{Keeping, Kind, ModelFile};

/// Why a file is not used. The message starts with the file's name.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub String);

impl Refusal {
    /// For an error that names the file itself.
    pub fn of(error: impl std::error::Error) -> Self {
        Self(error.to_string())
    }
}

pub struct File {
    pub name: String,
    pub content: Content,
}

pub enum Content {
    Model(Box<ModelFile>),
    List(sensors::List),
    Rdf(graph::TurtleFile),
    Query(Arc<str>),
}

impl File {
    /// Names the file by the last part of its path.
    pub fn open(path: &Path) -> Result<Self, Refusal> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // Whatever else is named is tried as a model, which gives the more helpful refusal.
        let kind = Kind::of(path).unwrap_or(Kind::Model);
        Self::parse(&name, kind, read(path, &path.to_string_lossy(), kind)?, &Keeping::default())
    }

    pub fn parse(name: &str, kind: Kind, bytes: Bytes, keeping: &Keeping) -> Result<Self, Refusal> {
        let content = contained(name, || match kind {
            Kind::Model => Ok(Content::Model(Box::new(ModelFile::parse(name, bytes, keeping)?))),
            Kind::List => sensors::read_list(name, &bytes).map(Content::List).map_err(Refusal::of),
            Kind::Rdf => graph::TurtleFile::read(name, &bytes).map(Content::Rdf).map_err(Refusal::of),
            Kind::Query => read_query(&bytes).map(Content::Query).map_err(|error| Refusal(format!("{name}: {error}"))),
        })?;
        Ok(Self { name: name.to_owned(), content })
    }

    pub fn kind(&self) -> Kind {
        match self.content {
            Content::Model(_) => Kind::Model,
            Content::List(_) => Kind::List,
            Content::Rdf(_) => Kind::Rdf,
            Content::Query(_) => Kind::Query,
        }
    }

    pub fn model(&self) -> Option<&ModelFile> {
        if let Content::Model(file) = &self.content { Some(file) } else { None }
    }

    pub fn list(&self) -> Option<&sensors::List> {
        if let Content::List(list) = &self.content { Some(list) } else { None }
    }
}

fn read_query(bytes: &[u8]) -> Result<Arc<str>, Box<dyn std::error::Error>> {
    let text = graph::query_text(bytes)?;
    graph::check_query(&text)?;
    super::QueryOptions::of(&text)?;
    Ok(text.into())
}

/// A file's bytes, unless there are too many for its kind.
pub fn read(path: &Path, name: &str, kind: Kind) -> Result<Bytes, Refusal> {
    let unreadable = |error| Refusal(format!("{name}: cannot read the file: {error}"));
    let limit = match kind {
        Kind::Model => ifc::MAX_MODEL_BYTES,
        Kind::List | Kind::Rdf | Kind::Query => 256 << 20,
    };
    let file = fs::File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > limit {
        return Err(Refusal(format!("{name}: the file has {size} bytes, over the limit of {limit}")));
    }
    if let Some(bytes) = read_in_pieces(&file, size) {
        return Ok(bytes.into());
    }
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limit).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes.into())
}

/// On all cores, since filling new memory is a tenth of the time that a model takes. Nothing if it has another size.
fn read_in_pieces(file: &fs::File, size: u64) -> Option<Vec<u8>> {
    /// One huge page.
    const PIECE_BYTES: usize = 2 << 20;
    let mut bytes = vec![0; size as usize];
    let pieces = bytes.par_chunks_mut(PIECE_BYTES).enumerate();
    pieces.try_for_each(|(number, piece)| file.read_exact_at(piece, (number * PIECE_BYTES) as u64)).ok()?;
    let is_at_end = file.read_at(&mut [0], size).ok()? == 0;
    is_at_end.then_some(bytes)
}

/// Runs work on users' files, so that a bug which one of them brings out refuses it and stops nothing else.
pub fn contained<T>(name: &str, work: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
    match panic::catch(work) {
        Ok(outcome) => outcome,
        Err(panic) => Err(Refusal(format!("{name}: roomtwin failed on this, which is a bug: {panic}"))),
    }
}
