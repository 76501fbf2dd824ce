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
/// BACnet's status flags, in their order.
const FLAG_COUNT: usize = 4;
/// The standard's codes of reliability end below this.
const RELIABILITY_CODES: f64 = 26.0;
/// So much of a mark is quoted in the reason why a point is stale.
pub const MAX_MARK_LETTERS: usize = 60;
/// A status is a few words. This bounds the time that a long text takes.
const MAX_READ_LETTERS: usize = 200;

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
        for inner in inner.into_iter().chain(json.items()) {
            if inner.as_raw().is_some()
                && let Some(fault) = fault(key, mark, inner, beside)
            {
                return Some(fault);
            }
        }
        return None;
    };
    let is_bad = match (mark, plain(&raw)) {
        (_, Raw::Null | Raw::Text("")) | (Mark::StatusFlags, _) => false,
        (Mark::Reliability, Raw::Number(code)) => {
            let is_standard = code.fract() == 0.0 && code < RELIABILITY_CODES;
            code != 0.0 && (is_sure || is_standard)
        }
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
    if is_bad { Some(format!("{key} is {:.MAX_MARK_LETTERS$}", raw.to_string())) } else { None }
}

/// A number or boolean that is sent as text.
fn plain<'a>(raw: &Raw<'a>) -> Raw<'a> {
    let Raw::Text(text) = raw else { return raw.clone() };
    if let Ok(number) = text.parse() {
        return Raw::Number(number);
    }
    if let Some(digits) = text.strip_prefix("0x")
        && let Ok(number) = u32::from_str_radix(digits, 16)
    {
        return Raw::Number(number.into());
    }
    text.to_lowercase().parse().map_or(Raw::Text(text.trim()), Raw::Bool)
}

fn bad_flag(key: &str, json: &Json) -> Option<&'static str> {
    let is_bacnet = !key.eq_ignore_ascii_case("flags");
    match json {
        // Libraries disagree on the order of the bits, so any of them may be the fault.
        Json::Number(bits) => (is_bacnet && *bits != 0.0).then_some("a bit"),
        Json::Text(text) if says_bad(text) => Some("a fault"),
        Json::Text(text) if is_bacnet => bad_flag_in_text(text),
        Json::Array(items) if items.iter().filter_map(Json::as_str).any(says_bad) => Some("a fault"),
        Json::Array(items) if is_bacnet => bad_bacnet_flag(&items.iter().map(is_set).collect::<Vec<_>>()),
        Json::Object(entries) => match json.get("value").and_then(|bytes| bytes.items().first()?.as_number()) {
            // node-bacnet's bit string has the first flag in the lowest bit.
            Some(bits) => bad_bacnet_flag(&[0, 1, 2, 3].map(|at| (bits as u8 >> at) & 1 == 1)),
            None => entries.iter().any(|(flag, json)| is_set(json) && says_bad(flag)).then_some("a fault"),
        },
        _ => None,
    }
}

/// Such as `0100`, `B'0100'` or `{F, T, F, F}`.
fn bad_flag_in_text(text: &str) -> Option<&'static str> {
    let mut flags = Vec::new();
    for letter in text.to_lowercase().replace("true", "1").replace("false", "0").chars() {
        match letter {
            '0' | 'f' => flags.push(false),
            '1'..='9' | 't' => flags.push(true),
            'b' => {}
            _ if letter.is_alphabetic() => return None,
            _ => {}
        }
    }
    if flags.len() == FLAG_COUNT { bad_bacnet_flag(&flags) } else { flags.contains(&true).then_some("a bit") }
}

/// The flags are `in-alarm`, `fault`, `overridden` and `out-of-service`.
fn bad_bacnet_flag(flags: &[bool]) -> Option<&'static str> {
    match flags {
        [_, true, _, _] => Some("fault"),
        [_, _, _, true] => Some("out of service"),
        _ => None,
    }
}

fn is_set(json: &Json) -> bool {
    let Some(raw) = json.as_raw() else { return false };
    matches!(plain(&raw), Raw::Bool(true) | Raw::Number(1.0))
}

/// In lower case, and split at capitals too.
fn words(text: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut follows_small = false;
    for letter in text.chars().take(MAX_READ_LETTERS) {
        if !letter.is_alphabetic() || (follows_small && letter.is_uppercase()) {
            words.push(String::new());
        }
        if letter.is_alphabetic()
            && let Some(word) = words.last_mut()
        {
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
    let has_bad_word = words.iter().any(|word| BAD_WORDS.contains(&word.as_str()));
    let joined = words.concat();
    let has_phrase = ["outofservice", "notconnected", "notok", "commfail"].iter().any(|phrase| joined.contains(phrase));
    (has_bad_word && !says_no_fault(text)) || has_phrase || joined == "null"
}

/// Takes the status off Niagara's text for a point, such as `21.5 °C {ok} @ def`.
pub fn read_niagara_text(sample: &mut Sample) {
    let Raw::Text(text) = sample.value else { return };
    let Some((value, rest)) = text.split_once('{') else { return };
    let Some((status, priority)) = rest.split_once('}') else { return };
    if !priority.is_empty() && !priority.trim_start().starts_with('@') {
        return;
    }
    let mut is_bad = false;
    for flag in status.split(',').map(str::trim) {
        if BAD_WORDS.contains(&flag) {
            is_bad = true;
        } else if !NIAGARA_WORDS.contains(&flag) {
            return;
        }
    }
    sample.value = Raw::Text(value.trim());
    if is_bad {
        sample.fault = Some(format!("its status is {{{status:.MAX_MARK_LETTERS$}}}").into());
    }
}
