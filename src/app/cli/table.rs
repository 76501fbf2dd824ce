//! SPARQL results as a table for people.

use roomtwin_graph::PREFIXES;
use serde_json::Value;

use super::output::printable;

/// None for anything but the JSON results of SELECT and ASK.
pub fn render(json: &[u8]) -> Option<String> {
    let results: Value = serde_json::from_slice(json).ok()?;
    if let Some(answer) = results["boolean"].as_bool() {
        return Some(answer.to_string());
    }
    let names: Vec<_> = results["head"]["vars"].as_array()?.iter().filter_map(Value::as_str).collect();
    let cells = |row: &Value| names.iter().map(|name| cell(&row[*name])).collect::<Vec<_>>();
    let mut rows: Vec<_> = results["results"]["bindings"].as_array()?.iter().map(cells).collect();
    rows.insert(0, names.iter().map(ToString::to_string).collect());
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(200);
    let widths: Vec<_> = (0..names.len()).map(width).collect();
    rows.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    let line = |row: &Vec<String>| {
        let padded: String = row.iter().zip(&widths).map(|(text, &width)| format!("{text:width$}  ")).collect();
        format!("{}\n", padded.trim_end())
    };
    Some(rows.iter().map(line).collect())
}

fn cell(term: &Value) -> String {
    let value = term["value"].as_str().unwrap_or_default();
    let shortened = || PREFIXES.iter().find_map(|(prefix, iri)| Some(format!("{prefix}:{}", value.strip_prefix(iri)?)));
    match term["type"].as_str() {
        Some("uri") => shortened().unwrap_or(value.to_owned()),
        Some("bnode") => format!("_:{value}"),
        _ => printable(value),
    }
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
