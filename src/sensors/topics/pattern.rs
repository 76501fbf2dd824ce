//! Topic patterns such as `site/{building}/{room}/{quantity}`.

use serde::Deserialize;

use super::Filter;
use super::error::TopicError;

/// A topic filter in which a level may hold one placeholder, with fixed text before and after it.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct Pattern {
    filter: Filter,
    placeholders: Vec<Placeholder>,
}

#[derive(Clone, Debug, PartialEq)]
struct Placeholder {
    level: usize,
    part: Part,
    before: String,
    after: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Part {
    Building,
    Room,
    Device,
    Quantity,
}

/// What a topic has in the places of a pattern's placeholders. There is either a room or a device.
#[derive(Debug, Default, PartialEq)]
pub struct Captures<'a> {
    pub building: Option<&'a str>,
    pub room: Option<&'a str>,
    pub device: Option<&'a str>,
    pub quantity: Option<&'a str>,
}

impl Pattern {
    pub fn filter(&self) -> &str {
        self.filter.as_str()
    }

    pub fn captures<'a>(&self, topic: &'a str) -> Option<Captures<'a>> {
        if !self.filter.matches(topic) {
            return None;
        }
        let mut captures = Captures::default();
        for Placeholder { level, part, before, after } in &self.placeholders {
            let text = topic.split('/').nth(*level)?.strip_prefix(before)?.strip_suffix(after)?;
            let place = match part {
                Part::Building => &mut captures.building,
                Part::Room => &mut captures.room,
                Part::Device => &mut captures.device,
                Part::Quantity => &mut captures.quantity,
            };
            if text.is_empty() {
                return None;
            }
            *place = Some(text);
        }
        Some(captures)
    }

    /// A matching topic with its placeholders' levels blanked: what is left to tell two sensors of one room apart.
    pub fn remainder(&self, topic: &str) -> String {
        let mut levels: Vec<&str> = topic.split('/').collect();
        for placeholder in &self.placeholders {
            if let Some(level) = levels.get_mut(placeholder.level) {
                *level = "+";
            }
        }
        levels.join("/")
    }
}

impl TryFrom<String> for Pattern {
    type Error = TopicError;

    fn try_from(text: String) -> Result<Self, TopicError> {
        let mut levels: Vec<&str> = text.split('/').collect();
        let mut placeholders = Vec::new();
        for (index, level) in levels.iter_mut().enumerate() {
            if !level.contains(['{', '}']) {
                continue;
            }
            let Some(placeholder) = Placeholder::parse(index, level) else {
                return Err(TopicError::UnknownPlaceholder { level: (*level).to_owned(), pattern: text.clone() });
            };
            placeholders.push(placeholder);
            *level = "+";
        }
        let count = |part| placeholders.iter().filter(|placeholder| placeholder.part == part).count();
        if count(Part::Room) + count(Part::Device) != 1 {
            return Err(TopicError::NoRoomOrDevice(text));
        }
        if count(Part::Building) > 1 || count(Part::Quantity) > 1 {
            return Err(TopicError::RepeatedPlaceholder(text));
        }
        Ok(Self { filter: levels.join("/").try_into()?, placeholders })
    }
}

impl Placeholder {
    fn parse(level: usize, text: &str) -> Option<Self> {
        let (before, rest) = text.split_once('{')?;
        let (name, after) = rest.split_once('}')?;
        let part = match name {
            "building" => Part::Building,
            "room" => Part::Room,
            "device" => Part::Device,
            "quantity" => Part::Quantity,
            _ => return None,
        };
        let reserved = ['{', '}', '+', '#'];
        if before.contains(reserved) || after.contains(reserved) {
            return None;
        }
        Some(Self { level, part, before: before.into(), after: after.into() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pattern(text: &str) -> Result<Pattern, TopicError> {
        text.to_owned().try_into()
    }

    #[test]
    fn captures_whole_levels_and_parts_of_levels() {
        let pattern = pattern("site/{building}/+/r{room}-node/{quantity}").unwrap();
        assert_eq!(pattern.filter(), "site/+/+/+/+");
        let expected = Captures { building: Some("hq"), room: Some("214"), device: None, quantity: Some("co2") };
        assert_eq!(pattern.captures("site/hq/l2/r214-node/co2"), Some(expected));
        for topic in ["site/hq/l2/214/co2", "site/hq/l2/r-node/co2", "site/hq/l2/r214-node/co2/set"] {
            assert_eq!(pattern.captures(topic), None, "{topic}");
        }
    }

    #[test]
    fn mistakes_are_named() {
        for (text, cause) in [
            ("site/{floor}/{room}", "\"{floor}\""),
            ("site/{room}-{quantity}", "must hold one of"),
            ("site/{quantity}", "either {room} or {device}"),
            ("{room}/{quantity}/{quantity}", "twice"),
            ("#/{room}", "# the last"),
        ] {
            assert!(pattern(text).unwrap_err().to_string().contains(cause), "{text}");
        }
    }
}
