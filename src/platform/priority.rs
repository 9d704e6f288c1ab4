//! Asks the system to run a thread as soon as it has work.

/// For a thread that wakes often and works for microseconds. Linux, from 6.12, lets one that asks for
/// a short time slice cut in on those that are drawing. It needs no privilege, and gives no more time.
pub fn answer_promptly() {
    #[cfg(target_os = "linux")]
    #[allow(unsafe_code, reason = "the standard library has no way to ask")]
    // SAFETY: both calls are given a whole `sched_attr` and its size, for this thread.
    unsafe {
        const SLICE_NANOSECONDS: u64 = 100_000;
        let mut own: libc::sched_attr = std::mem::zeroed();
        let size = size_of_val(&own);
        if libc::syscall(libc::SYS_sched_getattr, 0, &raw mut own, size, 0) == 0 {
            own.sched_runtime = SLICE_NANOSECONDS;
            libc::syscall(libc::SYS_sched_setattr, 0, &raw const own, 0);
        }
    }
}
