//! The files that a command is given, as one building.

use std::path::PathBuf;
use std::sync::Arc;

use jiff::Timestamp;
use rayon::prelude::*;
use roomtwin_graph::{Base, Dataset};
use roomtwin_identity::Known;
use roomtwin_rooms::FindRooms;
use roomtwin_sensors::{PointTable, Saved, Settings, Snapshot};

use super::failure::{Failure, Outcome};
use super::output::note;
use crate::folder::{self, Assembly, Cache, File, Recipe};

/// A folder stands for the files in it.
pub fn files_in(paths: &[PathBuf]) -> Outcome<Vec<PathBuf>> {
    let mut listed = Vec::new();
    for path in paths {
        if path.is_dir() {
            let (listing, subfolders) = folder::list(path)?;
            listed.extend(listing.files.into_values().map(|entry| entry.path));
            for (_, other) in subfolders {
                note(format_args!("{} would be another building, and is not read", other.display()));
            }
        } else {
            listed.push(path.clone());
        }
    }
    Ok(listed)
}

/// Reads the files, and those in the folders, at once. Every refusal is told, not only the first.
pub fn read_all(paths: &[PathBuf]) -> Outcome<Vec<File>> {
    let read: Vec<_> = files_in(paths)?.par_iter().map(|path| File::open(path)).collect();
    let refusals: Vec<_> = read.iter().filter_map(|file| Some(file.as_ref().err()?.to_string())).collect();
    if !refusals.is_empty() {
        return Err(Failure::Input(refusals.join("\nerror: ")));
    }
    if read.is_empty() {
        return Err(Failure::Input("there is no .ifc, .ifczip, .csv or .ttl file in the folder".into()));
    }
    Ok(read.into_iter().flatten().collect())
}

pub fn assemble(name: &str, base: &Base, find: FindRooms, files: Vec<File>) -> Outcome<Assembly> {
    let recipe = Recipe { name, base, find, known: &Known::default(), cache: &Cache::default() };
    Ok(Assembly::new(&recipe, files.into_iter().map(Arc::new).collect(), None)?)
}

/// The building `main` with the points that its files declare, which have no readings.
pub fn dataset(base: &Base, assembly: &Assembly) -> (Dataset, Snapshot) {
    let now = Timestamp::now();
    let mut table = PointTable::new(Settings::default(), "roomtwin", Saved::default(), now);
    table.set_buildings(vec![assembly.points.clone()], true, now);
    (Dataset::new(base, vec![assembly.graph.clone()]), table.snapshot(now))
}
