//! The CPU time and the memory that processes use. One that cannot be measured counts as nothing.

use std::time::Duration;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use nix::time::ClockId;
use nix::unistd::{Pid, SysconfVar, sysconf};

/// This process, or a child that has not been waited for.
#[derive(Clone, Copy)]
pub struct Process(pub(super) Pid);

/// The CPU time of this process, and of the children that it has waited for.
pub fn own_cpu_time() -> Duration {
    let usages = [UsageWho::RUSAGE_SELF, UsageWho::RUSAGE_CHILDREN].into_iter().flat_map(getrusage);
    let times = usages.map(|usage| (usage.user_time() + usage.system_time()).num_microseconds());
    Duration::from_micros(times.sum::<i64>().unsigned_abs())
}

impl Process {
    pub fn this() -> Process {
        Process(Pid::this())
    }

    /// Without that of its children.
    pub fn cpu_time(self) -> Duration {
        ClockId::pid_cpu_clock_id(self.0).and_then(ClockId::now).map_or(Duration::ZERO, Into::into)
    }

    /// The CPU time of the children that it has waited for, in whole clock ticks.
    pub(super) fn children_cpu_time(self) -> Duration {
        let status = self.read("stat");
        // `cutime` and `cstime` are the 14th and 15th fields after the name, which may have spaces.
        let fields = status.rsplit(')').next().unwrap_or_default().split_whitespace();
        let ticks: u64 = fields.skip(13).take(2).flat_map(str::parse::<u64>).sum();
        Duration::from_millis(ticks * 1000 / setting(SysconfVar::CLK_TCK))
    }

    /// Its resident set size: all its pages, shared or not. This is cheap to ask.
    pub fn resident_bytes(self) -> u64 {
        let pages = self.read("statm").split(' ').nth(1).and_then(|pages| pages.parse().ok());
        pages.unwrap_or(0) * setting(SysconfVar::PAGE_SIZE)
    }

    /// Its proportional set size, in which a page that n processes share counts as 1/n. The kernel
    /// visits every page to answer.
    pub fn proportional_bytes(self) -> u64 {
        let sizes = self.read("smaps_rollup");
        let size = sizes.lines().find_map(|line| line.strip_prefix("Pss:")?.strip_suffix("kB"));
        let kilobytes = size.and_then(|size| size.trim().parse::<u64>().ok());
        kilobytes.map_or_else(|| self.resident_bytes(), |kilobytes| kilobytes * 1024)
    }

    fn read(self, file: &str) -> String {
        std::fs::read_to_string(format!("/proc/{}/{file}", self.0)).unwrap_or_default()
    }
}

fn setting(name: SysconfVar) -> u64 {
    sysconf(name).ok().flatten().map_or(1, i64::unsigned_abs)
}

#[cfg(test)]
mod tests {
    use crate::process::{Line, Priority, Worker};

    #[test]
    fn pages_that_a_worker_shares_are_divided() {
        const BYTES: u64 = 64 << 20;
        let inherited = std::hint::black_box(vec![1u8; BYTES as usize]);
        let wait = |line: &Line| {
            line.send(&());
            line.receive::<()>();
        };
        let worker = Worker::spawn(Priority::Foreground, wait).unwrap();
        worker.receive::<()>().unwrap();
        let process = worker.process();
        assert!(process.resident_bytes() >= BYTES);
        assert!(process.proportional_bytes() < process.resident_bytes() - BYTES / 3);
        drop(inherited);
    }
}
