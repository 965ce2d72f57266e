//! Another Rust static library, which brings its own copy of the runtime and uses it.

/// Counts the digits of `number`, by way of the allocator, a thread and a caught panic.
#[unsafe(no_mangle)]
pub extern "C" fn neighbour_digits(number: i64) -> usize {
    let thread =
        std::thread::spawn(move || std::panic::resume_unwind(Box::new(number.to_string())));
    let caught: Result<(), _> = thread.join();
    caught.err().and_then(|payload| payload.downcast::<String>().ok()).map_or(0, |text| text.len())
}
