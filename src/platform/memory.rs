//! Has glibc give back what is freed. Left alone, it keeps the textures and the compilers' scratch
//! of a night's scenes in fragments of its heaps. Elsewhere these do nothing.

/// Pictures get pages of their own. Otherwise the size from which they do grows with each one freed.
pub fn keep_large_blocks_apart() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code, reason = "there is no safe way to ask")]
    // SAFETY: it takes no pointer, and holds the allocator's lock.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 512 << 10);
        // Setting one ends the tuning of both. A lower one would shrink and grow a heap every frame;
        // but each thread's heap keeps up to this much at its end, where `malloc_trim` does not reach.
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 << 20);
    }
}

/// It walks every heap, so it is not for the render thread.
pub fn return_freed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code, reason = "there is no safe way to ask")]
    // SAFETY: it takes no pointer, and may be called from any thread.
    unsafe {
        libc::malloc_trim(0);
    }
}
