//! The limits on memory and work, and sizes as people write them.

use fixpoint_core::Options;

use crate::interrupt;

const UNITS: [char; 6] = ['K', 'M', 'G', 'T', 'P', 'E'];

/// The option of the algorithms whose tables can be far larger than the graph.
#[derive(clap::Args)]
pub struct MemoryLimit {
    /// Refuse a graph whose table would be larger than this, such as 500M or 8G [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub memory_limit: Option<u64>,
}

/// The limits that the user has given.
#[derive(Clone, Copy)]
pub struct Limits {
    pub memory: Option<u64>,
    pub work: Option<u64>,
}

impl Limits {
    /// The engine's defaults, but for these limits and for giving way to Ctrl-C.
    pub fn options(self) -> Options {
        let options = Options::new().cancel_flag(interrupt::cancel_flag());
        let options = self.memory.into_iter().fold(options, Options::memory_limit);
        self.work.into_iter().fold(options, Options::work_limit)
    }
}

fn parse_size(text: &str) -> Result<u64, String> {
    let size = parse_size::Config::new().with_binary().parse_size(text);
    size.map_err(|error| format!("{error}; write a size such as 500M or 8G"))
}

/// A size rounded up to a tenth of its unit, such as `1.5G`. As a limit, it always admits `bytes`.
pub fn size(bytes: u64) -> String {
    let power = bytes.max(1).ilog(1024);
    let Some(unit) = power.checked_sub(1).map(|index| UNITS[index as usize]) else {
        return format!("{bytes}B");
    };
    let tenths = (10 * u128::from(bytes)).div_ceil(1024u128.pow(power));
    format!("{}{unit}", tenths as f64 / 10.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_printed_size_reads_back_as_no_less() {
        let sizes = [0, 1023, 1024, 1025, 500 << 20, (8 << 30) + 1, 3 << 59];
        assert_eq!(sizes.map(size), ["0B", "1023B", "1K", "1.1K", "500M", "8.1G", "1.5E"]);
        for bytes in sizes.into_iter().chain(1000..5000) {
            assert!((bytes..=bytes + bytes / 10).contains(&parse_size(&size(bytes)).unwrap()), "{bytes}");
        }
    }
}
