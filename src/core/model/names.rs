//! Names as people type them.

use std::borrow::Cow;

use icu_normalizer::ComposingNormalizerBorrowed;

/// With each accent and its letter as one character, where macOS may write two.
pub fn composed(text: &str) -> Cow<'_, str> {
    ComposingNormalizerBorrowed::new_nfc().normalize(text)
}

/// What is left of a name without its letter case, its padding, and wide or joined forms of its letters.
pub fn folded(name: &str) -> String {
    let plain = ComposingNormalizerBorrowed::new_nfkc().normalize(name);
    plain.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_name_fold_alike_and_zeros_stay() {
        assert_eq!(folded(" BU\u{308}RO\u{a0} ００７"), "büro 007");
    }
}
