//! MQTT topic filters, and a small set of them that delivers each wanted message once.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::error::TopicError;

/// Brokers limit subscriptions, and some try each one on each message.
const MAX_FILTERS: usize = 200;

/// A valid topic filter, with `+` and `#`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct Filter(String);

impl Filter {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn matches(&self, topic: &str) -> bool {
        filter_matches(&self.0, topic)
    }
}

pub fn filter_matches(filter: &str, topic: &str) -> bool {
    let mut levels = topic.split('/');
    for wanted in filter.split('/') {
        if wanted == "#" {
            return true;
        }
        if !levels.next().is_some_and(|level| wanted == "+" || wanted == level) {
            return false;
        }
    }
    levels.next().is_none()
}

impl TryFrom<String> for Filter {
    type Error = TopicError;

    fn try_from(text: String) -> Result<Self, TopicError> {
        let fixed_length = if text == "#" { "" } else { text.strip_suffix("/#").unwrap_or(&text) };
        if text.is_empty() || text.contains(char::is_control) {
            Err(TopicError::NoFilter(text))
        } else if fixed_length.split('/').any(|level| level != "+" && level.contains(['+', '#'])) {
            Err(TopicError::MisplacedWildcard(text))
        } else {
            Ok(Self(text))
        }
    }
}

type Levels<'a> = Vec<&'a str>;

/// Sorted filters that match all that `filters` match, of which no two match the same topic.
///
/// Brokers may send a message once for each filter that matches it. A long list is shortened with wildcards.
pub fn disjoint_cover<'a>(filters: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut filters: Vec<Levels> = filters.into_iter().map(|filter| filter.split('/').collect()).collect();
    filters.sort_unstable();
    filters.dedup();
    for likeness in [Likeness::FirstLevel, Likeness::LastLevel, Likeness::LengthAlone] {
        if filters.len() > MAX_FILTERS {
            filters = merge_alike(filters, likeness);
        }
    }
    let mut cover: Vec<Levels> = Vec::new();
    for mut filter in filters {
        while let Some(index) = cover.iter().position(|other| overlap(&filter, other)) {
            filter = widen(&filter, &cover.swap_remove(index));
        }
        cover.push(filter);
    }
    cover.sort_unstable();
    cover.iter().map(|levels| levels.join("/")).collect()
}

/// What filters must share, besides their length, to be merged.
#[derive(Clone, Copy)]
enum Likeness {
    FirstLevel,
    LastLevel,
    LengthAlone,
}

fn merge_alike(filters: Vec<Levels>, likeness: Likeness) -> Vec<Levels> {
    let mut groups: BTreeMap<(usize, &str), Levels> = BTreeMap::new();
    for filter in filters {
        let shared = match likeness {
            // No wildcard matches a first level that begins with `$`.
            _ if filter[0].starts_with('$') => filter[0],
            Likeness::FirstLevel => filter[0],
            Likeness::LastLevel => filter[filter.len() - 1].trim_start_matches('$'),
            Likeness::LengthAlone => "",
        };
        groups.entry((filter.len(), shared)).and_modify(|merged| *merged = widen(merged, &filter)).or_insert(filter);
    }
    groups.into_values().collect()
}

fn overlap(a: &[&str], b: &[&str]) -> bool {
    let is_system = |filter: &[&str]| filter.first().is_some_and(|level| level.starts_with('$'));
    if is_system(a) != is_system(b) {
        return false;
    }
    for index in 0..a.len().max(b.len()) {
        match (a.get(index), b.get(index)) {
            (Some(&"#"), _) | (_, Some(&"#")) => return true,
            (Some(&a), Some(&b)) if a == b || a == "+" || b == "+" => {}
            _ => return false,
        }
    }
    true
}

/// The narrowest filter that covers both.
fn widen<'a>(a: &[&'a str], b: &[&'a str]) -> Levels<'a> {
    let mut levels = Vec::new();
    for index in 0..a.len().max(b.len()) {
        match (a.get(index), b.get(index)) {
            (Some(&a), Some(&b)) if a != "#" && b != "#" => levels.push(if a == b { a } else { "+" }),
            _ => {
                levels.push("#");
                break;
            }
        }
    }
    levels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn refuses_misplaced_wildcards() {
        for text in ["", "a/#/b", "a+/b", "a/b#", "#/#", "a\0"] {
            assert!(Filter::try_from(text.to_owned()).is_err(), "{text}");
        }
    }

    #[test]
    fn covered_filters_go_and_crossing_ones_merge() {
        assert_eq!(disjoint_cover(["a/#", "a/b", "a", "été/x"]), ["a/#", "été/x"]);
        assert_eq!(disjoint_cover(["a/+/c", "a/b/+", "a/b"]), ["a/+/+", "a/b"]);
        assert_eq!(disjoint_cover(["#", "$SYS/load"]), ["#", "$SYS/load"]);
    }

    #[test]
    fn thousands_of_topics_become_a_few_filters() {
        let topics: Vec<_> = (0..5000).map(|n| format!("site/floor{}/{n}/state", n % 7)).collect();
        assert_eq!(disjoint_cover(topics.iter().map(String::as_str)), ["site/+/+/state"]);
        let topics: Vec<_> = (0..5000).map(|n| format!("node{n}/sensor/t{n}/state")).collect();
        let cover = disjoint_cover(topics.iter().map(String::as_str).chain(["own/sensors/#", "ha/+/+/config"]));
        assert_eq!(cover, ["+/sensor/+/state", "ha/+/+/config", "own/sensors/#"].map(String::from));
    }

    #[test]
    fn every_wanted_topic_matches_exactly_one_filter() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut draw = |levels: &[&str]| {
            (0..random.usize(1..4)).map(|_| levels[random.usize(..levels.len())]).collect::<Vec<_>>().join("/")
        };
        for _ in 0..500 {
            let wanted: Vec<_> =
                (0..5).filter_map(|_| Filter::try_from(draw(&["a", "b", "c", "+", "#"])).ok()).collect();
            let cover: Vec<_> = disjoint_cover(wanted.iter().map(Filter::as_str)).into_iter().map(Filter).collect();
            for topic in (0..20).map(|_| draw(&["a", "b", "c"])) {
                let least = usize::from(wanted.iter().any(|filter| filter.matches(&topic)));
                let matching = cover.iter().filter(|filter| filter.matches(&topic)).count();
                assert!((least..=1).contains(&matching), "{topic} in {cover:?} for {wanted:?}");
            }
        }
    }
}
