//! Tells a model that is being overwritten in place, as by `rsync --inplace`, from one that is whole.
//!
//! Such a file is the start of the new version and the end of the old one, so it has its end mark all the time.

use std::time::Duration;

/// A copy that makes no progress for this long has ended.
pub const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// Any two models share their last lines, which hold less than this.
const SHARED_END_BYTES: usize = 256;

/// Whether `new` has the size and the end of `old`, though its lines lie elsewhere. A finished edit hardly ever does.
pub fn looks_mixed(old: &[u8], new: &[u8]) -> bool {
    let end = old.len().saturating_sub(SHARED_END_BYTES);
    if old.len() != new.len() || old[end..] != new[end..] {
        return false;
    }
    old.iter().zip(new).any(|(old, new)| (*old == b'\n') != (*new == b'\n'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mix_is_told_from_an_edit() {
        let model = |name: &str| (0..100).map(|number| format!("#{number}=IFCSPACE('{name}');\n")).collect::<String>();
        let (old, new) = (model("old"), model("newer"));
        assert!(looks_mixed(old.as_bytes(), (new[..500].to_owned() + &old[500..]).as_bytes()));
        assert!(!looks_mixed(old.as_bytes(), new.as_bytes()));
        assert!(!looks_mixed(old.as_bytes(), old.replacen("old", "new", 3).as_bytes()));
    }
}
