//! The `Accept` header.

use axum::http::{HeaderMap, header};

/// The media types that a client names, from the one that it likes best.
pub fn accepted(headers: &HeaderMap) -> Vec<&str> {
    let ranges =
        headers.get_all(header::ACCEPT).iter().filter_map(|value| value.to_str().ok()).flat_map(|it| it.split(','));
    let mut weighted: Vec<_> = ranges.map(|range| (essence(range), weight(range))).filter(|(_, q)| *q > 0.0).collect();
    weighted.sort_by(|a, b| b.1.total_cmp(&a.1));
    weighted.into_iter().map(|(media_type, _)| media_type).collect()
}

/// A media type without its parameters.
pub fn essence(media_type: &str) -> &str {
    media_type.split(';').next().unwrap_or_default().trim()
}

pub fn parameter<'a>(media_type: &'a str, name: &str) -> Option<&'a str> {
    let mut parameters = media_type.split(';').skip(1).filter_map(|parameter| parameter.split_once('='));
    parameters.find(|(key, _)| key.trim().eq_ignore_ascii_case(name)).map(|(_, value)| value.trim().trim_matches('"'))
}

fn weight(range: &str) -> f32 {
    parameter(range, "q").and_then(|q| q.parse().ok()).unwrap_or(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weight_comes_before_order() {
        let value = "text/csv;q=0.5, text/xml; charset=utf-8, text/turtle;Q=0, application/json".parse().unwrap();
        assert_eq!(
            accepted(&HeaderMap::from_iter([(header::ACCEPT, value)])),
            ["text/xml", "application/json", "text/csv"]
        );
    }
}
