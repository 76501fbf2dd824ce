//! Whether a gateway marks a value as bad: BACnet, OPC, Niagara, Haystack and their like.
//!
//! A value in alarm or overridden is still what the controller works with, so it is good.

use super::fields::Mark;
use super::json::Json;
use super::{Raw, Sample};

/// OPC DA's good quality, with its sub-status and limit bits.
const OPC_DA_GOOD: std::ops::RangeInclusive<f64> = 192.0..=219.0;
/// From here on an OPC UA status code is uncertain or bad.
const OPC_UA_UNCERTAIN: f64 = (1_u32 << 30) as f64;
/// Niagara's fault, down, stale and null.
const NIAGARA_BAD_BITS: [f64; 4] = [2.0, 4.0, 16.0, 64.0];
/// The places of `fault` and `out-of-service` among BACnet's four flags.
const BAD_FLAGS: [(usize, &str); 2] = [(1, "fault"), (3, "out of service")];

const BAD_WORDS: [&str; 22] = [
    "bad",
    "uncertain",
    "fault",
    "faulty",
    "down",
    "stale",
    "disabled",
    "null",
    "offline",
    "error",
    "invalid",
    "fail",
    "failed",
    "failure",
    "unreliable",
    "timeout",
    "dead",
    "unknown",
    "disconnected",
    "unreachable",
    "questionable",
    "nok",
];
/// What else Niagara puts between braces.
const NIAGARA_WORDS: [&str; 4] = ["ok", "alarm", "overridden", "unackedAlarm"];

/// Where a mark stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Beside {
    /// `{"value": …}`, or nothing but a name: the mark can only be about the value.
    OneValue,
    /// ioBroker's `{"val": …}`, whose `q` is 0 for good, where OPC's is 0 for bad.
    IoBrokerValue,
    /// Among other readings, `status` or `error` may be one more of them.
    Readings,
}

/// The mark in words, if it says that the value is bad.
pub fn fault(key: &str, mark: Mark, json: &Json, beside: Beside) -> Option<String> {
    if mark == Mark::StatusFlags {
        return bad_flag(key, json).map(|flag| format!("{key} has {flag} set"));
    }
    let is_sure = beside != Beside::Readings;
    let Some(raw) = json.as_raw() else {
        let inner = json.first_of(&["name", "symbol", "Symbol", "code", "Code", "value", "message"]);
        let inner = inner.into_iter().chain(json.items());
        return inner.filter(|inner| inner.as_raw().is_some()).find_map(|inner| fault(key, mark, inner, beside));
    };
    let is_bad = match (mark, plain(&raw)) {
        (_, Raw::Null | Raw::Text("")) | (Mark::StatusFlags, _) => false,
        (Mark::Reliability, Raw::Number(code)) => code != 0.0 && (is_sure || code.fract() == 0.0 && code < 26.0),
        (Mark::Reliability, Raw::Text(text)) => !says_no_fault(text),
        (Mark::Quality, Raw::Number(code)) if beside == Beside::IoBrokerValue => code != 0.0,
        // Beside readings, any other number may be the quality of a radio signal.
        (Mark::Quality, Raw::Number(code)) if !is_sure => code == 0.0,
        // 1 and 100 are no codes that OPC uses, and stand for true and for 100 percent.
        (Mark::Quality, Raw::Number(code)) => !OPC_DA_GOOD.contains(&code) && code != 1.0 && code != 100.0,
        (Mark::StatusCode, Raw::Number(code)) => !(0.0..OPC_UA_UNCERTAIN).contains(&code),
        (Mark::Status, Raw::Number(code)) => {
            is_sure && (NIAGARA_BAD_BITS.contains(&code) || !(0.0..OPC_UA_UNCERTAIN).contains(&code))
        }
        (Mark::Quality | Mark::Reliability | Mark::BadIfFalse, Raw::Bool(flag)) => is_sure && !flag,
        (Mark::BadIfFalse, Raw::Number(flag)) => is_sure && flag == 0.0,
        (Mark::Error | Mark::BadIfTrue, Raw::Bool(flag)) => is_sure && flag,
        (Mark::Error | Mark::BadIfTrue, Raw::Number(code)) => is_sure && code != 0.0 && code.fract() == 0.0,
        (Mark::Error, Raw::Text(text)) => is_sure && !says_no_fault(text),
        (Mark::Status, Raw::Text(text)) if !is_sure => {
            words(text).iter().any(|word| matches!(word.as_str(), "bad" | "stale" | "fault")) && !says_no_fault(text)
        }
        (Mark::Quality | Mark::StatusCode | Mark::Status, Raw::Text(text)) => says_bad(text),
        _ => false,
    };
    is_bad.then(|| format!("{key} is {:.60}", raw.to_string()))
}

/// A number or boolean that is sent as text.
fn plain<'a>(raw: &Raw<'a>) -> Raw<'a> {
    let Raw::Text(text) = raw else { return raw.clone() };
    let hexadecimal = || u32::from_str_radix(text.strip_prefix("0x")?, 16).ok().map(f64::from);
    if let Some(number) = text.parse().ok().or_else(hexadecimal) {
        return Raw::Number(number);
    }
    text.to_lowercase().parse().map_or(Raw::Text(text.trim()), Raw::Bool)
}

fn bad_flag(key: &str, json: &Json) -> Option<&'static str> {
    let is_set = |json: &Json| matches!(json.as_raw().map(|raw| plain(&raw)), Some(Raw::Bool(true) | Raw::Number(1.0)));
    let of_places = |flags: &[bool]| BAD_FLAGS.iter().find(|(at, _)| flags.len() == 4 && flags[*at]).map(|flag| flag.1);
    let is_bacnet = !key.eq_ignore_ascii_case("flags");
    match json {
        // Libraries disagree on the order of the bits, so any of them may be the fault.
        Json::Number(bits) => (is_bacnet && *bits != 0.0).then_some("a bit"),
        Json::Text(text) if says_bad(text) => Some("a fault"),
        Json::Text(text) if is_bacnet => {
            let text = text.to_lowercase().replace("true", "1").replace("false", "0");
            if text.contains(|letter: char| letter.is_alphabetic() && !matches!(letter, 't' | 'f' | 'b')) {
                return None;
            }
            let flags: Vec<bool> =
                text.chars().filter(|it| "0123456789tf".contains(*it)).map(|it| !"0f".contains(it)).collect();
            if flags.len() == 4 { of_places(&flags) } else { flags.contains(&true).then_some("a bit") }
        }
        Json::Array(items) if items.iter().filter_map(Json::as_str).any(says_bad) => Some("a fault"),
        Json::Array(items) if is_bacnet => of_places(&items.iter().map(is_set).collect::<Vec<_>>()),
        Json::Object(entries) => match json.get("value").and_then(|bytes| bytes.items().first()?.as_number()) {
            // node-bacnet's bit string has the first flag in the lowest bit.
            Some(bits) => of_places(&[0, 1, 2, 3].map(|at| (bits as u8 >> at) & 1 == 1)),
            None => entries.iter().any(|(flag, json)| is_set(json) && says_bad(flag)).then_some("a fault"),
        },
        _ => None,
    }
}

/// In lower case, and split at capitals too.
fn words(text: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut follows_small = false;
    for letter in text.chars().take(200) {
        if !letter.is_alphabetic() || follows_small && letter.is_uppercase() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| letter.is_alphabetic()) {
            word.extend(letter.to_lowercase());
        }
        follows_small = letter.is_lowercase();
    }
    words.retain(|word| !word.is_empty());
    words
}

fn says_no_fault(text: &str) -> bool {
    let text = words(text).concat();
    let text = text.trim_start_matches("reliability");
    matches!(text, "nofaultdetected" | "nofault" | "noerror" | "none" | "null" | "ok" | "good" | "reliable" | "success")
}

fn says_bad(text: &str) -> bool {
    let words = words(text);
    let is_bad = |word: &String| BAD_WORDS.contains(&word.as_str());
    let joined = words.concat();
    let has_phrase = ["outofservice", "notconnected", "notok", "commfail"].iter().any(|phrase| joined.contains(phrase));
    !says_no_fault(text) && words.iter().any(is_bad) || has_phrase || joined == "null"
}

/// Takes the status off Niagara's text for a point, such as `21.5 °C {ok} @ def`.
pub fn read_niagara_text(sample: &mut Sample) {
    let Raw::Text(text) = sample.value else { return };
    let Some((value, rest)) = text.split_once('{') else { return };
    let Some((status, priority)) = rest.split_once('}') else { return };
    let flags = || status.split(',').map(str::trim);
    let is_status = flags().all(|flag| BAD_WORDS.contains(&flag) || NIAGARA_WORDS.contains(&flag));
    if is_status && (priority.is_empty() || priority.trim_start().starts_with('@')) {
        sample.value = Raw::Text(value.trim());
        if flags().any(|flag| BAD_WORDS.contains(&flag)) {
            sample.fault = Some(format!("its status is {{{status:.60}}}").into());
        }
    }
}
