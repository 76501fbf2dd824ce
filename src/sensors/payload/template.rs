//! The few of Home Assistant's value templates that only pick a value, or choose between two words.

use super::Raw;
use super::flat::{escape, unescape};
use super::json::Json;

/// Filters that change no value's meaning. Rounding is left to whoever shows it.
const HARMLESS_FILTERS: [&str; 7] = ["float", "int", "round", "is_defined", "default", "lower", "trim"];
/// What may follow a value in a condition that only asks whether it is there.
const GUARDS: [&str; 6] = ["is defined", "is not none", "is not None", "!= None", "!= none", "is number"];

/// `{{ then if condition else otherwise }}`, or the same with `{% if %}`. Each part is an expression.
struct Choice {
    then: String,
    condition: String,
    otherwise: String,
}

/// The key of the sample that a template picks. Nothing if it computes anything.
///
/// What a guard gives in place of a missing value is not a measurement, and is dropped.
pub fn key_of(template: &str) -> Option<String> {
    let choice = choice(template)?;
    let are_guards = terms(&choice.condition).all(|term| guarded_key(term).is_some());
    let has_other_value = choice.otherwise.contains("value");
    if are_guards && !has_other_value { picked_key(&choice.then) } else { None }
}

/// The word that a template gives for a message. Nothing if the template is not understood, or the value is missing.
pub fn render(template: &str, payload: &str) -> Option<String> {
    let Choice { then, condition, otherwise } = choice(template)?;
    let json = Json::parse(payload).unwrap_or(Json::Text(payload.into()));
    let mut holds = true;
    for term in terms(&condition) {
        holds &= is_true(term, &json)?;
    }
    let chosen = if holds { then } else { otherwise };
    if let Some(word) = literal(&chosen) {
        return Some(word);
    }
    let value = value_at(&json, &picked_key(&chosen)?)?;
    Some(value.as_raw()?.to_string())
}

pub fn can_render(template: &str) -> bool {
    let Some(Choice { then, condition, otherwise }) = choice(template) else { return false };
    for branch in [then, otherwise] {
        if !branch.is_empty() && literal(&branch).is_none() && picked_key(&branch).is_none() {
            return false;
        }
    }
    terms(&condition).all(|term| is_true(term, &Json::Null).is_some())
}

fn choice(template: &str) -> Option<Choice> {
    let template = template.replace("{%-", "{%").replace("-%}", "%}").replace("{%if", "{% if").replace('\n', " ");
    let template = template.replace("{%else%}", "{% else %}").replace("{%endif%}", "{% endif %}");
    if let Some(rest) = template.trim().strip_prefix("{% if ") {
        let (condition, rest) = rest.strip_suffix("{% endif %}")?.split_once("%}")?;
        let (then, otherwise) = rest.split_once("{% else %}").unwrap_or((rest, ""));
        return Some(Choice { then: branch(then)?, condition: condition.to_owned(), otherwise: branch(otherwise)? });
    }
    let whole = expression(&template)?;
    let (then, rest) = whole.split_once(" if ").unwrap_or((whole, ""));
    let (condition, otherwise) = rest.split_once(" else ").unwrap_or((rest, ""));
    Some(Choice { then: then.to_owned(), condition: condition.to_owned(), otherwise: otherwise.to_owned() })
}

/// What stands between `{{` and `}}`.
fn expression(text: &str) -> Option<&str> {
    Some(text.trim().strip_prefix("{{")?.strip_suffix("}}")?.trim())
}

/// A branch of `{% if %}` as an expression. Plain text becomes a literal.
fn branch(text: &str) -> Option<String> {
    if text.contains('{') { expression(text).map(str::to_owned) } else { Some(format!("'{}'", text.trim())) }
}

/// The parts of a condition between `and`, without the brackets that group them.
fn terms(condition: &str) -> impl Iterator<Item = &str> {
    let mut terms = Vec::new();
    for term in condition.split(" and ") {
        let term = term.trim().trim_start_matches('(').trim();
        if term.contains('(') {
            terms.push(term);
        } else if !term.is_empty() {
            terms.push(term.trim_end_matches(')'));
        }
    }
    terms.into_iter()
}

/// The key whose presence a term asks for.
fn guarded_key(term: &str) -> Option<String> {
    if let Some((name, parent)) = term.split_once(" in ") {
        let (name, parent) = (literal(name)?, picked_key(parent)?);
        return Some(format!("{parent}/{}", escape(name.into())));
    }
    GUARDS.iter().find_map(|guard| picked_key(term.strip_suffix(guard)?))
}

fn is_true(term: &str, json: &Json) -> Option<bool> {
    let is_negated = term.starts_with("not ");
    let term = term.strip_prefix("not ").unwrap_or(term);
    let value = |key: &str| match value_at(json, key) {
        Some(Json::Null) => None,
        value => value,
    };
    let holds = if let Some(key) = guarded_key(term) {
        value(&key).is_some()
    } else if let Some((left, right)) = term.split_once("==").or(term.split_once("!=")) {
        let (sent, wanted) = (value(&picked_key(left)?).and_then(Json::as_raw), literal(right)?);
        sent.is_some_and(|sent| sent.to_string().eq_ignore_ascii_case(&wanted)) == term.contains("==")
    } else {
        let sent = value(&picked_key(term)?);
        sent.is_some_and(|sent| !matches!(sent.as_raw(), Some(Raw::Bool(false) | Raw::Number(0.0) | Raw::Text(""))))
    };
    Some(holds != is_negated)
}

fn literal(text: &str) -> Option<String> {
    let text = text.trim();
    let is_bare = text.parse::<f64>().is_ok() || text.to_lowercase().parse::<bool>().is_ok();
    let word = if is_bare { text } else { unquoted(text)? };
    Some(word.to_owned())
}

/// What stands between two quotes of one kind.
fn unquoted(text: &str) -> Option<&str> {
    let quote = text.chars().next()?;
    let inner = text.strip_prefix(['"', '\''])?.strip_suffix(quote)?;
    if inner.contains(quote) { None } else { Some(inner) }
}

fn value_at<'a>(json: &'a Json<'a>, key: &str) -> Option<&'a Json<'a>> {
    let mut found = json;
    for level in key.split('/') {
        if level.is_empty() {
            continue;
        }
        found = match found {
            Json::Array(items) => items.get(level.parse::<usize>().ok()?)?,
            _ => found.get(&unescape(level))?,
        };
    }
    Some(found)
}

fn picked_key(expression: &str) -> Option<String> {
    let mut parts = expression.split('|').map(str::trim);
    let source = parts.next()?;
    if !parts.all(is_harmless) {
        return None;
    }
    if source == "value" {
        return Some(String::new());
    }
    let mut rest = source.strip_prefix("value_json")?;
    let mut levels = Vec::new();
    while !rest.is_empty() {
        let (level, after) = split_accessor(rest)?;
        levels.push(escape(level.into()));
        rest = after;
    }
    Some(levels.join("/"))
}

fn is_harmless(filter: &str) -> bool {
    let (name, arguments) = filter.split_once('(').unwrap_or((filter, ")"));
    HARMLESS_FILTERS.contains(&name.trim()) && arguments.find(')') == Some(arguments.len().wrapping_sub(1))
}

/// Splits off `.a`, `["a"]`, `['a']`, `[0]` or `.get('a')`.
fn split_accessor(text: &str) -> Option<(&str, &str)> {
    if let Some(rest) = text.strip_prefix(".get(")
        && let Some((arguments, after)) = rest.split_once(')')
    {
        let name = arguments.split(',').next()?.trim();
        return Some((name.strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])?, after));
    }
    if let Some(rest) = text.strip_prefix('.') {
        let end = rest.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(rest.len());
        return if end > 0 { Some(rest.split_at(end)) } else { None };
    }
    let (inside, after) = text.strip_prefix('[')?.split_once(']')?;
    let is_index = inside.parse::<usize>().is_ok();
    Some((if is_index { inside } else { unquoted(inside)? }, after))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn picks_a_key() {
        for (template, key) in [
            ("{{ value }}", ""),
            ("{{value_json.a.b}}", "a/b"),
            ("{{ value_json.get('a', {}).get('b') }}", "a/b"),
            ("{{value_json['a']['b'] if value_json.a is defined and value_json['a']['b'] is defined else 0}}", "a/b"),
            ("{% if 'a' in value_json %} {{ value_json.a }} {% else %} {{ states('sensor.x') }} {% endif %}", "a"),
            (r#"{{ value_json["pm2.5"] }}"#, "pm2.5"),
            ("{{ value_json['a/b'][0].c | float(0) | round(1) }}", "a~1b/0/c"),
        ] {
            assert_eq!(key_of(template).as_deref(), Some(key), "{template}");
        }
    }

    #[test]
    fn chooses_between_two_words() {
        for (template, payload, word) in [
            ("{{'true' if value_json.value else 'false'}}", r#"{"value": false}"#, "false"),
            ("{{ value_json.link.state }}", r#"{"link": {"state": "gone"}}"#, "gone"),
            ("{{ 'online' if value == 'ready' else 'offline' }}", "ready", "online"),
            ("{% if value_json.n != 0 %}up{% else %}down{% endif %}", r#"{"n": 0}"#, "down"),
        ] {
            assert_eq!((can_render(template), render(template, payload).as_deref()), (true, Some(word)), "{template}");
        }
        assert!(!can_render("{{ 'a' if value_json.n > 3 else 'b' }}"));
    }

    #[test]
    fn refuses_whatever_computes() {
        for template in [
            "{{ value_json.t / 10 }}",
            "{{ value | float * 2 }}",
            "{{ value | float(0) * (2) }}",
            "{{ value | multiply(10) }}",
            "{{ value_json.a }}{{ value_json.b }}",
            "{% if value %}ON{% endif %}",
            "{{ value_json.t if value_json.channel == 2 else 0 }}",
            "{{ value_json.c if value_json.c is defined else value_json.f }}",
        ] {
            assert_eq!(key_of(template), None, "{template}");
        }
    }
}
