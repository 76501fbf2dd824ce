//! Values that devices send under the name of a room's quantity, and that are something else.

use super::Quantity;

/// Words that make a temperature another one wherever they stand, even in the name that a person gave a sensor.
const SURE_WORDS: [(&str, &str); 3] = [
    ("dew dewpoint taupunkt", "dewpoint"),
    ("outdoor outside", "outdoor_temperature"),
    ("cpu chip mcu soc pcb esp32 mainboard heatsink", "device_temperature"),
];
/// Words that do so directly before `temperature`, and anywhere in a key. "Boiler room temperature" is a room's.
const NEAR_WORDS: [(&str, &str); 5] = [
    ("device internal board core relay processor battery inverter", "device_temperature"),
    ("target setpoint set sel desired", "setpoint"),
    ("water flow return ret supply boiler dhw pipe tank pool exhaust", "other_temperature"),
    ("soil surface probe fridge freezer apparent feels like bulb index chill", "other_temperature"),
    ("min max minimum maximum offset calibration", "other_temperature"),
];

/// The word for a value that is said to be a `word`, if its key or its labels show that it is not.
pub fn truer_word(word: &str, key: &str, labels: &[&str]) -> Option<String> {
    let quantity = Quantity::named(word).word;
    if !matches!(&*quantity, "temperature" | "voc" | "humidity") {
        return None;
    }
    let key = key.to_lowercase();
    let labels: Vec<String> = labels.iter().map(|label| label.to_lowercase()).collect();
    match &*quantity {
        "voc" => first_mentioned(&["eco2", "formaldehyde", "formaldehyd", "hcho"], &key, &labels).map(str::to_owned),
        "humidity" => {
            let which = first_mentioned(&["soil", "absolute", "outdoor", "outside"], &key, &labels)?;
            Some(format!("{which}_humidity"))
        }
        _ => other_temperature(&key, &labels),
    }
}

fn first_mentioned(words: &[&'static str], key: &str, labels: &[String]) -> Option<&'static str> {
    let is_mentioned = |word: &&str| key.contains(word) || labels.iter().any(|label| label.contains(word));
    words.iter().copied().find(is_mentioned)
}

fn other_temperature(key: &str, labels: &[String]) -> Option<String> {
    let last_level = key.rsplit('/').next().unwrap_or(key);
    let mut near = Vec::new();
    for word in words_of(last_level) {
        // As in `curtemp`.
        near.push(word.trim_start_matches("cur").to_owned());
    }
    let mut all = words_of(key);
    for label in labels {
        let words = words_of(label);
        for pair in words.windows(2) {
            if pair[1].starts_with("temp") {
                near.push(pair[0].clone());
            }
        }
        all.extend(words);
    }
    if let Some(word) = look_up(&SURE_WORDS, &all).or(look_up(&NEAR_WORDS, &near)) {
        return Some(word);
    }
    // As a key, `floor` is the screed of underfloor heating. In a name, it is a storey.
    if last_level.starts_with("floor") { Some("floor_temperature".to_owned()) } else { None }
}

fn words_of(text: &str) -> Vec<String> {
    // Keys are often written together, as in `outdoortemp`.
    let text = text.replace("temp", " temp");
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// What the first of the table's words means that is among `words`. It takes the place of `other` in that meaning.
fn look_up(table: &[(&str, &str)], words: &[String]) -> Option<String> {
    for (known_words, meaning) in table {
        for known in known_words.split(' ') {
            if words.iter().any(|word| word == known) {
                return Some(meaning.replace("other", known));
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_rooms_own_temperature_keeps_the_word() {
        for (key, label, truer) in [
            ("dew_point", "", Some("dewpoint")),
            ("", "Internal Temperature", Some("device_temperature")),
            ("ESP32/Temperature", "", Some("device_temperature")),
            ("curflowtemp", "", Some("flow_temperature")),
            ("hc1/seltemp", "", Some("setpoint")),
            ("hc1/currtemp", "Boiler room temperature", None),
            ("local_temperature", "Second floor temperature", None),
        ] {
            assert_eq!(truer_word("temperature", key, &[label]).as_deref(), truer, "{key} {label}");
        }
    }
}
