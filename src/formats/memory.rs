//! How much memory this process may still take, as Linux tells it. Elsewhere nothing is known, and nothing is refused.

use std::fs::read_to_string;
use std::io;

use crate::model::Error;

/// The first number after a label.
fn figure(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The least that the machine, a container and `ulimit -v` leave, in bytes.
fn left(read: impl Fn(&str) -> Option<String>) -> Option<u64> {
    let of = |file: &str, label: &str| figure(&read(file)?, label);
    let kilobytes = |file, label| of(file, label).map(|count| count << 10);
    let in_machine = kilobytes("/proc/meminfo", "MemAvailable:")
        .map(|free| free + kilobytes("/proc/meminfo", "SwapFree:").unwrap_or(0));
    let in_container =
        of("/sys/fs/cgroup/memory.max", "").or_else(|| of("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""));
    let less = |limit: Option<u64>, used| Some(limit?.saturating_sub(kilobytes("/proc/self/status", used)?));
    let addressable = of("/proc/self/limits", "Max address space");
    [in_machine, less(in_container, "RssAnon:"), less(addressable, "VmSize:")].into_iter().flatten().min()
}

/// Refuses beforehand what would run out of memory.
pub(crate) fn check_memory(bytes: u64, action: impl FnOnce() -> String) -> Result<(), Error> {
    /// Less is not worth reading five files for.
    const TRIFLE: u64 = 32 << 20;
    let free = (bytes > TRIFLE).then(|| left(|file| read_to_string(file).ok())).flatten();
    free.filter(|&free| free < bytes).map_or(Ok(()), |free| {
        let words = format!(
            "it needs about {} MB of memory, and {} MB are free. Split it into regions, or give it more memory.",
            bytes >> 20,
            free >> 20
        );
        Err(Error::system(action())(io::Error::new(io::ErrorKind::OutOfMemory, words)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_counts() {
        let left_with = |container: &str, addressable: &str| {
            left(|file| match file {
                "/proc/meminfo" => Some("MemFree: 1 kB\nMemAvailable:  90 kB\nSwapFree: 10 kB\n".to_owned()),
                "/proc/self/status" => Some("VmSize:\t 4 kB\nRssAnon:\t 1 kB\n".to_owned()),
                "/proc/self/limits" => {
                    Some(format!("Max address space   {addressable}   unlimited   bytes\n"))
                }
                "/sys/fs/cgroup/memory.max" => Some(format!("{container}\n")),
                _ => None,
            })
        };
        assert_eq!(left_with("max", "unlimited"), Some(100 << 10));
        assert_eq!(left_with("10240", "unlimited"), Some(9 << 10));
        assert_eq!(left_with("10240", "10240"), Some(6 << 10));
        assert_eq!(left(|_| None), None);
    }
}
