//! Keeps a panic from ending more than the work that it happened in.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// What a panic said.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Panic(String);

/// Whatever `work` changes may be left half done by a panic, so the caller must not use it afterwards.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Panic> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        if let Some(text) = payload.downcast_ref::<String>() {
            Panic(text.clone())
        } else {
            Panic(payload.downcast_ref::<&str>().unwrap_or(&"no message").to_string())
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_message_of_a_panic_is_kept() {
        let room = std::hint::black_box(7);
        assert_eq!(catch(|| room), Ok(7));
        assert_eq!(catch(|| panic!("fixed text")).unwrap_err().to_string(), "fixed text");
        assert_eq!(catch(|| panic!("room {room}")).unwrap_err().to_string(), "room 7");
    }
}
