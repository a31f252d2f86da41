//! Many units side by side.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crate::Options;

/// Does `work` for each of so many `units` on `options.threads` threads, and counts them as `done`.
///
/// `work` gets the options for its unit. With a limit on the `whole_run`, these hold its share of
/// the time that is left, so what one unit doesn't need goes to the later ones.
pub fn for_each_unit<T: Send>(
    units: usize,
    options: &Options,
    whole_run: Option<Duration>,
    done: &AtomicUsize,
    work: impl Fn(usize, &Options) -> T + Sync,
) -> Vec<T> {
    let (started, next) = (Instant::now(), AtomicUsize::new(0));
    let workers = options.threads.clamp(1, units.max(1));
    let threads = (options.threads / workers).max(1);
    let take_units = || {
        let mut results = Vec::new();
        let mut own = Options {
            threads,
            ..options.clone()
        };
        for unit in std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&unit| unit < units)
        {
            if let Some(limit) = whole_run {
                let turns_left =
                    u32::try_from((units - unit).div_ceil(workers)).unwrap_or(u32::MAX);
                own.time_limit = limit.saturating_sub(started.elapsed()) / turns_left;
            }
            results.push((unit, work(unit, &own)));
            done.fetch_add(1, Ordering::Relaxed);
        }
        results
    };
    // In one shared pool, a thread that waits would take up another unit, on this unit's time.
    let worker = || match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
        Ok(pool) => pool.install(take_units),
        Err(_) => take_units(),
    };
    let mut results: Vec<_> = std::thread::scope(|scope| {
        let handles: Vec<_> = (0..workers).map(|_| scope.spawn(worker)).collect();
        handles
            .into_iter()
            .flat_map(|handle| {
                handle
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
            .collect()
    });
    results.sort_by_key(|&(unit, _)| unit);
    results.into_iter().map(|(_, result)| result).collect()
}
