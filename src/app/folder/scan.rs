//! Lists the model folder without opening a file.

use std::collections::BTreeMap;
use std::fs::{self, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// The building that the files at the top form.
pub const MAIN: &str = "main";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Model,
    List,
    Rdf,
    Query,
}

impl Kind {
    /// By the extension, in any case. ifcXML counts as a model, so that it is refused in words and not passed over.
    pub fn of(name: impl AsRef<Path>) -> Option<Self> {
        match name.as_ref().extension()?.to_str()?.to_lowercase().as_str() {
            "ifc" | "ifczip" | "ifcxml" => Some(Self::Model),
            "csv" | "tsv" | "xlsx" | "xlsm" | "ods" => Some(Self::List),
            "ttl" => Some(Self::Rdf),
            "rq" => Some(Self::Query),
            _ => None,
        }
    }
}

/// Differs whenever a file has been written, replaced or given other permissions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stamp {
    pub bytes: u64,
    inode: u64,
    times: [i64; 4],
}

impl Stamp {
    pub fn of(file: &Metadata) -> Self {
        let times = [file.mtime(), file.mtime_nsec(), file.ctime(), file.ctime_nsec()];
        Self { bytes: file.len(), inode: file.ino(), times }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub path: PathBuf,
    pub kind: Kind,
    /// None for a file that cannot be looked at, such as a link into a share that is away.
    pub stamp: Option<Stamp>,
}

/// One building's folder.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Listing {
    /// The filesystem that it is on.
    pub device: u64,
    pub files: BTreeMap<String, Entry>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scan {
    /// The filesystem that the model folder is on.
    pub device: u64,
    /// Each building's listing, or why there is none.
    pub buildings: BTreeMap<String, Result<Listing, ScanError>>,
}

/// The cause is kept in words, so that two scans can be compared.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("cannot read the folder {}: {cause}", folder.display())]
pub struct ScanError {
    folder: PathBuf,
    cause: String,
}

pub fn scan(root: &Path) -> Result<Scan, ScanError> {
    let (mut top, subfolders) = list(root)?;
    let mut buildings: BTreeMap<_, _> =
        subfolders.into_iter().map(|(name, path)| (name, list(&path).map(|(listing, _)| listing))).collect();
    let device = top.device;
    match buildings.get_mut(MAIN) {
        Some(Ok(inner)) => {
            top.files
                .extend(std::mem::take(&mut inner.files).into_iter().map(|(name, it)| (format!("main/{name}"), it)));
            inner.files = top.files;
        }
        Some(Err(_)) => {}
        None => drop(buildings.insert(MAIN.into(), Ok(top))),
    }
    Ok(Scan { device, buildings })
}

/// A folder's files of a known kind, and its subfolders.
pub fn list(folder: &Path) -> Result<(Listing, Vec<(String, PathBuf)>), ScanError> {
    let unreadable = |error: io::Error| ScanError { folder: folder.to_owned(), cause: error.to_string() };
    let mut listing = Listing { device: fs::metadata(folder).map_err(unreadable)?.dev(), ..Listing::default() };
    let mut subfolders = Vec::new();
    for entry in fs::read_dir(folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
        if is_ignored(&name) {
            continue;
        }
        match (fs::metadata(&path).ok(), Kind::of(&name)) {
            (Some(found), _) if found.is_dir() => subfolders.push((name, path)),
            (Some(found), _) if !found.is_file() => {}
            (found, Some(kind)) => {
                drop(listing.files.insert(name, Entry { path, kind, stamp: found.as_ref().map(Stamp::of) }))
            }
            // It may be a building on a share that is away.
            (None, None) if path.is_symlink() => subfolders.push((name, path)),
            (_, None) => {}
        }
    }
    Ok((listing, subfolders))
}

/// Hidden files, editors' lock and temporary files, and the bookkeeping folders of filesystems and file servers.
fn is_ignored(name: &str) -> bool {
    name.starts_with(['.', '_', '~'])
        || ["lost+found", "$RECYCLE.BIN", "System Volume Information", "@eaDir", "#recycle", "#snapshot"]
            .contains(&name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subfolders_are_buildings_and_stray_files_are_passed_over() {
        let root = tempfile::tempdir().unwrap();
        let kept = ["A b.IFC", "main/more.csv", "north/arch.ifczip", "north/alarm.rq"];
        let stray =
            ["~$list.csv", ".~lock.list.csv#", ".#a.ttl", "a.ifc~", "a.ifc.tmp", "_old/a.ifc", "north/v1/a.ifc"];
        for name in kept.iter().chain(&stray) {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, "").unwrap();
        }
        let mut found = Vec::new();
        for (building, listing) in scan(root.path()).unwrap().buildings {
            found.extend(listing.unwrap().files.keys().map(|file| format!("{building}: {file}")));
        }
        assert_eq!(found, ["main: A b.IFC", "main: main/more.csv", "north: alarm.rq", "north: arch.ifczip"]);
    }
}
