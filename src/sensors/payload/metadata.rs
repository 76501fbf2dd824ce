//! Units and faults that a message lists apart from its values, as VOLTTRON and Neuron do.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::fields::Field;
use super::flat::escape;
use super::json::Json;
use super::object::{Object, unit_text};
use super::sample::{MAX_KEY_BYTES, MAX_SAMPLES};
use super::{MAX_MARK_LETTERS, Name, Raw, Role, Sample};

const METADATA_KEYS: [&str; 5] = ["facets", "meta", "metas", "metadata", "Meta"];
const ERROR_KEYS: [&str; 4] = ["errors", "Errors", "failed", "faults"];
const VALUES_KEYS: [&str; 2] = ["values", "data"];
/// More keys such as `temperature_unit` are not looked at, since each is compared with every value.
const MAX_UNIT_KEYS: usize = 64;

/// By the name of the value.
type Faults<'a> = FxHashMap<&'a str, Rc<str>>;

pub fn annotate<'a>(json: &'a Json, samples: &mut Vec<Sample<'a>>) {
    read_volttron(json, samples);
    let mut units = FxHashMap::<&str, &str>::default();
    for (key, inner) in json.entries() {
        if inner.as_raw().is_some() {
            continue;
        }
        if METADATA_KEYS.contains(&&**key) {
            read_own_metadata(key, inner, samples);
            for (name, about) in inner.entries() {
                if let Some(unit) = unit_about(about) {
                    units.insert(name, unit);
                }
            }
        } else if matches!(Field::of(key), Field::Unit(_)) {
            for (name, unit) in inner.entries() {
                if let Some(unit) = unit_text(unit) {
                    units.insert(name, unit);
                }
            }
        } else if ERROR_KEYS.contains(&&**key) {
            read_errors(json, key, inner, samples);
        }
    }
    if !units.is_empty() {
        for sample in samples.iter_mut() {
            sample.unit = sample.unit.or(units.get(sample.word).copied());
        }
    }
    read_unit_keys(samples);
}

/// `{"value": 71.6, "meta": {"unit": "F"}}`.
fn read_own_metadata<'a>(key: &str, about: &'a Json, samples: &mut [Sample<'a>]) {
    let (unit, fault) = (unit_about(about), Object::new(about.entries()).fault_without_value());
    for sample in samples {
        let is_metadata_itself = sample.key.split('/').next() == Some(key);
        if is_metadata_itself {
            continue;
        }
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
        let has_unit = about.iter().any(|(key, _)| matches!(Field::of(key), Field::Unit(_)));
        if has_unit && let Some(first) = samples.first_mut() {
            first.unit = unit_about(&json.items()[1]);
            copies.push(Sample { key: "".into(), role: Role::Reading, ..first.clone() });
        }
    } else if about.iter().all(|(_, about)| matches!(about, Json::Object(_))) {
        let units: FxHashMap<&str, _> = about.iter().map(|(name, about)| (&**name, unit_about(about))).collect();
        for sample in samples.iter_mut() {
            let Some(key) = sample.key.strip_prefix("0/") else { continue };
            let Some(unit) = units.get(sample.word) else { continue };
            sample.unit = unit.or(sample.unit);
            copies.push(Sample { key: key.to_owned().into(), role: Role::IfKnown, ..sample.clone() });
        }
    }
    samples.append(&mut copies);
}

/// `"errors": {"CO2_A": 3002}`, or an array of names or of objects with names.
fn read_errors<'a>(json: &'a Json, key: &str, errors: &'a Json, samples: &mut Vec<Sample<'a>>) {
    let failed = failed_names(key, errors);
    let inside = format!("{key}/");
    let mut missing = failed.clone();
    for sample in samples.iter_mut() {
        let name = match sample.names().last() {
            Some(name) if sample.is_named => &name.text,
            _ => sample.word,
        };
        if sample.key.starts_with(&inside) {
            sample.role = Role::Envelope;
            sample.names = None;
            sample.is_named = false;
        } else if let Some((name, fault)) = failed.get_key_value(name) {
            missing.remove(name);
            sample.fault = Some(fault.clone());
        }
    }
    add_missing(json, key, missing, samples);
}

/// The names under the key of the errors, each with its fault in words.
fn failed_names<'a>(key: &str, errors: &'a Json) -> Faults<'a> {
    let mut failed = Faults::default();
    for (name, error) in errors.entries() {
        let fault = match error.as_raw() {
            Some(Raw::Null | Raw::Bool(false) | Raw::Number(0.0) | Raw::Text("")) => continue,
            Some(error) => format!("it is under {key}, with {:.MAX_MARK_LETTERS$}", error.to_string()),
            None => format!("it is under {key}"),
        };
        failed.insert(name, fault.into());
    }
    for item in errors.items() {
        let names = Object::new(item.entries()).names(true);
        let own_name = if let Some(Name { text: Cow::Borrowed(name), .. }) = names.last() { Some(*name) } else { None };
        if let Some(name) = item.as_str().or(own_name) {
            failed.insert(name, format!("it is under {key}").into());
        }
    }
    failed
}

/// Adds a sample for each name that is under the errors alone, where its value would have stood.
fn add_missing<'a>(json: &Json, errors_key: &str, missing: Faults<'a>, samples: &mut Vec<Sample<'a>>) {
    let values = VALUES_KEYS.into_iter().find(|key| matches!(json.get(key), Some(Json::Object(_))));
    let (time, outer) = match samples.first() {
        Some(first) if first.key.contains('/') => (first.time, None),
        Some(first) => (first.time, first.names.clone()),
        None => (None, None),
    };
    let has_array = json.entries().iter().any(|(key, value)| key != errors_key && matches!(value, Json::Array(_)));
    let is_by_name = values.is_none() && has_array;
    for (name, fault) in missing.into_iter().filter(|(name, _)| name.len() < MAX_KEY_BYTES).take(MAX_SAMPLES) {
        let key = match values {
            Some(values) => format!("{values}/{}", escape(name.into())).into(),
            None => escape(name.into()),
        };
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
