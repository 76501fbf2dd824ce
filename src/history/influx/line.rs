//! InfluxDB's line protocol.

use std::fmt::Write;

use jiff::Timestamp;
use roomtwin_sensors::Value;

/// Appends one line. Each type has its own field, since a field's type can never change.
pub fn write_line(body: &mut String, point: &str, time: Timestamp, value: &Value) {
    body.push_str("roomtwin,point=");
    write_tag(body, point);
    let _ = match value {
        Value::Number(number) => write!(body, " value={number:?}"),
        Value::Bool(flag) => write!(body, " state={flag}"),
        Value::Text(text) => {
            write!(body, " text=\"{}\"", text.replace(char::is_control, " ").replace('\\', "\\\\").replace('"', "\\\""))
        }
    };
    let _ = writeln!(body, " {}000", time.as_microsecond());
}

/// No escape for a backslash or a line break works in all versions, so these are percent-encoded.
fn write_tag(body: &mut String, tag: &str) {
    for letter in tag.chars() {
        match letter {
            ',' | '=' | ' ' => body.extend(['\\', letter]),
            '\\' | '\0'..='\x1f' => drop(write!(body, "%{:02X}", u32::from(letter))),
            _ => body.push(letter),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(point: &str, value: Value) -> String {
        let mut body = String::new();
        write_line(&mut body, point, "2026-03-02T09:15:00.000001Z".parse().unwrap(), &value);
        body.strip_suffix(" 1772442900000001000\n").unwrap().to_owned()
    }

    #[test]
    fn a_number_is_always_a_float() {
        assert_eq!(line("main:a/co2", Value::Number(640.0)), "roomtwin,point=main:a/co2 value=640.0");
        assert_eq!(line("p", Value::Number(1e300)), "roomtwin,point=p value=1e300");
        assert_eq!(line("p", Value::Bool(true)), "roomtwin,point=p state=true");
    }

    #[test]
    fn text_cannot_end_a_tag_a_field_or_a_line() {
        let expected = r#"roomtwin,point=Büro\ 1\,a\=b%0A%5C text="say \"x\" m v=1\\""#;
        assert_eq!(line("Büro 1,a=b\n\\", Value::Text("say \"x\"\nm v=1\\".into())), expected);
    }
}
