//! The cap that the system puts on this process's memory: `ulimit -v` or `-d`, or a container's.
//!
//! Past the cap a process is ended without a word of advice, so the limits are set to come first.

use std::fs::read_to_string;
use std::sync::OnceLock;

use prefixprob_text::Limits;

/// Where a container sees its own cap, under the two versions of control groups.
const CONTAINER_CAPS: [&str; 2] = [
    "/sys/fs/cgroup/memory.max",
    "/sys/fs/cgroup/memory/memory.limit_in_bytes",
];

/// The memory for one job under a cap that leaves less than the usual limit: half of that cap,
/// since a buffer that grows may double.
pub fn tight_limit() -> Option<u64> {
    static LIMIT: OnceLock<Option<u64>> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        let of_process = read_to_string("/proc/self/limits").unwrap_or_default();
        let of_container = CONTAINER_CAPS
            .iter()
            .filter_map(|path| read_to_string(path).ok()?.trim().parse().ok());
        let cap = soft_caps(&of_process).chain(of_container).min()?;
        Some(cap / 2).filter(|&half| half < Limits::default().max_memory)
    })
}

fn soft_caps(table: &str) -> impl Iterator<Item = u64> {
    table.lines().filter_map(|line| {
        let mut names = ["Max address space", "Max data size"].into_iter();
        let caps = names.find_map(|name| line.strip_prefix(name))?;
        caps.split_whitespace().next()?.parse().ok()
    })
}
