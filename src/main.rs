use std::alloc::{GlobalAlloc, Layout, System};

/// Ends with a message where Rust would abort, if memory runs out in spite of what was reckoned beforehand.
struct Watchful;

fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { milkrun::run_out_of_memory() } else { block }
}

// SAFETY: each call goes to the system's allocator unchanged, and a refusal ends the process without unwinding.
unsafe impl GlobalAlloc for Watchful {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Watchful = Watchful;

fn main() -> std::process::ExitCode {
    milkrun::run_command_line()
}
