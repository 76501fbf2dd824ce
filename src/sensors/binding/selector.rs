//! Which of a message's samples a sensor means.

use crate::meaning::Quantity;
use crate::payload::{FAULT_KEY, Role, Sample, unescape};

#[derive(Clone, Debug, PartialEq)]
pub enum Selector {
    /// The message's one value, or else the value that is named for this quantity.
    Quantity(String),
    /// A JSON Pointer, a SenML or Sparkplug name, or a key at any depth.
    Path(String),
    /// The sample with exactly this key.
    Key(String),
}

/// How well a sample fits. The least fits best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Exact,
    Loose { is_envelope: bool, depth: usize },
}

impl Selector {
    pub fn fit(&self, sample: &Sample) -> Option<Fit> {
        let is_envelope = sample.role == Role::Envelope;
        let loose = || Fit::Loose { is_envelope, depth: sample.depth() };
        let keys = [&*sample.key, sample.stem()];
        match self {
            Self::Key(key) => (*key == sample.key).then_some(Fit::Exact),
            Self::Quantity(_) if sample.key == FAULT_KEY => Some(Fit::Exact),
            Self::Quantity(_) if is_envelope => None,
            Self::Quantity(_) if sample.word.is_empty() => Some(Fit::Exact),
            Self::Quantity(word) => Quantity::named(sample.word).word.eq_ignore_ascii_case(word).then(loose),
            Self::Path(path) if keys.contains(&path.as_str()) => Some(Fit::Exact),
            Self::Path(path) => match path.strip_prefix('/') {
                Some(pointer) => keys.contains(&pointer).then_some(Fit::Exact),
                None => keys.iter().any(|key| ends_with_levels(key, path.trim_start_matches("$."))).then(loose),
            },
        }
    }

    /// Whether the path is some of the sample's names, in their order and parted by `/`, and perhaps its key last.
    pub fn picks_by_name(&self, sample: &Sample, quantity: &Quantity) -> bool {
        let Self::Path(path) = self else { return false };
        let mut rest = path.as_str();
        for name in sample.names() {
            if name.text == rest || name.text == *path {
                return sample.is_named || Quantity::named(sample.word).word == quantity.word;
            }
            if let Some(after) = rest.strip_prefix(&*name.text) {
                rest = after.strip_prefix('/').unwrap_or(rest);
            }
        }
        rest.len() < path.len() && rest == sample.word
    }
}

/// Whether `path` is the last levels of `key`, in any letter case, and with `.` or `/` between them.
fn ends_with_levels(key: &str, path: &str) -> bool {
    let key = unescape(key);
    let Some(start) = key.len().checked_sub(path.len()) else { return false };
    let (before, end) = key.as_bytes().split_at(start);
    let is_same = |(ours, wanted): (&u8, u8)| ours.eq_ignore_ascii_case(&wanted) || (*ours, wanted) == (b'/', b'.');
    matches!(before.last(), None | Some(b'/' | b':')) && end.iter().zip(path.bytes()).all(is_same)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::payload::Raw;

    #[test]
    fn a_key_fits_at_any_depth_and_a_pointer_only_from_the_root() {
        let fit = |path: &str, key| Selector::Path(path.to_owned()).fit(&Sample::new(key, Raw::Null));
        let deep = Some(Fit::Loose { is_envelope: false, depth: 1 });
        assert_eq!(fit("/SCD40/Temperature", "SCD40/Temperature"), Some(Fit::Exact));
        assert_eq!(fit("pm2.5", "pm2.5"), Some(Fit::Exact));
        assert_eq!(fit("temperature", "SCD40/Temperature"), deep);
        assert_eq!(fit("$.SCD40.Temperature", "SCD40/Temperature"), deep);
        assert_eq!(fit("/Temperature", "SCD40/Temperature"), None);
        assert_eq!(fit("temperature", "device_temperature"), None);
    }
}
