//! Gathers a file's warnings, each with its file and line, and keeps their number bounded.

use std::collections::BTreeMap;
use std::fmt::{Arguments, Display};

use roomtwin_core::geometry::Mesh;
use roomtwin_core::model::{Identity, Warning};

use super::error::MeshError;
use super::shapes::Shape;
use super::step::StepFile;

const MAX_LISTED_OF_A_KIND: usize = 20;

pub struct Findings<'a> {
    name: &'a str,
    file: &'a StepFile,
    warnings: Vec<Warning>,
    counts: BTreeMap<&'static str, usize>,
}

impl<'a> Findings<'a> {
    pub fn new(name: &'a str, file: &'a StepFile) -> Self {
        Self { name, file, warnings: Vec::new(), counts: BTreeMap::new() }
    }

    pub fn at(&mut self, code: &'static str, offset: usize, id: Option<&str>, fault: Arguments) {
        let count = self.counts.entry(code).or_default();
        *count += 1;
        if *count <= MAX_LISTED_OF_A_KIND {
            let message = format!("{}: line {}: {fault}", self.name, self.file.line_at(offset));
            self.warnings.push(Warning::new(code, id.into_iter().map(str::to_owned).collect(), message));
        }
    }

    pub fn about_record(&mut self, code: &'static str, record: u32, fault: Arguments) {
        self.at(code, self.file.offset_of(record), None, fault);
    }

    pub fn broken_shape(&mut self, thing: &Identity, cause: &dyn Display) {
        let fault = format_args!("the shape of {} {thing} cannot be built: {cause}", thing.ifc_class);
        self.at("broken-element", self.file.offset_of(thing.entity), Some(&thing.id), fault);
    }

    /// The mesh of a shape, once all that is wrong with it has been reported.
    pub fn shape(&mut self, thing: &Identity, shape: Result<Shape, MeshError>) -> Option<Mesh> {
        let Shape { mesh, flaws } = shape.inspect_err(|cause| self.broken_shape(thing, cause)).ok()?;
        if let (Some(flaw), Some(mesh)) = (flaws.first(), &mesh) {
            let more = if flaws.len() > 1 { format!(" ({} faults in all)", flaws.len()) } else { String::new() };
            let class = &thing.ifc_class;
            let fault = format_args!("the shape of {class} {thing} {flaw}{more}; export it with a plain solid body");
            let listed = self.warnings.len();
            self.at("inexact-shape", self.file.offset_of(thing.entity), Some(&thing.id), fault);
            if self.warnings.len() > listed {
                let warning = self.warnings.remove(listed);
                self.warnings.push(warning.at(mesh.bounds().centre()));
            }
        }
        mesh
    }

    pub fn into_warnings(mut self) -> Vec<Warning> {
        for (code, count) in self.counts.into_iter().filter(|&(_, count)| count > MAX_LISTED_OF_A_KIND) {
            let message =
                format!("{}: {} more faults of this kind are not listed", self.name, count - MAX_LISTED_OF_A_KIND);
            self.warnings.push(Warning::new(code, Vec::new(), message));
        }
        self.warnings
    }
}
