//! What the operating system says of this process's memory. Only Linux says all of it.

use std::sync::OnceLock;

/// Address space that is left free for allocations that nothing plans, since one that fails aborts.
pub const SPARE_ADDRESS_SPACE: u64 = 24 << 20;

fn number_after(path: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The memory of the machine or its container.
pub fn physical_memory() -> Option<u64> {
    let total = number_after("/proc/meminfo", "MemTotal:").map(|kilobytes| kilobytes << 10);
    let groups = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    groups.into_iter().filter_map(|path| number_after(path, "")).chain(total).min()
}

/// The limits of `ulimit -v` and `ulimit -d`, towards which memory counts as soon as it is reserved.
fn reservation_limits() -> [Option<u64>; 2] {
    static LIMITS: OnceLock<[Option<u64>; 2]> = OnceLock::new();
    let labels = ["Max address space", "Max data size"];
    *LIMITS.get_or_init(|| labels.map(|label| number_after("/proc/self/limits", label)))
}

pub fn address_space() -> Option<u64> {
    reservation_limits().into_iter().flatten().min()
}

/// The bytes that the process holds; 0 where the system does not say.
pub fn held() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// The address space that can still be reserved with [`SPARE_ADDRESS_SPACE`] left over.
pub fn room() -> u64 {
    let left = |(limit, label): (Option<u64>, &str)| {
        let limit = limit?;
        let used = number_after("/proc/self/status", label)? << 10;
        Some(limit.saturating_sub(used + SPARE_ADDRESS_SPACE))
    };
    reservation_limits()
        .into_iter()
        .zip(["VmSize:", "VmData:"])
        .filter_map(left)
        .min()
        .unwrap_or(u64::MAX)
}
