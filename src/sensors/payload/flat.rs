//! Any JSON: each scalar is a sample, with the time, unit, names and quality that stand beside or above it.

use std::borrow::Cow;
use std::rc::Rc;

use jiff::Timestamp;
use smallvec::SmallVec;

use super::json::Json;
use super::object::Object;
use super::sample::{FAULT_KEY, MAX_KEY_BYTES, MAX_SAMPLES};
use super::{Clock, Name, PayloadError, Raw, Role, Sample};

/// Further names, from still deeper objects, are not kept.
pub const MAX_NAMES: usize = 16;

/// What a part of the document inherits.
#[derive(Clone)]
struct Scope<'a> {
    word: &'a str,
    time: Option<Timestamp>,
    unit: Option<&'a str>,
    shared_unit: Option<&'a str>,
    role: Role,
    /// The role of a batch here. Beside readings, a batch is their past or a forecast.
    batch_role: Role,
    fault: Option<Rc<str>>,
    names: Option<Rc<[Name<'a>]>>,
    is_named: bool,
    is_in_array: bool,
    is_in_batch: bool,
    is_repeated: bool,
}

/// `names` are those of the whole document.
pub fn samples<'a>(json: &'a Json, names: &'a [String], clock: Clock) -> Result<Vec<Sample<'a>>, PayloadError> {
    let mut walk = Walk { samples: Vec::with_capacity(json.entries().len()), clock };
    let mut outer_names = None;
    if !names.is_empty() {
        outer_names = Some(names.iter().map(|text| Name { text: text.into(), is_lasting: true }).collect());
    }
    let scope = Scope {
        word: "",
        time: None,
        unit: None,
        shared_unit: None,
        role: Role::Reading,
        batch_role: Role::IfKnown,
        fault: None,
        names: outer_names,
        is_named: !names.is_empty(),
        is_in_array: false,
        is_in_batch: false,
        is_repeated: false,
    };
    walk.visit(json, Cow::Borrowed(""), scope)?;
    Ok(walk.samples)
}

struct Walk<'a, 'c> {
    samples: Vec<Sample<'a>>,
    clock: Clock<'c>,
}

impl<'a> Walk<'a, '_> {
    fn visit(&mut self, json: &'a Json, key: Cow<'a, str>, scope: Scope<'a>) -> Result<(), PayloadError> {
        match json.as_raw() {
            Some(value) => self.push(key, value, Scope { is_named: false, ..scope }).map(drop),
            None if json.items().is_empty() => self.visit_object(&Object::new(json.entries()), &key, scope),
            None => self.visit_array(json.items(), &key, scope),
        }
    }

    fn visit_array(&mut self, items: &'a [Json], key: &str, scope: Scope<'a>) -> Result<(), PayloadError> {
        let is_batch = !scope.is_in_batch && self.is_batch(items);
        let scope = Scope { is_in_batch: scope.is_in_batch || is_batch, is_named: false, ..scope };
        for (index, item) in items.iter().enumerate() {
            let is_repeated = scope.is_repeated || is_batch;
            let by_position = Scope { role: Role::Envelope, is_in_array: true, is_repeated, ..scope.clone() };
            self.visit(item, child_key(key, Cow::Owned(index.to_string()))?, by_position)?;
            if is_batch {
                let role = scope.role.max(scope.batch_role);
                self.visit(item, Cow::Owned(key.to_owned()), Scope { role, ..scope.clone() })?;
            }
        }
        Ok(())
    }

    /// Whether the items are one source at several times, in which case their positions mean nothing.
    fn is_batch(&self, items: &'a [Json]) -> bool {
        let first = Object::new(items[0].entries()).names(true);
        let mut times = SmallVec::<[Timestamp; 8]>::new();
        for item in items {
            let object = Object::new(item.entries());
            match object.time(self.clock) {
                Ok(Some(time)) if object.names(true) == first => times.push(time),
                _ => return false,
            }
        }
        times.sort_unstable();
        // One item with a name is as likely to be one of many points.
        times.windows(2).all(|pair| pair[0] != pair[1]) && (first.is_empty() || items.len() > 1)
    }

    fn visit_object(&mut self, object: &Object<'a>, key: &str, mut scope: Scope<'a>) -> Result<(), PayloadError> {
        match object.time(self.clock) {
            // Deeper down, `time` may be something else, and must not cost the other readings.
            Err(error) if (key.is_empty() && !scope.is_in_batch) || object.value_at.is_some() => return Err(error),
            Ok(Some(time)) => scope.time = Some(time),
            _ => {}
        }
        let names = object.names(scope.is_in_array);
        let outer = scope.names.as_deref().unwrap_or_default();
        if !names.is_empty() && outer.len() < MAX_NAMES {
            scope.names = Some(outer.iter().cloned().chain(names).collect());
            scope.is_named = true;
        }
        let fault = object.fault();
        let (unit, is_unit_stated) = object.unit();
        if object.reading_count > 0 {
            scope.batch_role = Role::Envelope;
        }
        for (index, (name, json)) in object.entries.iter().enumerate() {
            let key = child_key(key, Cow::Borrowed(name))?;
            let mut inner = scope.clone();
            if !object.is_about_others(index) {
                inner.fault = fault.clone().or(inner.fault);
            }
            if Some(index) == object.value_at {
                inner.unit = unit.or(scope.unit);
                match json.as_raw() {
                    Some(value) => self.push(key, value, inner)?.is_wrapped = true,
                    None => self.visit(json, key, inner)?,
                }
                continue;
            }
            (inner.word, inner.is_named) = (name, false);
            inner.shared_unit = unit.or(scope.shared_unit);
            let owns_unit = is_unit_stated && json.as_raw().is_some() && !object.is_about_others(index);
            inner.unit = if owns_unit { unit } else { None };
            if object.is_envelope(index) {
                inner.role = Role::Envelope;
            }
            self.visit(json, key, inner)?;
        }
        if let Some(fault) = object.fault_without_value() {
            let key = if key.is_empty() { FAULT_KEY.to_owned() } else { key.to_owned() };
            let role = if scope.word.is_empty() { Role::Envelope } else { scope.role.max(Role::IfKnown) };
            self.push(key.into(), Raw::Null, Scope { fault: Some(fault), role, ..scope })?;
        }
        Ok(())
    }

    fn push(&mut self, key: Cow<'a, str>, value: Raw<'a>, scope: Scope<'a>) -> Result<&mut Sample<'a>, PayloadError> {
        if self.samples.len() == MAX_SAMPLES {
            return Err(PayloadError::TooManyValues);
        }
        let Scope { word, time, unit, shared_unit, role, fault, names, is_named, is_repeated, .. } = scope;
        let plain = Sample::new(word, value);
        let sample = Sample { key, time, unit, shared_unit, role, fault, names, is_named, is_repeated, ..plain };
        Ok(self.samples.push_mut(sample))
    }
}

fn child_key<'a>(parent: &str, name: Cow<'a, str>) -> Result<Cow<'a, str>, PayloadError> {
    if parent.len() + name.len() >= MAX_KEY_BYTES {
        return Err(PayloadError::KeyTooLong);
    }
    let name = escape(name);
    Ok(if parent.is_empty() { name } else { Cow::Owned([parent, "/", &name].concat()) })
}

/// A key as one level of a JSON Pointer.
pub fn escape(name: Cow<'_, str>) -> Cow<'_, str> {
    if name.bytes().any(|byte| matches!(byte, b'~' | b'/')) {
        name.replace('~', "~0").replace('/', "~1").into()
    } else {
        name
    }
}

/// Undoes [`escape`].
pub fn unescape(level: &str) -> Cow<'_, str> {
    if level.contains('~') { level.replace("~1", "/").replace("~0", "~").into() } else { level.into() }
}

/// Leaves as readings only the samples below `body`, which ends in `/`.
pub fn keep_body(samples: &mut [Sample], body: &str) {
    for sample in samples {
        if !sample.key.starts_with(body) {
            sample.role = Role::Envelope;
        }
    }
}
