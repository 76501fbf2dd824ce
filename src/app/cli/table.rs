//! SPARQL results as a table for people.

use roomtwin_graph::PREFIXES;
use serde_json::Value;

use super::output::printable;

/// Letters. One long value, such as a room's shape, must not make every row as long.
const WIDEST_COLUMN: usize = 200;

/// None for anything but the JSON results of SELECT and ASK.
pub fn render(json: &[u8]) -> Option<String> {
    let results: Value = serde_json::from_slice(json).ok()?;
    if let Some(answer) = results["boolean"].as_bool() {
        return Some(answer.to_string());
    }
    let names: Vec<_> = results["head"]["vars"].as_array()?.iter().filter_map(Value::as_str).collect();
    let mut rows: Vec<Vec<String>> = vec![names.iter().map(ToString::to_string).collect()];
    for binding in results["results"]["bindings"].as_array()? {
        rows.push(names.iter().map(|name| cell(&binding[*name])).collect());
    }
    let mut widths = vec![0; names.len()];
    for row in &rows {
        for (width, text) in widths.iter_mut().zip(row) {
            *width = text.chars().count().clamp(*width, WIDEST_COLUMN);
        }
    }
    rows.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());

    let mut table = String::new();
    for row in &rows {
        let mut line = String::new();
        for (text, &width) in row.iter().zip(&widths) {
            line += &format!("{text:width$}  ");
        }
        table += line.trim_end();
        table.push('\n');
    }
    Some(table)
}

fn cell(term: &Value) -> String {
    let value = term["value"].as_str().unwrap_or_default();

    match term["type"].as_str() {
        Some("uri") => with_prefix(value),
        Some("bnode") => format!("_:{value}"),
        _ => printable(value),
    }
}

fn with_prefix(iri: &str) -> String {
    for (prefix, namespace) in PREFIXES.iter() {
        if let Some(name) = iri.strip_prefix(namespace) {
            return format!("{prefix}:{name}");
        }
    }
    iri.to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_and_control_characters_are_blanked() {
        let json = r#"{"head": {"vars": ["class", "n"]}, "results": {"bindings": [
            {"class": {"type": "uri", "value": "https://w3id.org/bot#Space"}, "n": {"type": "literal", "value": "Bü\u001bro"}},
            {"n": {"type": "literal", "value": "2"}}]}}"#;
        assert_eq!(
            render(json.as_bytes()).unwrap(),
            "class      n\n---------  -----\nbot:Space  Bü ro\n           2\n"
        );
    }
}
