//! Puts a point's room, equipment and class together into a row.

use std::ops::Range;

use roomtwin_core::twin::Twin;
use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::{Atom, atoms};
use super::boxes;
use super::classes::{Classifier, Clues};
use super::equipment::equipment_in;
use super::model_rooms::ModelRooms;
use super::named_point::Signal;
use super::parsed_point::{NAME, ParsedPoint};
use super::point_words::PointWords;
use super::rooms::RoomFinder;
use super::scheme::Scheme;
use super::{Confidence, DraftedRow, NamedPoint, Vocabulary};
use crate::list::{as_it_looks, unit_for};
use crate::meaning::{Kind, Quantity, Unit};

/// As many rooms as a person compares at a glance.
const MAX_CANDIDATES: usize = 5;
/// No room is that warm in °C, and every room is in °F.
const ROOM_IN_FAHRENHEIT: Range<f64> = 50.0..100.0;

/// One row for each point, in their order.
pub fn draft(points: &[NamedPoint], twin: &Twin, vocabulary: &Vocabulary) -> Vec<DraftedRow> {
    let model = ModelRooms::new(twin);
    let mut texts: Vec<[String; 3]> = Vec::new();
    let mut text_atoms: Vec<[Vec<Atom>; 3]> = Vec::new();
    for point in points {
        let [name, description, group] =
            [as_it_looks(&point.name), as_it_looks(&point.description), as_it_looks(&point.group)];
        text_atoms.push([atoms(&name), atoms(&description), atoms(&group)]);
        texts.push([name, description, group]);
    }
    let scheme = Scheme::learn(&text_atoms, &model, vocabulary);
    let finder = RoomFinder { model: &model, scheme: &scheme, vocabulary };

    let mut parsed = Vec::new();
    for ((point, texts), atoms) in points.iter().zip(&texts).zip(&text_atoms) {
        let equipment = equipment_in(&atoms[NAME], vocabulary);
        let room = finder.guess(texts, atoms, !equipment.is_empty());
        parsed.push(ParsedPoint { point, name: &texts[NAME], atoms, equipment, room });
    }
    boxes::share_rooms(&mut parsed);

    let plants = plants_by_terminal_unit(&parsed);
    let mut classifier = Classifier::default();
    let mut rows = Vec::new();
    for point in &parsed {
        let mut row = row_of(point, &finder, &mut classifier);
        // Each air handler may have its own `VAV-1`.
        let is_ambiguous = plants.get(row.equipment.as_str()).is_some_and(|plants| plants.len() > 1);
        if is_ambiguous && let Some(plant) = point.plant() {
            row.equipment = format!("{}.{}", point.written(&plant.atoms), row.equipment);
        }
        rows.push(row);
    }
    rows
}

fn plants_by_terminal_unit<'a>(points: &[ParsedPoint<'a>]) -> FxHashMap<&'a str, FxHashSet<&'a str>> {
    let mut plants = FxHashMap::<&str, FxHashSet<&str>>::default();
    for point in points {
        if let (Some(terminal), Some(plant)) = (point.terminal_unit(), point.plant()) {
            plants.entry(point.written(&terminal.atoms)).or_default().insert(point.written(&plant.atoms));
        }
    }
    plants
}

fn row_of(point: &ParsedPoint, finder: &RoomFinder, classifier: &mut Classifier) -> DraftedRow {
    let mut words = PointWords::of(point, finder);
    let clues = Clues {
        unit: Unit::named(&point.point.unit),
        signal: point.point.signal,
        is_output: point.point.is_output,
        is_in_room: point.room.is_named() || point.terminal_unit().is_some(),
        has_unknown_qualifier: words.has_unknown_qualifier,
    };
    let guess = classifier.classify(&words.said, &words.weak, clues);

    let mut row = row_with_place(point, finder.model);
    row.confidence = row.confidence.min(guess.confidence);
    if let Some(candidate) = guess.candidate {
        row.add_candidate(candidate);
    }
    let Some(class) = guess.class else {
        row.add_reason("no word says what it measures");
        if let Some(unit) = clues.unit {
            row.unit = unit.symbol.to_owned();
        }
        return row;
    };
    if let Some(unit) = clues.unit {
        words.quoted.push(unit.symbol.to_owned());
    }
    row.add_reason(&format!("the quantity is from {}", words.quoted.join(", ")));
    let has_place = !row.room.is_empty() || !row.equipment.is_empty() || point.room.is_contested;
    if !has_place && class.name.starts_with("Outside_") {
        row.building = "yes".to_owned();
        row.confidence = Confidence::Medium;
    }
    set_quantity(&mut row, point.point, &Quantity::named(class.name));
    row
}

fn row_with_place(parsed: &ParsedPoint, model: &ModelRooms) -> DraftedRow {
    let ParsedPoint { point, room: guess, .. } = parsed;
    let mut row = DraftedRow {
        topic: point.topic.clone(),
        path: point.path.clone(),
        name: if point.description.is_empty() { &point.name } else { &point.description }.clone(),
        confidence: guess.confidence,
        reason: guess.reason.clone(),
        ..DraftedRow::default()
    };
    if let Some(room) = guess.room {
        row.room.clone_from(&model.labels[room]);
    }
    if let Some(device) = &guess.device {
        row.equipment.clone_from(device);
    } else if let Some(equipment) = parsed.terminal_unit().or(parsed.plant()) {
        row.equipment = parsed.written(&equipment.atoms).to_owned();
        row.equipment_class = equipment.class.name.to_owned();
    }
    if !guess.is_named() && parsed.terminal_unit().is_none() && parsed.plant().is_some() {
        row.confidence = Confidence::High;
        row.reason = "it is a point of plant, which has no room".to_owned();
    }
    let mut listed = FxHashSet::default();
    for &room in &guess.candidates {
        if listed.len() < MAX_CANDIDATES && listed.insert(room) {
            row.add_candidate(&model.labels[room]);
        }
    }
    if point.had_reserved_letters {
        row.mark_for_review("a topic cannot hold + or #, so check what the gateway puts there");
    }
    row
}

/// Nothing goes into the row that would make a wrong value of a right one.
fn set_quantity(row: &mut DraftedRow, point: &NamedPoint, quantity: &Quantity) {
    let Ok(unit) = unit_for(quantity, &point.unit) else {
        row.add_candidate(&quantity.word);
        row.unit.clone_from(&point.unit);
        row.mark_for_review(&format!("the unit {} is unknown, or is not one of {}", point.unit, quantity.word));
        return;
    };
    row.quantity = quantity.word.to_string();
    match unit {
        Some(_) if quantity.kind == Kind::Boolean => {}
        Some(unit) => row.unit = unit.symbol.to_owned(),
        None => guess_unit(row, point.sample, quantity),
    }
    if point.signal == Signal::MultiState && quantity.kind == Kind::Boolean {
        // Else every state would be true, as states are counted from 1.
        row.states = "1=unknown;2=unknown".to_owned();
        row.mark_for_review("it has several states: say under states which are true and which false");
    }
}

fn guess_unit(row: &mut DraftedRow, sample: Option<f64>, quantity: &Quantity) {
    if let Some(value) = sample {
        if quantity.class.contains("Zone_Air_Temperature") && ROOM_IN_FAHRENHEIT.contains(&value) {
            row.unit = "°F".to_owned();
            row.confidence = row.confidence.min(Confidence::Medium);
            row.add_reason("its value is a room's only in °F");
            return;
        }
        if !quantity.range.contains(&value) {
            row.mark_for_review("its value is out of range, so it may need a scale");
            return;
        }
    }
    if let Some(kept) = quantity.unit {
        row.add_reason(&format!("no unit is given, so values that state none count as {}", kept.symbol));
    }
}
