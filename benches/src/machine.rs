//! What the figures were measured on.

use std::fs;

/// The time that the processors have worked, and the time for which a host has kept them waiting.
#[derive(Clone, Copy)]
pub(crate) struct Ticks {
    worked: f64,
    stolen: f64,
}

impl Ticks {
    /// Zeros on systems other than Linux.
    pub(crate) fn now() -> Self {
        let stat = fs::read_to_string("/proc/stat").unwrap_or_default();
        let field = |index| {
            stat.split_whitespace().nth(index).and_then(|ticks| ticks.parse().ok()).unwrap_or(0.0)
        };
        let [user, nice, system, stolen] = [1, 2, 3, 8].map(field);
        Self { worked: user + nice + system, stolen }
    }

    /// A clause about the stolen share, if there is one.
    pub(crate) fn steal_since(self) -> String {
        let now = Self::now();
        let (worked, stolen) = (now.worked - self.worked, now.stolen - self.stolen);
        if stolen == 0.0 {
            return String::new();
        }
        format!("; the host took {:.0}% of the processor time", 100.0 * stolen / (worked + stolen))
    }
}

pub(crate) fn describe() -> String {
    let field = |file: &str, name: &str| {
        let text = fs::read_to_string(file).unwrap_or_default();
        let line =
            text.lines().find(|line| line.starts_with(name)).and_then(|line| line.split_once(':'));
        line.map_or("unknown".to_owned(), |(_, value)| value.trim().to_owned())
    };
    let cpu = |name| field("/proc/cpuinfo", name);
    let memory =
        field("/proc/meminfo", "MemTotal").trim_end_matches(" kB").parse::<f64>().unwrap_or(0.0);
    format!(
        "{} (family {}, model {}) with {}, {} cores and {:.0} GiB",
        cpu("model name"),
        cpu("cpu family"),
        cpu("model\t"),
        lcs_runtime::Isa::best(),
        std::thread::available_parallelism().map_or(1, usize::from),
        memory / f64::from(1 << 20),
    )
}
