//! `roomtwin check`

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use roomtwin_core::model::Warning;
use roomtwin_core::twin::{Role, Twin};
use roomtwin_graph::Base;
use roomtwin_rooms::FindRooms;

use super::failure::{Failure, Outcome};
use super::output::{counted, print, printable};
use super::{inputs, steps};
use crate::config::{Config, Finding, Overrides};
use crate::folder::{self, Assembly, File, MAIN, Refusal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The TOML file of settings, with the secrets and certificates that it names [env: ROOMTWIN_CONFIG]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Model folders, and files that together are one building. A .toml file is taken as settings
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Fail on warnings too
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    finding: Finding,
    #[command(flatten)]
    drawing: steps::Arguments,
}

#[derive(Default)]
struct Tally {
    find_rooms: FindRooms,
    errors: usize,
    warnings: usize,
    /// Those of the buildings that have a model, if their steps are to be drawn.
    twins: Option<Vec<Arc<Twin>>>,
}

pub fn run(Arguments { config, paths, strict, finding, drawing }: Arguments) -> Outcome {
    let is_settings = |path: &PathBuf| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    let (mut settings, paths): (Vec<_>, Vec<_>) = paths.into_iter().partition(is_settings);
    let (mut folders, files): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| path.is_dir());
    settings.extend(config);
    let environment = Overrides { finding, ..Overrides::default() }.with_environment()?;
    if settings.is_empty() && folders.is_empty() && files.is_empty() {
        // What `roomtwin run` would use.
        settings.extend(environment.config.clone());
        folders.push(Config::load(&environment)?.models);
    }
    let mut tally = Tally { find_rooms: finding.choice()?, ..Tally::default() };
    if drawing.steps.is_some() {
        tally.twins = Some(Vec::new());
    }
    for path in settings {
        match Config::load(&Overrides { config: Some(path.clone()), ..environment.clone() }) {
            Ok(config) => {
                tally.find_rooms = config.find_rooms;
                print(format!("{}: the settings are sound\n", path.display()))?;
            }
            Err(error) => tally.error(&error)?,
        }
    }
    for folder in folders {
        tally.folder(&folder)?;
    }
    if !files.is_empty() {
        tally.building(MAIN, files.par_iter().map(|path| File::open(path)).collect())?;
    }
    if tally.errors == 0
        && let Some(twins) = &tally.twins
    {
        steps::draw(&drawing, twins)?;
    }
    let found = format!("{} and {}", counted(tally.errors, "error"), counted(tally.warnings, "warning"));
    if tally.errors > 0 || (strict && tally.warnings > 0) {
        Err(Failure::Input(format!("found {found}")))
    } else {
        Ok(())
    }
}

impl Tally {
    fn error(&mut self, error: &dyn std::fmt::Display) -> Outcome {
        self.errors += 1;
        print(format!("error: {}\n", printable(&error.to_string())))
    }

    fn folder(&mut self, folder: &Path) -> Outcome {
        let mut buildings = folder::scan(folder)?.buildings;
        buildings.retain(|_, listing| !listing.as_ref().is_ok_and(|listing| listing.files.is_empty()));
        if buildings.is_empty() {
            print(format!("{}: there is no .ifc, .ifczip, .csv, .ttl or .rq file\n", folder.display()))?;
        }
        for (name, listing) in buildings {
            match listing {
                Ok(listing) => {
                    self.building(&name, listing.files.par_iter().map(|(_, it)| File::open(&it.path)).collect())?
                }
                Err(error) => self.error(&error)?,
            }
        }
        Ok(())
    }

    fn building(&mut self, name: &str, read: Vec<Result<File, Refusal>>) -> Outcome {
        for refusal in read.iter().filter_map(|file| file.as_ref().err()) {
            self.error(refusal)?;
        }
        let assembly = inputs::assemble(name, &Base::default(), self.find_rooms, read.into_iter().flatten().collect())?;
        if assembly.files.is_empty() {
            return Ok(());
        }
        if assembly.has_model()
            && let Some(twins) = &mut self.twins
        {
            twins.push(assembly.twin.get());
        }
        // With no model, every row of a list would be told that its room is unknown.
        let warnings: Vec<_> = match assembly.has_model() {
            true => assembly.warnings().collect(),
            false => assembly.files.iter().filter_map(|file| file.list()).flat_map(|list| &list.warnings).collect(),
        };
        self.warnings += warnings.len();
        print(format!("{}\n{}", headline(name, &assembly, warnings.len()), by_code(&warnings)))
    }
}

fn headline(name: &str, assembly: &Assembly, warnings: usize) -> String {
    let twin = assembly.twin.get();
    let files: Vec<_> = assembly.files.iter().map(|file| file.name.as_str()).collect();
    let counts = [
        (twin.storeys.len(), "storey"),
        (twin.rooms.iter().filter(|room| room.role == Role::Room).count(), "room"),
        (twin.openings.len(), "opening"),
        (twin.devices.len(), "device"),
        (assembly.files.iter().filter_map(|file| file.list()).map(|list| list.points.len()).sum(), "listed point"),
    ];
    let mut parts: Vec<_> =
        counts.into_iter().filter(|it| it.0 > 0).map(|(count, noun)| counted(count, noun)).collect();
    parts.push(counted(warnings, "warning"));
    let advice = if assembly.has_model() { "" } else { ". Name the model too, to have the rooms checked" };
    printable(&format!("{name} ({}): {}{advice}", files.join(", "), parts.join(", ")))
}

fn by_code(warnings: &[&Warning]) -> String {
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for warning in warnings {
        let place = warning.place.map(|at| format!(" (at {:.2}, {:.2}, {:.2})", at.x, at.y, at.z)).unwrap_or_default();
        let unnamed: Vec<_> = warning.ids.iter().filter(|id| !warning.message.contains(*id)).take(4).cloned().collect();
        let ids = if unnamed.is_empty() { String::new() } else { format!(" [{}]", unnamed.join(" ")) };
        groups.entry(warning.code).or_default().push(printable(&format!("{}{place}{ids}", warning.message)));
    }
    groups.iter().map(|(code, lines)| format!("\n  {code} ({})\n    {}\n", lines.len(), lines.join("\n    "))).collect()
}
