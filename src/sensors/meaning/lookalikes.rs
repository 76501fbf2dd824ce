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
    let (key, labels) = (key.to_lowercase(), labels.iter().map(|label| label.to_lowercase()).collect::<Vec<_>>());
    let texts = || [&key].into_iter().chain(&labels);
    let mention = |wanted: &[&'static str]| wanted.iter().copied().find(|it| texts().any(|text| text.contains(it)));
    match &*quantity {
        "voc" => mention(&["eco2", "formaldehyde", "formaldehyd", "hcho"]).map(str::to_owned),
        "humidity" => mention(&["soil", "absolute", "outdoor", "outside"]).map(|which| format!("{which}_humidity")),
        _ => other_temperature(&key, &labels),
    }
}

fn other_temperature(key: &str, labels: &[String]) -> Option<String> {
    let words_of = |text: &str| -> Vec<String> {
        // Keys are often written together, as in `outdoortemp`.
        let text = text.replace("temp", " temp");
        text.split(|letter: char| !letter.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .map(str::to_owned)
            .collect()
    };
    let last_level = key.rsplit('/').next().unwrap_or(key);
    let mut near: Vec<String> =
        words_of(last_level).iter().map(|word| word.trim_start_matches("cur").to_owned()).collect();
    let mut all = words_of(key);
    for words in labels.iter().map(|label| words_of(label)) {
        near.extend(words.windows(2).filter(|pair| pair[1].starts_with("temp")).map(|pair| pair[0].clone()));
        all.extend(words);
    }
    let find = |table: &[(&'static str, &'static str)], words: &[String]| {
        table
            .iter()
            .find_map(|(known, truer)| Some((known.split(' ').find(|it| words.iter().any(|word| word == it))?, *truer)))
    };
    // As a key, `floor` is the screed of underfloor heating. In a name, it is a storey.
    let floor = last_level.starts_with("floor").then_some(("floor", "other_temperature"));
    let (found, truer) = find(&SURE_WORDS, &all).or_else(|| find(&NEAR_WORDS, &near)).or(floor)?;
    Some(truer.replace("other", found))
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
