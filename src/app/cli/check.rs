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

/// A warning may be about hundreds of things. A few ids are enough to find one in a model viewer.
const MAX_SHOWN_IDS: usize = 4;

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
struct Checker {
    find_rooms: FindRooms,
    errors: usize,
    warnings: usize,
    /// Those of the buildings that have a model, if their steps are to be drawn.
    twins: Option<Vec<Arc<Twin>>>,
}

pub fn run(Arguments { config, paths, strict, finding, drawing }: Arguments) -> Outcome {
    let (mut settings, mut folders, mut files) = (Vec::new(), Vec::new(), Vec::new());
    for path in paths {
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            settings.push(path);
        } else if path.is_dir() {
            folders.push(path);
        } else {
            files.push(path);
        }
    }
    settings.extend(config);
    let environment = Overrides { finding, ..Overrides::default() }.with_environment()?;
    if settings.is_empty() && folders.is_empty() && files.is_empty() {
        // What `roomtwin run` would use.
        settings.extend(environment.config.clone());
        folders.push(Config::load(&environment)?.models);
    }
    let mut checker = Checker { find_rooms: finding.choice()?, ..Checker::default() };
    if drawing.steps.is_some() {
        checker.twins = Some(Vec::new());
    }
    for path in settings {
        match Config::load(&Overrides { config: Some(path.clone()), ..environment.clone() }) {
            Ok(config) => {
                checker.find_rooms = config.find_rooms;
                print(format!("{}: the settings are sound\n", path.display()))?;
            }
            Err(error) => checker.error(&error)?,
        }
    }
    for folder in folders {
        checker.folder(&folder)?;
    }
    if !files.is_empty() {
        checker.building(MAIN, files.par_iter().map(|path| File::open(path)).collect())?;
    }
    if checker.errors == 0
        && let Some(twins) = &checker.twins
    {
        steps::draw(&drawing, twins)?;
    }
    let found = format!("{} and {}", counted(checker.errors, "error"), counted(checker.warnings, "warning"));
    if checker.errors > 0 || (strict && checker.warnings > 0) {
        Err(Failure::Input(format!("found {found}")))
    } else {
        Ok(())
    }
}

impl Checker {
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
        let mut files = Vec::new();
        for outcome in read {
            match outcome {
                Ok(file) => files.push(file),
                Err(refusal) => self.error(&refusal)?,
            }
        }
        let assembly = inputs::assemble(name, &Base::default(), self.find_rooms, files)?;
        if assembly.files.is_empty() {
            return Ok(());
        }
        if assembly.has_model()
            && let Some(twins) = &mut self.twins
        {
            twins.push(assembly.twin.get());
        }
        // With no model, every row of a list would be told that its room is unknown.
        let warnings: Vec<_> = if assembly.has_model() {
            assembly.warnings().collect()
        } else {
            assembly.files.iter().filter_map(|file| file.list()).flat_map(|list| &list.warnings).collect()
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
    let mut parts = Vec::new();
    for (count, noun) in counts {
        if count > 0 {
            parts.push(counted(count, noun));
        }
    }
    parts.push(counted(warnings, "warning"));
    let advice = if assembly.has_model() { "" } else { ". Name the model too, to have the rooms checked" };
    printable(&format!("{name} ({}): {}{advice}", files.join(", "), parts.join(", ")))
}

fn by_code(warnings: &[&Warning]) -> String {
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for warning in warnings {
        groups.entry(warning.code).or_default().push(line_of(warning));
    }
    let mut text = String::new();
    for (code, lines) in groups {
        text += &format!("\n  {code} ({})\n    {}\n", lines.len(), lines.join("\n    "));
    }
    text
}

/// The message, the place, and some of the ids that the message does not give.
fn line_of(warning: &Warning) -> String {
    let mut line = warning.message.clone();
    if let Some(place) = warning.place {
        line += &format!(" (at {:.2}, {:.2}, {:.2})", place.x, place.y, place.z);
    }
    let unnamed = warning.ids.iter().filter(|id| !warning.message.contains(*id));
    let shown: Vec<&str> = unnamed.take(MAX_SHOWN_IDS).map(String::as_str).collect();
    if !shown.is_empty() {
        line += &format!(" [{}]", shown.join(" "));
    }
    printable(&line)
}
