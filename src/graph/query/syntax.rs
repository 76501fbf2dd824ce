//! Turns the parser's errors, which list every character that it would have accepted, into short ones.

use spargebra::SparqlSyntaxError;

use super::QueryError;

const UPDATES: [&str; 10] = ["INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH"];
const FORMS: [&str; 4] = ["SELECT", "ASK", "CONSTRUCT", "DESCRIBE"];
const EXCERPT_LETTERS: usize = 40;

pub fn explain(query: &str, error: &SparqlSyntaxError) -> QueryError {
    let code = query.lines().filter(|line| !line.trim_start().starts_with('#'));
    let mut words = code.flat_map(|line| line.split([' ', '\t', '{'])).map(str::to_ascii_uppercase);
    let form = words.find(|word| UPDATES.contains(&word.as_str()) || FORMS.iter().any(|form| word.starts_with(form)));
    QueryError::Invalid(match form {
        Some(word) if UPDATES.contains(&word.as_str()) => {
            "SPARQL update is not supported: the graph is made from the model folder and MQTT".into()
        }
        None if query.trim().is_empty() => "the query is empty".into(),
        _ => located(query, &error.to_string()).unwrap_or_else(|| format!("syntax error: {error}")),
    })
}

/// The parser says `error at 3:14: expected one of "(", ['a'..='z'], Prefix not found`.
fn located(query: &str, message: &str) -> Option<String> {
    let (place, expected) = message.strip_prefix("error at ")?.split_once(": expected ")?;
    let (line, column) = place.split_once(':')?;
    let (line, column): (usize, usize) = (line.parse().ok()?, column.parse().ok()?);
    let letters = query.split('\n').nth(line.checked_sub(1)?)?.chars();
    let excerpt: String = letters.skip(column.saturating_sub(EXCERPT_LETTERS * 3 / 4)).take(EXCERPT_LETTERS).collect();
    let is_sentence = |item: &&str| item.starts_with(char::is_alphabetic) && item.contains(' ');
    let cause = expected.trim_start_matches("one of ").split(", ").find(is_sentence);
    let cause = cause.map(|cause| format!(": {cause}")).unwrap_or_default();
    Some(format!("syntax error at line {line}, column {column}, near `{}`{cause}", excerpt.trim()))
}
