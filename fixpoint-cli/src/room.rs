//! How much more memory this process can take. Only Linux tells.

use std::fs;
use std::path::Path;

/// The bytes that are left under the tightest of `ulimit -v`, `ulimit -d`, the control groups and the machine.
pub fn room() -> Option<u64> {
    let [status, limits, machine, groups] = ["self/status", "self/limits", "meminfo", "self/cgroup"]
        .map(|file| read(&Path::new("/proc").join(file)));
    let used = |key| number_after(&status, key).unwrap_or(0) << 10;
    let under = |limit, key| Some(number_after(&limits, limit)?.saturating_sub(used(key)));
    let free = number_after(&machine, "MemAvailable:")
        .map(|free| (free + number_after(&machine, "SwapFree:").unwrap_or(0)) << 10);
    let groups = groups.lines().filter_map(|line| match line.splitn(3, ':').collect::<Vec<_>>()[..] {
        [_, "", path] => Some(("/sys/fs/cgroup", "memory.max", path)),
        [_, "memory", path] => Some(("/sys/fs/cgroup/memory", "memory.limit_in_bytes", path)),
        _ => None,
    });
    let caps = groups.flat_map(|(root, file, path)| {
        let folders = Path::new(path.trim_start_matches('/')).ancestors();
        folders.filter_map(move |folder| {
            read(&Path::new(root).join(folder).join(file)).trim().parse::<u64>().ok()
        })
    });
    let own = [under("Max address space", "VmSize:"), under("Max data size", "VmData:"), free];
    own.into_iter().flatten().chain(caps.map(|cap| cap.saturating_sub(used("VmRSS:")))).min()
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

fn number_after(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}
