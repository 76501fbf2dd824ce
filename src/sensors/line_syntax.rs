//! The escapes and booleans of InfluxDB's line protocol, which both messages and imported files are written in.

/// At the first separator that is not escaped.
pub fn split_once(text: &str, separator: u8) -> Option<(&str, &str)> {
    split_at_first(text, separator, false)
}

/// At the first separator that is neither escaped nor in a string. Only fields can hold strings.
pub fn split_fields_once(text: &str, separator: u8) -> Option<(&str, &str)> {
    split_at_first(text, separator, true)
}

fn split_at_first(text: &str, separator: u8, has_strings: bool) -> Option<(&str, &str)> {
    let (mut is_escaped, mut is_in_string) = (false, false);
    for (at, byte) in text.bytes().enumerate() {
        if byte == separator && !is_escaped && !is_in_string {
            return Some((&text[..at], &text[at + 1..]));
        }
        if has_strings && byte == b'"' && !is_escaped {
            is_in_string = !is_in_string;
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    None
}

pub fn unescaped(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        let escaped = if letter == '\\' { letters.next_if(|next| " ,=\"\\".contains(*next)) } else { None };
        plain.push(escaped.unwrap_or(letter));
    }
    plain
}

pub fn boolean(text: &str) -> Option<bool> {
    match text {
        "t" | "T" | "true" | "True" | "TRUE" => Some(true),
        "f" | "F" | "false" | "False" | "FALSE" => Some(false),
        _ => None,
    }
}
