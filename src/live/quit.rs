//! Quitting takes under two seconds, whatever a driver or a window is stuck in. Only saving is waited for.

use std::sync::Once;
use std::time::Duration;

use parking_lot::Mutex;

use crate::platform::process;

const LIMIT: Duration = Duration::from_millis(1500);
const SAVING_LIMIT: Duration = Duration::from_secs(10);

static SAVING: Mutex<()> = Mutex::new(());

/// Ends the process soon, if it has not ended in good order by then.
pub fn begin() {
    static ONCE: Once = Once::new();
    let end = || {
        std::thread::sleep(LIMIT);
        let _saved = SAVING.try_lock_for(SAVING_LIMIT);
        process::end_now(0)
    };
    ONCE.call_once(|| _ = std::thread::Builder::new().name("quit".into()).spawn(end));
}

/// [`begin`], and `save` is not cut short.
pub fn after_saving(save: impl FnOnce()) {
    let _saving = SAVING.lock();
    begin();
    save();
}
