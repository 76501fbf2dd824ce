//! Puts a point's room, equipment and class together into a row.

use std::ops::Range;

use roomtwin_core::twin::Twin;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::atoms::{Atom, atoms, joined};
use super::classes::{Classifier, Clues, has_thing, is_thing};
use super::equipment::{Equipment, equipment_in};
use super::model_rooms::ModelRooms;
use super::names::Signal;
use super::rooms::{RoomFinder, RoomGuess, written};
use super::scheme::Scheme;
use super::vocabulary::Term;
use super::{NamedPoint, Vocabulary};
use crate::list::{as_it_looks, unit_for};
use crate::meaning::{Kind, Quantity, Unit};

const MAX_CANDIDATES: usize = 5;
/// A point that so many groups have is one that each box has.
const LEAST_BOXES: usize = 3;
/// No room is that warm in °C, and every room is in °F.
const ROOM_IN_FAHRENHEIT: Range<f64> = 50.0..100.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Confidence {
    #[default]
    Low,
    Medium,
    High,
}

/// A row of a point list. What is doubtful is empty.
#[derive(Clone, Debug, Default, Serialize)]
pub struct DraftedRow {
    pub topic: String,
    pub path: String,
    pub room: String,
    pub quantity: String,
    pub unit: String,
    pub states: String,
    pub equipment: String,
    pub equipment_class: String,
    pub building: String,
    pub name: String,
    pub confidence: Confidence,
    pub reason: String,
    pub candidates: String,
}

/// One row for each point, in their order.
pub fn draft(points: &[NamedPoint], twin: &Twin, vocabulary: &Vocabulary) -> Vec<DraftedRow> {
    let model = ModelRooms::new(twin);
    let texts: Vec<[String; 3]> =
        points.iter().map(|it| [&it.name, &it.description, &it.group].map(|text| as_it_looks(text))).collect();
    let atoms: Vec<[Vec<Atom>; 3]> = texts.iter().map(|texts| texts.each_ref().map(|text| atoms(text))).collect();
    let scheme = Scheme::learn(&atoms, &model, vocabulary);
    let finder = RoomFinder { model: &model, scheme: &scheme, vocabulary };
    let mut studied = Vec::new();
    for ((point, texts), atoms) in points.iter().zip(&texts).zip(&atoms) {
        let equipment = equipment_in(&atoms[0], vocabulary);
        let room = finder.guess(texts, atoms, !equipment.is_empty());
        studied.push(Studied { point, name: &texts[0], atoms, equipment, room });
    }
    share_rooms_within_boxes(&mut studied);
    let mut plants = FxHashMap::<&str, FxHashSet<&str>>::default();
    for point in &studied {
        if let (Some(terminal), Some(plant)) = (point.equipment(true), point.equipment(false)) {
            plants.entry(point.written(&terminal.atoms)).or_default().insert(point.written(&plant.atoms));
        }
    }
    let mut classifier = Classifier::default();
    let mut rows = Vec::new();
    for point in &studied {
        let mut row = point.row(&finder, &mut classifier);
        // Each air handler may have its own `VAV-1`.
        if let Some(plant) =
            point.equipment(false).filter(|_| plants.get(row.equipment.as_str()).is_some_and(|all| all.len() > 1))
        {
            row.equipment = format!("{}.{}", point.written(&plant.atoms), row.equipment);
        }
        rows.push(row);
    }
    rows
}

struct Studied<'a> {
    point: &'a NamedPoint,
    name: &'a str,
    /// Those of its name, description and group.
    atoms: &'a [Vec<Atom>; 3],
    equipment: Vec<Equipment>,
    room: RoomGuess,
}

/// A point that names no room gets the one on which all others of its box agree.
fn share_rooms_within_boxes(points: &mut [Studied]) {
    let keys: Vec<_> = points.iter().map(Studied::box_and_leaf).collect();
    let mut leaves = FxHashMap::<&str, usize>::default();
    keys.iter().flatten().for_each(|(_, leaf)| *leaves.entry(leaf).or_default() += 1);
    let mut rooms = FxHashMap::<&str, FxHashSet<Option<usize>>>::default();
    let is_of_box = |point: &Studied, leaf: &str| point.equipment(true).is_some() || leaves[leaf] >= LEAST_BOXES;
    for (point, key) in points.iter().zip(&keys) {
        if let Some((group, leaf)) = key.as_ref().filter(|_| point.room.room.is_some() || point.room.is_contested) {
            rooms.entry(group).or_default().insert(point.room.room.filter(|_| is_of_box(point, leaf)));
        }
    }
    for (point, key) in points.iter_mut().zip(&keys) {
        let Some((group, leaf)) = key.as_ref().filter(|_| point.room.room.is_none() && !point.room.is_contested) else {
            continue;
        };
        let Some(found) = rooms.get(group.as_str()).filter(|_| is_of_box(point, leaf)) else { continue };
        let mut candidates: Vec<usize> = found.iter().flatten().copied().collect();
        candidates.sort_unstable();
        if let (1, &[room]) = (found.len(), &candidates[..]) {
            (point.room.room, point.room.confidence) = (Some(room), Confidence::Medium);
            (point.room.reason, point.room.candidates) =
                ("other points of its box name that room".to_owned(), Vec::new());
        } else {
            point.room.candidates.append(&mut candidates);
        }
    }
}

impl<'a> Studied<'a> {
    fn equipment(&self, is_terminal: bool) -> Option<&Equipment> {
        self.equipment.iter().find(|equipment| equipment.is_terminal == is_terminal)
    }

    fn written(&self, run: &Range<usize>) -> &'a str {
        written(self.name, &self.atoms[0], run)
    }

    /// The name up to its box, and the rest. Without a word for a box, the name's last part is the rest.
    fn box_and_leaf(&self) -> Option<(String, String)> {
        let atoms = &self.atoms[0];
        let end = match (self.equipment(true), self.equipment(false)) {
            (Some(terminal), _) => terminal.atoms.end,
            (None, Some(_)) => return None,
            (None, None) => atoms.iter().position(|atom| Some(atom.part) == atoms.last().map(|last| last.part))?,
        };
        let is_numbered = end > 0 && atoms[..end].iter().any(|atom| atom.is_number && atom.part == atoms[end - 1].part);
        let group = if is_numbered { self.written(&(0..end)) } else { "" };
        let group = format!("{} {group}", self.point.controller);
        (!group.trim().is_empty()).then(|| (group, joined(&atoms[end..])))
    }

    /// The terms of one text that speak of the point itself: those after its room and equipment, if they say enough.
    fn terms<'v>(&self, text: usize, finder: &RoomFinder<'v>) -> Vec<Term<'v>> {
        let atoms = &self.atoms[text];
        let room = self.room.named_by.clone().filter(|(index, _)| *index == text).map(|(_, run)| run);
        let equipment = self.equipment.iter().filter(|_| text == 0).map(|it| it.atoms.clone());
        let anchors: Vec<Range<usize>> = equipment.chain(room.clone()).collect();
        let long_name = self.room.room.map_or(&[][..], |room| &finder.model.long_names[room]);
        let mut terms = finder.vocabulary.terms(atoms);
        terms.retain(|term| {
            let is_marker = room
                .as_ref()
                .is_some_and(|run| term.atoms.end == run.start && finder.vocabulary.says(&term.text, "room"));
            // The rest of `700ARVAV` still counts.
            let is_anchor = anchors.iter().any(|run| {
                run.contains(&term.atoms.start)
                    && (run.end > term.atoms.end || term.meaning.is_none_or(|it| it.is_weak || it.equipment.is_some()))
            });
            let is_room_name =
                long_name.contains(&atoms[term.atoms.start].text) && !has_thing(std::slice::from_ref(term));
            !is_marker && !is_anchor && !is_room_name
        });
        // The main group names a trade, such as heating, and says nothing of one point.
        terms.retain(|term| text != 2 || atoms[term.atoms.start].part > 0);
        let last_part = atoms.last().map_or(0, |atom| atom.part);
        let anchor_part = anchors.iter().map(|run| atoms[run.end - 1].part).max();
        let firsts = anchor_part.map_or([last_part.saturating_sub(1); 2], |part| [part + 1, part]);
        for first in firsts.into_iter().filter(|_| text == 0) {
            let start = terms.partition_point(|term| atoms[term.atoms.start].part < first);
            let says_role = |term: &Term| {
                term.meaning.is_some_and(|it| it.words.iter().any(|word| matches!(*word, "command" | "alarm")))
            };
            if has_thing(&terms[start..]) || terms[start..].iter().any(says_role) {
                return terms.split_off(start);
            }
        }
        terms
    }

    fn row(&self, finder: &RoomFinder, classifier: &mut Classifier) -> DraftedRow {
        let [name, description, group] = [0, 1, 2].map(|text| self.terms(text, finder));
        let thing = |terms: &[Term]| {
            terms.iter().filter_map(|it| it.meaning).flat_map(|it| it.words.clone()).rfind(|word| is_thing(word))
        };
        // A group such as `Heating/Temperatures` may hold a CO2 sensor too.
        let own_thing = thing(&description).or(thing(&name));
        let group = if own_thing.is_none() || thing(&group) == own_thing { group } else { Vec::new() };
        let (mut said, mut weak, mut quoted, mut has_unknown_qualifier) = (Vec::new(), Vec::new(), Vec::new(), false);
        for (terms, atoms) in [(&group, &self.atoms[2]), (&name, &self.atoms[0]), (&description, &self.atoms[1])] {
            for (index, term) in terms.iter().enumerate() {
                let Some(meaning) = term.meaning else {
                    let is_before_thing = terms.get(index + 1).is_some_and(|next| {
                        next.atoms.start <= term.atoms.end
                            && atoms[next.atoms.start].part == atoms[term.atoms.start].part
                            && has_thing(std::slice::from_ref(next))
                    });
                    has_unknown_qualifier |=
                        is_before_thing && term.text.len() > 1 && !finder.scheme.is_boilerplate(&term.text);
                    continue;
                };
                if !meaning.is_weak {
                    said.extend(&meaning.words);
                } else if index + 1 == terms.len() {
                    weak.extend(&meaning.words);
                } else {
                    continue;
                }
                if !meaning.words.is_empty() && !quoted.contains(&term.text.as_str()) {
                    quoted.push(term.text.as_str());
                }
            }
        }
        said.extend(self.point.hint);
        let NamedPoint { signal, is_output, .. } = *self.point;
        let unit = Unit::named(&self.point.unit);
        let is_in_room = self.room.room.is_some() || self.room.is_contested || self.equipment(true).is_some();
        let guess =
            classifier.classify(&said, &weak, Clues { unit, signal, is_output, is_in_room, has_unknown_qualifier });

        let mut row = self.placed_row(finder.model);
        row.confidence = row.confidence.min(guess.confidence);
        quoted.extend(unit.map(|unit| unit.symbol));
        row.reason += &match guess.class {
            Some(_) => format!("; the quantity is from {}", quoted.join(", ")),
            None => "; no word says what it measures".to_owned(),
        };
        if row.room.is_empty()
            && row.equipment.is_empty()
            && guess.class.is_some_and(|class| class.name.starts_with("Outside_"))
            && !self.room.is_contested
        {
            (row.building, row.confidence) = ("yes".to_owned(), Confidence::Medium);
        }
        row.add_candidates(guess.candidate);
        self.set_quantity(&mut row, guess.class.map(|class| Quantity::named(class.name)));
        row
    }

    fn placed_row(&self, model: &ModelRooms) -> DraftedRow {
        let RoomGuess { room, confidence, reason, candidates, is_contested, device, .. } = &self.room;
        let equipment = self.equipment(true).or(self.equipment(false));
        let is_plant = room.is_none() && !is_contested && equipment.is_some_and(|it| !it.is_terminal);
        let point = self.point;
        let mut row = DraftedRow {
            topic: point.topic.clone(),
            path: point.path.clone(),
            room: room.map(|room| model.labels[room].clone()).unwrap_or_default(),
            equipment: device.clone().or(equipment.map(|it| self.written(&it.atoms).to_owned())).unwrap_or_default(),
            equipment_class: equipment.filter(|_| device.is_none()).map_or("", |it| it.class.name).to_owned(),
            name: if point.description.is_empty() { &point.name } else { &point.description }.clone(),
            confidence: if is_plant { Confidence::High } else { *confidence },
            reason: if is_plant { "it is a point of plant, which has no room".to_owned() } else { reason.clone() },
            ..DraftedRow::default()
        };
        let mut seen = FxHashSet::default();
        row.add_candidates(
            candidates
                .iter()
                .filter(|room| seen.insert(**room))
                .take(MAX_CANDIDATES)
                .map(|&room| model.labels[room].as_str()),
        );
        if !point.doubt.is_empty() {
            row.doubt(point.doubt);
        }
        row
    }

    /// Nothing goes into the row that would make a wrong value of a right one.
    fn set_quantity(&self, row: &mut DraftedRow, quantity: Option<Quantity>) {
        let text = &self.point.unit;
        let Some(quantity) = quantity else {
            row.unit = Unit::named(text).map_or("", |unit| unit.symbol).to_owned();
            return;
        };
        let Ok(unit) = unit_for(&quantity, text) else {
            row.add_candidates([&*quantity.word]);
            row.unit.clone_from(text);
            return row.doubt(&format!("the unit {text} is unknown, or is not one of {}", quantity.word));
        };
        row.quantity = quantity.word.to_string();
        row.unit = unit.filter(|_| quantity.kind != Kind::Boolean).map_or("", |unit| unit.symbol).to_owned();
        let is_room_air = quantity.class.contains("Zone_Air_Temperature");
        if unit.is_none() && is_room_air && self.point.sample.is_some_and(|value| ROOM_IN_FAHRENHEIT.contains(&value)) {
            row.unit = "°F".to_owned();
            row.confidence = row.confidence.min(Confidence::Medium);
            row.reason += "; its value is a room's only in °F";
        } else if unit.is_none() && self.point.sample.is_some_and(|value| !quantity.range.contains(&value)) {
            row.doubt("its value is out of range, so it may need a scale");
        } else if let (None, Some(kept)) = (unit, quantity.unit) {
            row.reason += &format!("; no unit is given, so values that state none count as {}", kept.symbol);
        }
        if self.point.signal == Signal::MultiState && quantity.kind == Kind::Boolean {
            // Else every state would be true, as states are counted from 1.
            row.states = "1=unknown;2=unknown".to_owned();
            row.doubt("it has several states: say under states which are true and which false");
        }
    }
}

impl DraftedRow {
    fn add_candidates<'a>(&mut self, candidates: impl IntoIterator<Item = &'a str>) {
        for candidate in candidates {
            self.candidates += if self.candidates.is_empty() { "" } else { " | " };
            self.candidates += candidate;
        }
    }

    pub(super) fn doubt(&mut self, reason: &str) {
        self.confidence = Confidence::Low;
        self.reason += &format!("; {reason}");
    }
}
