//! This process as a whole: ending it, and its environment.

/// Without the clean-up that libraries have registered, which can hang or crash while one of their
/// threads is at work.
pub fn end_now(status: i32) -> ! {
    #[allow(unsafe_code, reason = "the standard library has no such exit")]
    // SAFETY: the C library of all three systems has it, with this signature.
    unsafe extern "C" {
        safe fn _exit(status: std::ffi::c_int) -> !;
    }
    _exit(status)
}

/// Mesa asks Wayland which GPU to prefer, and outside a desktop that prints an error.
pub fn quieten_mesa() {
    let is_unset = |name: &&str| std::env::var_os(name).is_none();
    let hints = ["XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"];
    if cfg!(target_os = "linux") && hints.iter().all(is_unset) {
        set_variable_if_alone("NODEVICE_SELECT", "1");
    }
}

/// Does nothing unless this is known to be the only thread: another could be reading the environment.
fn set_variable_if_alone(name: &str, value: &str) {
    if std::fs::read_dir("/proc/self/task").is_ok_and(|threads| threads.count() == 1) {
        #[allow(unsafe_code, reason = "Mesa is told only through the environment")]
        // SAFETY: there is no other thread, and only this one could start one.
        unsafe {
            std::env::set_var(name, value);
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_environment_is_left_alone_beside_another_thread() {
        let set = std::thread::spawn(|| super::set_variable_if_alone("LUMADECK_NEVER_SET", "1"));
        set.join().unwrap();
        assert!(std::env::var_os("LUMADECK_NEVER_SET").is_none());
    }
}
