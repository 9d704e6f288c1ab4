//! What differs by operating system: the desktop, the allocator and the scheduler.

pub mod desktop;
pub mod memory;
pub mod priority;
pub mod process;
