//! Keeps a scene's own files from naming a share that the user has not allowed. Any format can name
//! a file, and each does so through [`super::Location::join`].

use std::cell::RefCell;
use std::path::Path;

use super::paths::is_on_network;

struct Guard {
    allowed: Vec<String>,
    refused: Option<String>,
}

thread_local! {
    static GUARD: RefCell<Option<Guard>> = const { RefCell::new(None) };
}

/// Runs `work`, and gives the first path on the network that it named outside `allowed`. It got
/// nothing from there.
pub fn only_these<T>(allowed: &[String], work: impl FnOnce() -> T) -> (T, Option<String>) {
    let outer = GUARD.replace(Some(Guard { allowed: allowed.to_vec(), refused: None }));
    let result = work();
    (result, GUARD.replace(outer).and_then(|guard| guard.refused))
}

pub(super) fn refuses(path: &Path) -> bool {
    GUARD.with_borrow_mut(|guard| {
        let text = path.to_string_lossy();
        let Some(guard) = guard.as_mut().filter(|_| is_on_network(&text)) else { return false };
        let is_refused = !guard.allowed.iter().any(|own| path.starts_with(own));
        if is_refused {
            guard.refused.get_or_insert(text.into_owned());
        }
        is_refused
    })
}
