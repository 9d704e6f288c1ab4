//! Asks the system to run a thread sooner or later than the others.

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

/// For a thread that works for long, so that those which draw come first. Threads that it starts
/// inherit this. It matters where the processor draws the picture, which is only tried on Linux.
pub fn give_way() {
    #[cfg(target_os = "linux")]
    #[allow(unsafe_code, reason = "the standard library has no way to ask")]
    // SAFETY: it takes only a number, and on Linux it acts on this thread alone.
    unsafe {
        const NICENESS: i32 = 6;
        libc::nice(NICENESS);
    }
}
