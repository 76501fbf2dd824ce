//! `roomtwin check --steps`: draws how the rooms got their solids.

use std::path::PathBuf;
use std::sync::Arc;

use roomtwin_core::twin::Twin;
use roomtwin_export::Selection;
use roomtwin_rooms::RoomNames;

use super::failure::{Failure, Outcome};
use super::output::{counted, note};
use crate::files;

#[derive(clap::Args)]
#[group(id = "drawing")]
#[command(group = clap::ArgGroup::new("place").requires("steps"))]
pub struct Arguments {
    /// Draw the steps that give the rooms their solids, for one storey or room, into this SVG file
    #[arg(long, value_name = "OUT", requires = "place", value_parser = svg_path)]
    pub steps: Option<PathBuf>,
    /// The storey to draw: its name, its id, or a range of heights such as 2.5..6
    #[arg(long, group = "place", allow_hyphen_values = true)]
    storey: Option<String>,
    /// The room to draw: its number, long name or id
    #[arg(long, group = "place")]
    room: Option<String>,
}

#[derive(Debug, thiserror::Error)]
#[error("the name must end in .svg")]
struct NotSvg;

/// This keeps `--steps office.ifc` from writing over the model.
fn svg_path(text: &str) -> Result<PathBuf, NotSvg> {
    let path = PathBuf::from(text);
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) { Ok(path) } else { Err(NotSvg) }
}

/// Does nothing without `--steps`. `twins` are those of the buildings that were checked.
pub fn draw(arguments: &Arguments, twins: &[Arc<Twin>]) -> Outcome {
    let Some(output) = &arguments.steps else { return Ok(()) };
    let [twin] = twins else {
        return Err(Failure::Usage(format!(
            "--steps needs the models of one building, and got those of {}",
            twins.len()
        )));
    };
    let chosen = chosen_rooms(arguments, twin)?;
    let bands = roomtwin_rooms::solid_steps(twin, &chosen)
        .map_err(|panic| Failure::Input(format!("roomtwin failed on these rooms, which is a bug: {panic}")))?;
    if bands.is_empty() {
        return Err(Failure::Input("there is nothing to draw: areas and rooms without a shape get no solid".into()));
    }
    files::replace(output, roomtwin_export::write_steps(twin, &bands, &chosen).as_bytes())
        .map_err(|error| Failure::Input(format!("cannot write {}: {error}", output.display())))?;
    note(format_args!("{}: the steps in {}", output.display(), counted(bands.len(), "band")));
    Ok(())
}

fn chosen_rooms(arguments: &Arguments, twin: &Twin) -> Outcome<Vec<usize>> {
    let Some(name) = &arguments.room else {
        let storey = Selection::new(twin, arguments.storey.as_deref())?;
        return Ok((0..twin.rooms.len()).filter(|&room| storey.has_room(room)).collect());
    };
    let rooms = RoomNames::new(&twin.rooms).rooms_called(name).to_vec();
    if rooms.is_empty() {
        return Err(Failure::Input(format!("there is no room {name:?}: give its number, long name or id")));
    }
    Ok(rooms)
}
