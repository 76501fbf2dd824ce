//! What the point table needs of one building: its directory, and the sensors that its files declare.

use std::sync::Arc;

use roomtwin_core::model::Warning;
use roomtwin_core::twin::Twin;
use roomtwin_identity::Known;
use rustc_hash::FxHashMap;

use super::directory::{Directory, Found};
use super::error::BindError;
use super::holders::Holders;
use super::{Place, Selector, Sensor, Target, Wanted, id_suffix};
use crate::list::{List, PointRow, row_warning};
use crate::meaning::{Quantity, Unit};
use crate::payload::Availability;
use crate::topics::{Spelling, encode_level, is_reserved_in_topic};
use crate::{BrickPoint, HolderKind, Rule};

/// Each warning searches all names for the nearest, so their number is bounded.
const MAX_WARNINGS: usize = 100;

#[derive(Debug)]
pub struct Building {
    pub(super) name: Arc<str>,
    pub(super) directory: Directory,
    declared: Vec<Declaration>,
    by_id: FxHashMap<Arc<str>, usize>,
    warnings: Vec<Warning>,
    unlisted_warnings: usize,
}

/// A sensor of a point list or a Brick model. Its point exists before any reading has come.
#[derive(Debug)]
pub struct Declaration {
    pub sensor: Sensor,
    pub id: Arc<str>,
    /// Its id if another sensor has the first. Sensors that are given the same id feed one point, and have none.
    pub second_id: Option<Arc<str>>,
    /// Its topic, quantity and path, a line each. This stays when its row is moved, or given another room or id.
    pub key: String,
    /// The topic is relative to `<prefix>/sensors/`.
    pub is_on_own_topic: bool,
}

impl Building {
    /// Takes time in proportion to the building, so that swapping it into the table need not.
    pub fn new(name: &str, twin: &Twin, known: &Known, lists: &[&List], brick_points: Vec<BrickPoint>) -> Self {
        let name: Arc<str> = name.into();
        let directory = Directory::new(&name, twin, known);
        let mut building = Self {
            name,
            directory,
            declared: Vec::new(),
            by_id: FxHashMap::default(),
            warnings: Vec::new(),
            unlisted_warnings: 0,
        };
        let mut holders = Holders::of_model(&building.name, twin);
        let equipment: Vec<_> = lists.iter().flat_map(|list| &list.equipment).collect();
        for (row, fault) in holders.add_equipment(&equipment, &building.directory) {
            building.push_warning(row_warning("unbound-row", &row.file, row.line, &fault));
        }
        let mut first_lines = FxHashMap::default();
        for row in lists.iter().flat_map(|list| &list.points) {
            let same = (&row.topic, &row.path, &row.room, &row.device, &row.holder, &row.quantity.word, &row.id);
            match first_lines.get(&same) {
                Some(line) => {
                    building.warn("repeated-row", row, &format!("the row repeats line {line}, and is skipped"))
                }
                None => building.add_row(row, &holders),
            }
            first_lines.entry(same).or_insert(row.line);
        }
        for point in brick_points {
            building.add_brick_point(point);
        }
        if building.unlisted_warnings > 0 {
            let message = format!("{} more rows of the point lists have faults", building.unlisted_warnings);
            building.warnings.push(Warning::new("unbound-row", Vec::new(), message));
        }
        building
    }

    /// The rows and Brick points that could not be bound as they stand.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub(crate) fn declared(&self) -> &[Declaration] {
        &self.declared
    }

    fn add_row(&mut self, row: &PointRow, holders: &Holders) {
        let place = self.place_of(row, holders);
        let selector = match &row.path {
            Some(path) => Selector::Path(path.clone()),
            None => Selector::Quantity(row.quantity.word.to_string()),
        };
        let mut sensor = Sensor::new(Rule::PointList, &row.topic, selector, row.quantity.clone(), row.unit, place);
        sensor.name.clone_from(&row.name);
        sensor.conversion.encoding = row.encoding.clone().map(Box::new);
        if row.stale_after.is_some() {
            // A battery device looks offline while it sleeps, so the row's own limit is all that counts.
            sensor.stale_after = row.stale_after;
            sensor.availability = Availability::default();
        }
        let holder = row.holder.as_ref().map(|(_, name)| name);
        let name = row.device.as_ref().or(row.room.as_ref()).or(holder).unwrap_or(&row.topic).clone();
        let unbound_stem = Spelling { building: Some(self.name.to_string()), name }.to_string();
        if let Err(fault) = self.declare(sensor, row.id.as_deref(), &unbound_stem, false) {
            self.warn("repeated-id", row, &format!("{fault}; the row is skipped"));
        }
    }

    /// With both given, the row's room overrules the room in which the model has the device.
    fn place_of(&mut self, row: &PointRow, holders: &Holders) -> Place {
        let holder = row.holder.as_ref().map(|(kind, name)| holders.find(*kind, name));
        let room = self.find_or_warn(row, row.room.as_deref(), Wanted::Room);
        let device = self.find_or_warn(row, row.device.as_deref(), Wanted::Device);
        let reason = match (room, device, holder) {
            (Some(Ok(room)), Some(Ok(device)), holder) => {
                return Place::Bound(Target { rooms: room.rooms, holder: holder.and_then(Result::ok), ..device });
            }
            (Some(Ok(target)), _, holder) | (_, Some(Ok(target)), holder) => {
                return Place::Bound(Target { holder: holder.and_then(Result::ok), ..target });
            }
            (_, Some(Err(error)), _) | (Some(Err(error)), ..) => error.to_string(),
            (None, None, Some(Ok(holder))) => {
                // Where the equipment stands is not where its points measure, so the point has no room.
                let is_equipment = holder.kind == HolderKind::Equipment;
                let device = if is_equipment { holder.id.as_deref().map(Into::into) } else { None };
                return Place::Bound(Target {
                    building: self.name.clone(),
                    rooms: Vec::new(),
                    device,
                    holder: Some(holder),
                });
            }
            (None, None, Some(Err(error))) => {
                self.warn("unbound-row", row, &error.to_string());
                error.to_string()
            }
            (None, None, None) => "the drafted row has no room yet".to_owned(),
        };
        Place::Unbound {
            building: Some(self.name.clone()),
            reason: format!("{}, line {}: {reason}", row.file, row.line),
        }
    }

    /// Nothing if the row has no such name.
    fn find_or_warn(
        &mut self,
        row: &PointRow,
        name: Option<&str>,
        wanted: Wanted,
    ) -> Option<Result<Target, BindError>> {
        let found = self.find_for(row, name?, wanted);
        if let Err(reason) = &found {
            self.warn("unbound-row", row, &reason.to_string());
        }
        Some(found)
    }

    fn find_for(&self, row: &PointRow, name: &str, wanted: Wanted) -> Result<Target, BindError> {
        let unqualified = name.strip_prefix(&*self.name).and_then(|rest| rest.strip_prefix(':'));
        let found = match (self.directory.find_cell(name, wanted), unqualified) {
            (Found::Nothing, Some(name)) => self.directory.find(name, wanted),
            (found, _) => found,
        };
        match found {
            Found::One(target, _) => Ok(target.clone()),
            Found::Several(targets) => Err(BindError::ambiguous(name, &targets)),
            Found::Nothing => {
                let mut hints = String::new();
                let nearest =
                    if self.warnings.len() < MAX_WARNINGS { self.directory.nearest(name, wanted) } else { Vec::new() };
                if !nearest.is_empty() {
                    let quoted: Vec<_> = nearest.iter().map(|name| format!("{name:?}")).collect();
                    hints += &format!("; the nearest are {}", quoted.join(", "));
                }
                if let Some(encoding) = row.code_page
                    && !name.is_ascii()
                {
                    hints += &format!("; the file was read as {encoding}, so if it is not, save it as UTF-8");
                }
                Err(BindError::Unknown { noun: wanted.noun(), name: name.to_owned(), hints })
            }
        }
    }

    fn add_brick_point(&mut self, point: BrickPoint) {
        let own_level = point.timeseries_id.as_deref().map(encode_level);
        let Some(topic) = point.topic.as_deref().or(own_level.as_deref()) else { return };
        let unit = point.unit.as_deref().and_then(Unit::named);
        let quantity = Quantity::named(&point.class).declared_in(unit);
        let is_misfit = match (unit, quantity.unit) {
            (Some(unit), Some(kept)) => !unit.converts_to(kept),
            (None, Some(_)) => point.unit.is_some(),
            (_, None) => false,
        };
        let rooms = point.rooms.iter().map(|id| id.as_str().into()).collect();
        let target = Target {
            building: self.name.clone(),
            rooms,
            device: point.device.as_deref().map(Into::into),
            holder: None,
        };
        let iri_id = target.thing().is_empty().then_some(point.iri.as_str());
        let selector = Selector::Quantity(quantity.word.to_string());
        let mut sensor = Sensor::new(Rule::Brick, topic, selector, quantity, unit, Place::Bound(target));
        sensor.name.clone_from(&point.name);
        sensor.iri = Some(point.iri.clone());
        let result = if topic.is_empty() || topic.contains(is_reserved_in_topic) {
            Err(BindError::NotOneTopic(topic.to_owned()))
        } else if is_misfit {
            Err(BindError::WrongUnit { unit: point.unit.clone().unwrap_or_default(), class: point.class.to_string() })
        } else {
            self.declare(sensor, point.timeseries_id.as_deref().or(iri_id), "", point.topic.is_none())
        };
        if let Err(fault) = result {
            let message = format!("{}: <{}> gets no readings: {fault}", point.file, point.iri);
            self.push_warning(Warning::new("unbound-brick-point", Vec::new(), message));
        }
    }

    fn declare(
        &mut self,
        sensor: Sensor,
        given_id: Option<&str>,
        unbound_stem: &str,
        is_on_own_topic: bool,
    ) -> Result<(), BindError> {
        let id: Arc<str> = match (given_id, &sensor.place) {
            (Some(id), _) => id.into(),
            (None, Place::Bound(target)) => sensor.id_under(&target.id_stem()).into(),
            (None, Place::Unbound { .. }) => sensor.id_under(unbound_stem).into(),
        };
        if given_id.is_some()
            && let Some(&index) = self.by_id.get(&id)
        {
            let first = &self.declared[index].sensor;
            let is_same_point = first.quantity() == sensor.quantity() && is_same_place(first, &sensor);
            if first.rule == sensor.rule && !is_same_point {
                return Err(BindError::IdTaken { id: id.to_string(), topic: first.topic.to_string() });
            }
        }
        let path = if let Selector::Path(path) = &sensor.selector { path } else { "" };
        let origin = format!("{} {path}", sensor.topic);
        let second_id = if given_id.is_none() { Some(format!("{id}{}", id_suffix(&origin)).into()) } else { None };
        let key = format!("{}\n{}\n{path}", sensor.topic, sensor.quantity().word);
        self.by_id.entry(id.clone()).or_insert(self.declared.len());
        self.declared.push(Declaration { sensor, id, second_id, key, is_on_own_topic });
        Ok(())
    }

    fn warn(&mut self, code: &'static str, row: &PointRow, message: &str) {
        self.push_warning(row_warning(code, &row.file, row.line, message));
    }

    fn push_warning(&mut self, warning: Warning) {
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(warning);
        } else {
            self.unlisted_warnings += 1;
        }
    }
}

fn is_same_place(a: &Sensor, b: &Sensor) -> bool {
    a.place == b.place || matches!((&a.place, &b.place), (Place::Unbound { .. }, Place::Unbound { .. }))
}
