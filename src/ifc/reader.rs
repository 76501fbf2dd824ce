//! Reads one file into a model.

use std::sync::Arc;

use ifc_lite_core::{DecodedEntity, IfcType};
use roomtwin_core::model::{Group, Model, SourceFile};

use super::findings::Findings;
use super::identity::{Positions, identity};
use super::mesher::for_each_product;
use super::relations::Relations;
use super::stated::Stated;
use super::step::{StepFile, text};
use super::{classes, frame, ports};
use crate::attributes::ifc_root;

pub fn read(name: &str, file: &StepFile) -> Model {
    let mut reader = Reader {
        relations: Relations::read(file),
        findings: Findings::new(name, file),
        file,
        model: Model::default(),
        storeys: Positions::default(),
        spaces: Positions::default(),
        elements: Positions::default(),
    };
    reader.check_structure();
    let places = file.ids(|class| matches!(class, IfcType::IfcProject | IfcType::IfcSite | IfcType::IfcSpace));
    let stated = Stated::about(file, &places);
    reader.read_project(name, &stated);
    reader.read_storeys();
    reader.read_spaces(&stated);
    reader.read_elements();
    reader.read_groups();
    reader.model.flows = ports::flows(file, &reader.relations, &reader.elements);
    let Reader { mut model, findings, .. } = reader;
    model.warnings = findings.into_warnings();
    model.settle_duplicate_ids();
    model
}

pub struct Reader<'a> {
    pub file: &'a StepFile,
    pub relations: Relations,
    pub findings: Findings<'a>,
    pub model: Model,
    pub storeys: Positions,
    pub spaces: Positions,
    pub elements: Positions,
}

impl Reader<'_> {
    /// The nearest of `places` that a thing is in.
    pub fn enclosing(&self, id: u32, places: &Positions) -> Option<usize> {
        self.relations.ancestors(id).find_map(|ancestor| places.get(&ancestor).copied())
    }

    /// Decodes the records of some classes, and reports those that are broken.
    pub fn records(&mut self, wanted: impl Fn(&IfcType) -> bool) -> Vec<DecodedEntity> {
        let ids = self.file.ids(wanted);
        let records = self.file.read(&ids, Some);
        let mut decoded = records.iter().map(|record| record.id).peekable();
        for id in ids {
            // Both lists are in one order.
            if decoded.next_if_eq(&id).is_none() {
                self.findings.about_record(
                    "broken-record",
                    id,
                    format_args!("#{id} cannot be parsed, and is left out"),
                );
            }
        }
        records
    }

    fn check_structure(&mut self) {
        for &offset in &self.file.malformed {
            self.findings.at("broken-record", offset, None, format_args!("a record cannot be parsed, and is left out"));
        }
        for &offset in &self.file.repeated {
            let fault = format_args!("a later record has the same number, and is used in place of this one");
            self.findings.at("broken-record", offset, None, fault);
        }
        for &(link, missing) in &self.relations.dangling {
            let fault = format_args!("#{link} refers to #{missing}, which is not in the file");
            self.findings.about_record("dangling-reference", link, fault);
        }
        for id in self.relations.break_cycles() {
            let fault = format_args!("#{id} is a part of itself; that link is ignored");
            self.findings.about_record("cyclic-aggregation", id, fault);
        }
    }

    fn read_project(&mut self, name: &str, stated: &Stated) {
        let project = self.file.project().and_then(|id| self.file.get(id));
        if self.file.length_unit.is_none() {
            let place = project.as_ref().map_or(0, |project| project.id);
            let fault = format_args!("the project states no length unit, so lengths are read as metres");
            self.findings.about_record("no-length-unit", place, fault);
        }
        let project_id = project.as_ref().and_then(|project| text(project, ifc_root::GLOBAL_ID)).unwrap_or_default();
        self.model.project.files = vec![SourceFile { name: name.to_owned(), project_id }];
        self.model.project.georeference = super::georeference::read(self.file);
        (self.model.frame, self.model.project.true_north) = frame::read(self.file, stated);
        self.model.project.georeference.world = self.model.frame.world;
        self.model.project.sites = self.records(|class| *class == IfcType::IfcSite).iter().map(identity).collect();
        self.model.project.buildings =
            self.records(|class| *class == IfcType::IfcBuilding).iter().map(identity).collect();
    }

    /// A zone or a system, with those of its members that are among `known`.
    fn group(&self, record: &DecodedEntity, known: &Positions) -> Group {
        let mut members = Vec::new();
        for id in self.relations.all_members(record.id) {
            if let Some(&member) = known.get(&id) {
                members.push(member);
            }
        }
        members.sort_unstable();
        Group { identity: identity(record), members, mesh: None }
    }

    fn read_groups(&mut self) {
        let zones = self.records(|class| matches!(class, IfcType::IfcZone | IfcType::IfcSpatialZone));
        let systems = self.records(classes::is_system);

        self.model.zones = zones.iter().map(|zone| self.group(zone, &self.spaces)).collect();
        self.model.systems = systems.iter().map(|system| self.group(system, &self.elements)).collect();

        let is_spatial = |zone: &&mut Group| zone.identity.ifc_class == IfcType::IfcSpatialZone.name();
        let spatial: Vec<&mut Group> = self.model.zones.iter_mut().filter(is_spatial).collect();
        let ids: Vec<u32> = spatial.iter().map(|zone| zone.identity.entity).collect();
        let shapes = for_each_product(self.file, &ids, |mesher, zone| mesher.space_body(zone));
        for (zone, shape) in spatial.into_iter().zip(shapes) {
            zone.mesh = self.findings.shape(&zone.identity, shape).map(Arc::new);
        }
    }
}
