//! What the benchmarks share.

/// The largest resident size of any child process so far.
#[cfg(unix)]
pub fn peak_megabytes() -> f64 {
    // SAFETY: `rusage` is plain data, for which zeroes are valid, and `getrusage` only writes to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert_eq!(libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage), 0);
        usage
    };
    usage.ru_maxrss as f64 * if cfg!(target_os = "macos") { 1.0 } else { 1024.0 } / 1e6
}

#[cfg(not(unix))]
pub fn peak_megabytes() -> f64 {
    panic!("this benchmark measures memory on Unix only")
}
