//! `roomtwin convert`

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use roomtwin_core::model::Origin;
use roomtwin_core::twin::{Role, Twin};
use roomtwin_export as export;
use roomtwin_graph::{Base, GraphFormat};

use super::failure::{Failure, Outcome};
use super::inputs;
use super::output::{Progress, advice, counted, note};
use crate::config::Finding;
use crate::files;
use crate::folder::{self, Bodies, File, Format, MAIN};

#[derive(clap::Args)]
pub struct Arguments {
    /// The building's models, with any point or zone lists and Turtle files, or the folder that holds them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The file to write: .json, .ttl, .nt, .jsonld, .glb, .obj, .step, .igs, .svg, .ifc, .gbxml, or .csv for a room list
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Only one storey: its name, its id, or a range of heights such as 2.5..6
    #[arg(long, allow_hyphen_values = true)]
    storey: Option<String>,
    /// Add the true bodies of walls, slabs and all other elements, in .glb and .obj
    #[arg(long)]
    elements: bool,
    /// What the graph's IRIs begin with
    #[arg(long, value_name = "IRI", default_value = "urn:roomtwin:")]
    base: Base,
    #[command(flatten)]
    finding: Finding,
}

/// A written building, and a line about it.
struct Converted {
    bytes: Vec<u8>,
    summary: String,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let output = &arguments.output;
    let format =
        Format::from_extension(&output.extension().unwrap_or_default().to_string_lossy()).map_err(Failure::usage)?;
    format.check(arguments.storey.is_some(), arguments.elements).map_err(Failure::usage)?;
    let same_file = |input: &PathBuf| input.canonicalize().is_ok_and(|input| output.canonicalize().ok() == Some(input));
    let paths = inputs::files_in(&arguments.files)?;
    if paths.iter().any(same_file) {
        return Err(Failure::Usage(format!("{} is one of the inputs, and would be lost", output.display())));
    }
    if matches!(format, Format::RoomList) && output.exists() {
        let advice = "may have been filled in: write to another file, or remove it first";
        return Err(Failure::Usage(format!("{} is there already, and {advice}", output.display())));
    }
    let mut progress = Progress::new(if arguments.elements || matches!(format, Format::Graph(_)) { 4 } else { 3 });
    progress.step("reading");
    let files = inputs::read_all(&paths)?;
    if files.iter().all(|file| file.model().is_none()) {
        return Err(Failure::Input("there is no .ifc or .ifczip model among the files".into()));
    }
    progress.step("building the rooms");
    let Converted { bytes, summary } = match format {
        Format::Geometry(format) => to_geometry(files, format, arguments, &mut progress)?,
        Format::RoomList => to_room_list(files, arguments)?,
        Format::Graph(format) => to_graph(files, format, arguments, &mut progress)?,
    };
    files::replace(output, &bytes)
        .map_err(|error| Failure::Input(format!("cannot write {}: {error}", output.display())))?;
    drop(progress);
    note(format_args!("{}: {summary}", output.display()));
    Ok(())
}

// Here and below, the large structures are left to the end of the process, which frees them far sooner than `drop`.
fn twin_of(files: &[File], arguments: &Arguments) -> Outcome<ManuallyDrop<Twin>> {
    let mut models = Vec::new();
    for file in files.iter().filter_map(File::model) {
        models.push(file.take_model(false)?);
        if !arguments.elements {
            file.drop_text();
        }
    }
    let mut twin = ManuallyDrop::new(folder::twin_of(models, arguments.finding.choice()?));
    folder::apply_lists(&mut twin, &Vec::from_iter(files.iter()));
    Ok(twin)
}

fn to_room_list(files: Vec<File>, arguments: &Arguments) -> Outcome<Converted> {
    let twin = twin_of(&files, arguments)?;
    if twin.rooms.iter().all(|room| room.space.origin != Origin::Found) {
        return Err(Failure::Input("no room was found from walls, so there is none to list".into()));
    }
    let bytes = folder::write_room_list(&twin, arguments.storey.as_deref())?;
    Ok(Converted { bytes, summary: summarise(&twin, twin.warnings.len()) })
}

fn to_geometry(
    files: Vec<File>,
    format: export::Format,
    arguments: &Arguments,
    progress: &mut Progress,
) -> Outcome<Converted> {
    let files = ManuallyDrop::new(files);
    let twin = twin_of(&files, arguments)?;
    let bodies = ManuallyDrop::new(arguments.elements.then(|| {
        progress.step("building the elements");
        Bodies::of(&twin, files.iter())
    }));
    progress.step("writing");
    let options =
        export::Options { storey: arguments.storey.as_deref(), bodies: bodies.as_ref().map(|it| &it.meshes[..]) };
    let warnings = twin.warnings.len() + bodies.as_ref().map_or(0, |bodies| bodies.warnings.len());
    Ok(Converted { bytes: export::write(&twin, format, &options)?, summary: summarise(&twin, warnings) })
}

fn to_graph(
    files: Vec<File>,
    format: GraphFormat,
    arguments: &Arguments,
    progress: &mut Progress,
) -> Outcome<Converted> {
    let base = &arguments.base;
    let rooms = ManuallyDrop::new(inputs::assemble(MAIN, base, arguments.finding.choice()?, files)?);
    progress.step("building the elements");
    let assembly = ManuallyDrop::new(rooms.with_bodies());
    progress.step("writing");
    let (dataset, points) = inputs::dataset(base, &assembly);
    let mut bytes = Vec::new();
    dataset.write_building(MAIN, format, Some(&points), &mut bytes)?;
    Ok(Converted { bytes, summary: summarise(&assembly.twin.get(), assembly.warnings().count()) })
}

fn summarise(twin: &Twin, warnings: usize) -> String {
    let rooms = counted(twin.rooms.iter().filter(|room| room.role == Role::Room).count(), "room");
    let advice = advice(warnings).map(|advice| format!("; {advice}")).unwrap_or_default();
    format!("the building has {rooms} on {}{advice}", counted(twin.storeys.len(), "storey"))
}
