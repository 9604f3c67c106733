//! Holds calls of Z3 to a budget: by Z3's resource limit, and by a thread that watches CPU time.

use std::cell::RefCell;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use nix::libc;
use nix::time::ClockId;
use z3::{Context, StatisticsValue, Tactic};

use super::{Budget, Effort};

/// Z3's resource units in a nominal millisecond: the medians over the queries of a sample of tasks.
#[derive(Clone, Copy)]
pub enum Rate {
    Linear = 2500,
    /// Also that of Spacer.
    Nonlinear = 1000,
}

/// What making and reading a query costs on our side.
const OVERHEAD: Effort = Effort(Duration::from_micros(200));
/// How often the thread looks at the clock.
const TICK: Duration = Duration::from_millis(25);

/// The CPU clock of one thread.
#[derive(Clone, Copy)]
pub struct Clock(ClockId);

impl Clock {
    pub fn of_this_thread() -> Clock {
        let mut id = 0;
        // SAFETY: the thread is the caller, and the call only writes to the number.
        unsafe { libc::pthread_getcpuclockid(libc::pthread_self(), &mut id) };
        Clock(ClockId::from_raw(id))
    }

    pub fn now(self) -> Duration {
        self.0.now().map_or(Duration::ZERO, Into::into)
    }
}

struct Watchdog {
    /// A forked process inherits this value, but not the thread.
    process: u32,
    /// While Z3 is at work, the CPU time at which to interrupt it.
    alarm: Arc<Mutex<Option<Duration>>>,
    /// Has no job but to tell the count that all solvers of the thread share.
    counter: z3::Solver,
}

thread_local! {
    static WATCHDOG: RefCell<Option<Watchdog>> = const { RefCell::new(None) };
}

/// Makes a call of Z3 within the budget, and spends the work that it does.
pub fn metered<T>(budget: Budget, rate: Rate, call: impl FnOnce() -> T) -> T {
    let units = budget.left().map_or(0, |left| left.0.as_micros() * rate as u128 / 1000);
    let wall = budget.deadline.map(|end| end.saturating_duration_since(Instant::now()).as_millis());
    let wall = wall.and_then(|ms| u32::try_from(ms.max(1)).ok()).unwrap_or(u32::MAX);
    // Spacer takes a resource limit from the context alone. Zero means none.
    let mut context = Context::thread_local();
    context.update_param_value("rlimit", &u32::try_from(units.max(1)).unwrap_or(0).to_string());
    context.update_param_value("timeout", &wall.to_string());
    WATCHDOG.with_borrow_mut(|watchdog| {
        watchdog.take_if(|inherited| inherited.process != std::process::id());
        let watchdog = watchdog.get_or_insert_with(Watchdog::start);
        let before = watchdog.count();
        watchdog.set(Some(budget.backstop));
        let result = call();
        if watchdog.set(None).is_none() {
            // An interruption that came late would stay in force until the next check.
            watchdog.counter.check();
            tracing::debug!("a query was stopped by its CPU time");
        }
        let units = watchdog.count().wrapping_sub(before);
        (Effort::nominal_ms(units.into()) / rate as u32 + OVERHEAD).spend();
        result
    })
}

impl Watchdog {
    fn start() -> Watchdog {
        let alarm = Arc::new(Mutex::new(None));
        let (watched, clock) = (Arc::downgrade(&alarm), Clock::of_this_thread());
        let z3 = Box::leak(Box::new(Context::thread_local())).handle();
        // Without the thread, which only a lack of memory denies us, the resource limit still holds.
        let _ = std::thread::Builder::new().spawn(move || {
            while let Some(alarm) = watched.upgrade() {
                if let Ok(mut alarm) = alarm.lock()
                    && alarm.take_if(|time| clock.now() >= *time).is_some()
                {
                    z3.interrupt();
                }
                std::thread::sleep(TICK);
            }
        });
        Watchdog { process: std::process::id(), alarm, counter: Tactic::new("skip").solver() }
    }

    /// Returns the alarm that was set before, unless it has gone off.
    fn set(&self, time: Option<Duration>) -> Option<Duration> {
        std::mem::replace(&mut *self.alarm.lock().ok()?, time)
    }

    fn count(&self) -> u32 {
        match self.counter.get_statistics().value("rlimit count") {
            Some(StatisticsValue::UInt(count)) => count,
            Some(StatisticsValue::Double(count)) => count as u64 as u32,
            None => 0,
        }
    }
}
