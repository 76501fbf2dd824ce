//! The state folder as a whole: who holds it, the name that goes with it, and its backup.

use std::fs::{self, DirBuilder, File, TryLockError};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::Path;
use std::sync::Arc;

use roomtwin_history as history;
use serde::{Deserialize, Serialize};

use super::DaemonError;
use super::archive::Archive;
use super::watched_building::WatchedBuilding;
use crate::config::Config;
use crate::files::{self, StateError};
use crate::folder::{Assembly, Cache};

const INSTANCE: &str = "instance.json";
pub const ALERTS: &str = "alerts.json";
pub const MQTT_LEDGER: &str = "mqtt.json";
pub const MIRROR_LEDGER: &str = "mirror.json";

#[derive(Serialize, Deserialize)]
struct Instance {
    name: String,
}

/// Makes the folder, and holds it for as long as the file that is returned stays open.
pub fn claim(state: &Path) -> Result<File, DaemonError> {
    create_private(state)?;
    let folder = File::open(state).map_err(StateError::io(state))?;
    match folder.try_lock() {
        Ok(()) => Ok(folder),
        Err(TryLockError::WouldBlock) => Err(DaemonError::StateInUse(state.to_owned())),
        Err(TryLockError::Error(error)) => Err(StateError::io(state)(error).into()),
    }
}

fn create_private(folder: &Path) -> Result<(), StateError> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder).map_err(StateError::io(folder))
}

/// The host's name with a tail, chosen once. The broker knows the daemon's session by it.
pub fn instance_name(state: &Path) -> Result<String, StateError> {
    let path = state.join(INSTANCE);
    if let Some(Instance { name }) = files::load_json(&path)? {
        return Ok(name);
    }
    let system = rustix::system::uname();
    let host = system.nodename().to_string_lossy();
    let host: String = host.chars().take_while(|it| it.is_ascii_alphanumeric() || *it == '-').take(24).collect();
    // The tail comes from the folder itself, so a daemon that cannot save it on a full disk finds it again.
    let folder = fs::metadata(state).map_err(StateError::io(state))?;
    let tail = files::content_hash(format!("{:?}", (folder.created().ok(), folder.ino(), folder.dev())).as_bytes());
    let instance = Instance { name: format!("{host}-{}", &tail[..6]) };
    if let Err(error) = files::save_json(&path, &instance) {
        tracing::warn!("cannot save the daemon's name: {error}");
    }
    Ok(instance.name)
}

/// The buildings that were last in service, from the copies of their files. The daemon may be running.
pub fn saved_buildings(config: &Config) -> Result<Vec<Arc<Assembly>>, StateError> {
    let mut assemblies = Vec::new();
    for record in Archive::records(&config.state)? {
        // The cache is the daemon's, and this may run as another user.
        let mut building = WatchedBuilding::with_cache(config, Cache::default(), record);
        building.rebuild(config);
        assemblies.extend(building.assembly);
    }
    Ok(assemblies)
}

/// A database that root makes in the daemon's folder could not be written by the daemon.
pub fn prepare_for_import(state: &Path) -> Result<(), DaemonError> {
    create_private(state)?;
    let owner = fs::metadata(state).map_err(StateError::io(state))?.uid();
    if !history::Exporter::exists(state) && owner != rustix::process::geteuid().as_raw() {
        return Err(DaemonError::OtherOwner(state.to_owned()));
    }
    Ok(())
}

/// Copies a state folder, which may be in use, to a new folder. That appears only when it is whole.
pub fn back_up(state: &Path, target: &Path) -> Result<(), DaemonError> {
    if fs::read_dir(target).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(DaemonError::BackupExists(target.to_owned()));
    }
    fs::metadata(state).map_err(StateError::io(state))?;
    let parent = files::folder_of(target);
    let staged = tempfile::Builder::new().prefix(".roomtwin-").tempdir_in(parent).map_err(StateError::io(parent))?;
    history::backup(state, staged.path())?;
    for name in [INSTANCE, ALERTS, MQTT_LEDGER, MIRROR_LEDGER] {
        match fs::read(state.join(name)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            read => {
                let copied = read.and_then(|bytes| files::replace_durably(&staged.path().join(name), &bytes));
                copied.map_err(StateError::io(&state.join(name)))?;
            }
        }
    }
    // A reload can remove a file between our reading the record and the file. The next record is then whole.
    copy_buildings(state, staged.path()).or_else(|_| copy_buildings(state, staged.path()))?;
    Ok(fs::rename(staged.path(), target).map_err(StateError::io(target))?)
}

fn copy_buildings(state: &Path, target: &Path) -> Result<(), StateError> {
    for record in Archive::records(state)? {
        let (from, to) = (Archive::of(state, &record.name), Archive::of(target, &record.name));
        for hash in record.files.values() {
            to.keep(hash, &from.read(hash)?)?;
        }
        to.save(&record)?;
    }
    Ok(())
}
