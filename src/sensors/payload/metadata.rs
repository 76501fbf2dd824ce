//! Units and faults that a message lists apart from its values, as VOLTTRON and Neuron do.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::fields::Field;
use super::flat::escape;
use super::json::Json;
use super::object::{Object, unit_text};
use super::sample::{MAX_KEY_BYTES, MAX_SAMPLES};
use super::{Name, Raw, Role, Sample};

const METADATA_KEYS: [&str; 5] = ["facets", "meta", "metas", "metadata", "Meta"];
const ERROR_KEYS: [&str; 4] = ["errors", "Errors", "failed", "faults"];
const VALUES_KEYS: [&str; 2] = ["values", "data"];
/// More keys such as `temperature_unit` are not looked at, since each is compared with every value.
const MAX_UNIT_KEYS: usize = 64;

pub fn annotate<'a>(json: &'a Json, samples: &mut Vec<Sample<'a>>) {
    read_volttron(json, samples);
    let mut units = FxHashMap::default();
    for (key, inner) in json.entries().iter().filter(|(_, inner)| inner.as_raw().is_none()) {
        if METADATA_KEYS.contains(&&**key) {
            read_own_metadata(key, inner, samples);
            units.extend(inner.entries().iter().filter_map(|(name, about)| Some((&**name, unit_about(about)?))));
        } else if matches!(Field::of(key), Field::Unit(_)) {
            units.extend(inner.entries().iter().filter_map(|(name, unit)| Some((&**name, unit_text(unit)?))));
        } else if ERROR_KEYS.contains(&&**key) {
            read_errors(json, key, inner, samples);
        }
    }
    for sample in samples.iter_mut().filter(|sample| !units.is_empty() && sample.unit.is_none()) {
        sample.unit = units.get(sample.word).copied();
    }
    read_unit_keys(samples);
}

/// `{"value": 71.6, "meta": {"unit": "F"}}`.
fn read_own_metadata<'a>(key: &str, about: &'a Json, samples: &mut [Sample<'a>]) {
    let (unit, fault) = (unit_about(about), Object::new(about.entries()).fault_without_value());
    for sample in samples.iter_mut().filter(|sample| sample.key.split('/').next() != Some(key)) {
        if sample.is_wrapped {
            sample.unit = sample.unit.or(unit);
            sample.fault = sample.fault.take().or(fault.clone());
        } else {
            sample.shared_unit = sample.shared_unit.or(unit);
        }
    }
}

fn unit_about<'a>(about: &'a Json) -> Option<&'a str> {
    Object::new(about.entries()).unit().0
}

/// `[{"ZoneTemp": 71.6}, {"ZoneTemp": {"units": "F"}}]`, or for one point `[71.6, {"units": "F"}]`.
fn read_volttron<'a>(json: &'a Json, samples: &mut Vec<Sample<'a>>) {
    let [values, Json::Object(about)] = json.items() else { return };
    let mut copies = Vec::new();
    if values.as_raw().is_some() {
        if let Some(first) =
            samples.first_mut().filter(|_| about.iter().any(|it| matches!(Field::of(&it.0), Field::Unit(_))))
        {
            first.unit = unit_about(&json.items()[1]);
            copies.push(Sample { key: "".into(), role: Role::Reading, ..first.clone() });
        }
    } else if about.iter().all(|(_, about)| matches!(about, Json::Object(_))) {
        let units: FxHashMap<&str, _> = about.iter().map(|(name, about)| (&**name, unit_about(about))).collect();
        for sample in samples.iter_mut().filter(|sample| sample.key.starts_with("0/")) {
            let Some(unit) = units.get(sample.word) else { continue };
            sample.unit = unit.or(sample.unit);
            copies.push(Sample { key: sample.key[2..].to_owned().into(), role: Role::IfKnown, ..sample.clone() });
        }
    }
    samples.append(&mut copies);
}

/// `"errors": {"CO2_A": 3002}`, or an array of names or of objects with names.
fn read_errors<'a>(json: &'a Json, key: &str, errors: &'a Json, samples: &mut Vec<Sample<'a>>) {
    let mut failed = FxHashMap::<&'a str, Rc<str>>::default();
    for (name, error) in errors.entries() {
        match error.as_raw() {
            Some(Raw::Null | Raw::Bool(false) | Raw::Number(0.0) | Raw::Text("")) => {}
            Some(error) => {
                drop(failed.insert(name, format!("it is under {key}, with {:.60}", error.to_string()).into()))
            }
            None => drop(failed.insert(name, format!("it is under {key}").into())),
        }
    }
    for item in errors.items() {
        let names = Object::new(item.entries()).names(true);
        let own_name = if let Some(Name { text: Cow::Borrowed(name), .. }) = names.last() { Some(*name) } else { None };
        failed.extend(item.as_str().or(own_name).map(|name| (name, format!("it is under {key}").into())));
    }
    let inside = format!("{key}/");
    let mut missing = failed.clone();
    for sample in samples.iter_mut() {
        let own_name = sample.names().last().filter(|_| sample.is_named).map(|name| &*name.text);
        if sample.key.starts_with(&inside) {
            (sample.role, sample.names, sample.is_named) = (Role::Envelope, None, false);
        } else if let Some((name, fault)) = failed.get_key_value(own_name.unwrap_or(sample.word)) {
            missing.remove(name);
            sample.fault = Some(fault.clone());
        }
    }
    let values = VALUES_KEYS.into_iter().find(|key| matches!(json.get(key), Some(Json::Object(_))));
    let (time, outer) = samples
        .first()
        .map_or((None, None), |first| (first.time, first.names.clone().filter(|_| !first.key.contains('/'))));
    let is_by_name =
        values.is_none() && json.entries().iter().any(|(other, it)| other != key && matches!(it, Json::Array(_)));
    for (name, fault) in missing.into_iter().filter(|(name, _)| name.len() < MAX_KEY_BYTES).take(MAX_SAMPLES) {
        // It stands where its value would have stood.
        let key =
            values.map_or_else(|| escape(name.into()), |values| format!("{values}/{}", escape(name.into())).into());
        let mut sample = Sample {
            key,
            time,
            fault: Some(fault),
            role: Role::IfKnown,
            names: outer.clone(),
            ..Sample::new(name, Raw::Null)
        };
        if is_by_name {
            let own = Name { text: name.into(), is_lasting: true };
            sample.names = Some(sample.names().iter().cloned().chain([own]).collect());
            sample.is_named = true;
        }
        samples.push(sample);
    }
}

/// `temperature_unit` is the unit of `temperature` beside it. `temp_unit` holds for it too, if it fits.
fn read_unit_keys(samples: &mut [Sample]) {
    let mut found = Vec::new();
    for sample in samples.iter() {
        if let Raw::Text(unit) = sample.value
            && Field::of(sample.word) == Field::UnitOf
            && found.len() < MAX_UNIT_KEYS
        {
            let key = sample.key.to_ascii_lowercase();
            let owner = key.trim_end_matches('s').trim_end_matches("unit").trim_end_matches(['_', '-', ' ']);
            found.push((owner.to_owned(), unit));
        }
    }
    for (owner, unit) in found {
        let has_owner = samples.iter().any(|sample| sample.stem().eq_ignore_ascii_case(&owner));
        for sample in samples.iter_mut() {
            if sample.stem().eq_ignore_ascii_case(&owner) {
                sample.unit = sample.unit.or(Some(unit));
            } else if !has_owner && sample.stem().to_ascii_lowercase().starts_with(&owner) {
                sample.shared_unit = sample.shared_unit.or(Some(unit));
            }
        }
    }
}
