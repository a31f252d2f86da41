//! Many units side by side.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rayon::ThreadPoolBuilder;

use crate::options::Options;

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
    let queue = Queue {
        units,
        workers: options.threads.clamp(1, units.max(1)),
        options,
        whole_run,
        started: Instant::now(),
        next: AtomicUsize::new(0),
        done,
    };
    let mut results = Vec::new();
    std::thread::scope(|scope| {
        let handles: Vec<_> = (0..queue.workers)
            .map(|_| scope.spawn(|| queue.serve_in_own_pool(&work)))
            .collect();
        for handle in handles {
            results.extend(handle.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
    });
    results.sort_by_key(|finished| finished.unit);
    results
        .into_iter()
        .map(|finished| finished.result)
        .collect()
}

/// The units that are still to be done, from which each worker takes the next.
struct Queue<'a> {
    units: usize,
    workers: usize,
    options: &'a Options,
    whole_run: Option<Duration>,
    started: Instant,
    next: AtomicUsize,
    done: &'a AtomicUsize,
}

struct Finished<T> {
    unit: usize,
    result: T,
}

impl Queue<'_> {
    /// In one shared pool, a thread that waits would take up another unit, on this unit's time.
    fn serve_in_own_pool<T: Send>(
        &self,
        work: &(impl Fn(usize, &Options) -> T + Sync),
    ) -> Vec<Finished<T>> {
        let options = Options {
            threads: (self.options.threads / self.workers).max(1),
            ..self.options.clone()
        };
        match ThreadPoolBuilder::new()
            .num_threads(options.threads)
            .build()
        {
            Ok(pool) => pool.install(|| self.serve(options, work)),
            Err(_) => self.serve(options, work),
        }
    }

    fn serve<T>(
        &self,
        mut options: Options,
        work: &impl Fn(usize, &Options) -> T,
    ) -> Vec<Finished<T>> {
        let mut results = Vec::new();
        loop {
            let unit = self.next.fetch_add(1, Ordering::Relaxed);
            if unit >= self.units {
                return results;
            }
            if let Some(limit) = self.whole_run {
                let turns_left = (self.units - unit).div_ceil(self.workers);
                let time_left = limit.saturating_sub(self.started.elapsed());
                options.time_limit = time_left / u32::try_from(turns_left).unwrap_or(u32::MAX);
            }
            let result = work(unit, &options);
            results.push(Finished { unit, result });
            self.done.fetch_add(1, Ordering::Relaxed);
        }
    }
}
