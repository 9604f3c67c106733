//! Makes a witness in a process of its own, which sends a better draft after each stage.
//!
//! If the solver hangs or the process crashes, the latest draft stands, and so does the verdict.

use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::process::{Line, Worker};

/// The stages keep to limits of their own. This is for one that fails to.
const MOST_CPU_TIME: Duration = Duration::from_secs(10);
const TICK: Duration = Duration::from_millis(20);

/// The last draft that the work offers in time. The first may take until the deadline. Later ones get
/// only half of the time, since a competition counts no verdict that comes after its limit.
pub fn latest<T: Serialize + DeserializeOwned>(
    deadline: Instant,
    work: impl FnOnce(&dyn Fn(T)),
) -> Option<T> {
    let now = Instant::now();
    let halfway = now + deadline.saturating_duration_since(now) / 2;
    let work = |line: &Line| {
        work(&|draft| line.send(&Some(draft)));
        line.send(&None::<T>);
    };
    let (worker, mut latest, mut end) = (Worker::spawn(work).ok()?, None, deadline);
    while Instant::now() < end && worker.process().cpu_time() < MOST_CPU_TIME {
        match Worker::first_ready(&[&worker], TICK).map(|_| worker.receive()) {
            None => {}
            Some(Ok(Some(draft))) => (latest, end) = (Some(draft), halfway),
            Some(Ok(None)) => return latest,
            Some(Err(crash)) => {
                tracing::info!("the work on the witness has crashed: {crash}");
                return latest;
            }
        }
    }
    tracing::info!("the work on the witness is out of time");
    latest
}

#[cfg(test)]
mod tests {
    use super::*;

    fn far_off() -> Instant {
        Instant::now() + Duration::from_secs(600)
    }

    #[test]
    fn the_last_draft_stands_even_after_a_crash() {
        assert_eq!(latest(far_off(), |offer| (1..=3).for_each(offer)), Some(3));
        let crashes = |offer: &dyn Fn(u8)| {
            offer(1);
            std::process::abort();
        };
        assert_eq!(latest(far_off(), crashes), Some(1));
    }

    #[test]
    fn work_that_hangs_is_ended() {
        let hangs = |_: &dyn Fn(u8)| std::thread::sleep(Duration::MAX);
        assert_eq!(latest(Instant::now() + TICK, hangs), None);
    }
}
