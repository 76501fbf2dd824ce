//! The few of Home Assistant's value templates that only pick a value.

use super::flat::escape;

/// Filters that change no value's meaning. Rounding is left to whoever shows it.
const HARMLESS_FILTERS: [&str; 5] = ["float", "int", "round", "is_defined", "default"];

/// The key of the sample that a template picks. Nothing if it computes anything.
pub fn key_of(template: &str) -> Option<String> {
    let mut parts = template.trim().strip_prefix("{{")?.strip_suffix("}}")?.split('|').map(str::trim);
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

/// Splits off `.a`, `["a"]`, `['a']` or `[0]`.
fn split_accessor(text: &str) -> Option<(&str, &str)> {
    if let Some(rest) = text.strip_prefix('.') {
        let end = rest.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(rest.len());
        return Some(rest.split_at(end)).filter(|_| end > 0);
    }
    let (inside, after) = text.strip_prefix('[')?.split_once(']')?;
    let quoted = |quote| inside.strip_prefix(quote)?.strip_suffix(quote).filter(|name: &&str| !name.contains(quote));
    let index = inside.parse::<usize>().is_ok().then_some(inside);
    Some((quoted('"').or(quoted('\'')).or(index)?, after))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn picks_a_key() {
        for (template, key) in [
            ("{{ value }}", ""),
            ("{{value_json.a.b}}", "a/b"),
            (r#"{{ value_json["pm2.5"] }}"#, "pm2.5"),
            ("{{ value_json['a/b'][0].c | float(0) | round(1) }}", "a~1b/0/c"),
        ] {
            assert_eq!(key_of(template).as_deref(), Some(key), "{template}");
        }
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
        ] {
            assert_eq!(key_of(template), None, "{template}");
        }
    }
}
