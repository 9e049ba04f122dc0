//! Starting the threads of one job on different processors.
//!
//! Linux may start a thread on its parent's processor, and leave both there for a tenth of a second
//! while another is idle. It does so most in virtual machines, and a whole archive can decode in
//! that time. So a new thread that finds itself beside another moves once. It is not pinned: the
//! system may move it on.

#[cfg(not(target_os = "linux"))]
pub(crate) use elsewhere::Spread;
#[cfg(target_os = "linux")]
pub(crate) use linux::Spread;

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;
    use std::sync::{LazyLock, Mutex, PoisonError};

    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

    /// A seccomp filter may answer a change of affinity by killing the process.
    static MAY_MOVE: LazyLock<bool> = LazyLock::new(|| {
        fs::read_to_string("/proc/self/status").is_ok_and(|text| text.contains("Seccomp:\t0"))
    });

    pub(crate) struct Spread {
        /// That of the thread which starts the others. It is the last to be given to one of them.
        first: usize,
        taken: Mutex<Vec<usize>>,
    }

    impl Spread {
        /// Is called by the thread that starts the others.
        pub(crate) fn new() -> Self {
            Self { first: sched_getcpu(), taken: Mutex::default() }
        }

        /// Is called by each new thread. It never changes a result, so failures are ignored.
        pub(crate) fn take_processor(&self) {
            let Ok(allowed) = sched_getaffinity(None) else { return };
            let mut taken = self.taken.lock().unwrap_or_else(PoisonError::into_inner);
            let free = self.free(&allowed, &taken);
            let is_free = |cpu| cpu < CpuSet::MAX_CPU && free.is_set(cpu);
            if !is_free(sched_getcpu()) && *MAY_MOVE && sched_setaffinity(None, &free).is_ok() {
                taken.push(sched_getcpu());
                let _ = sched_setaffinity(None, &allowed);
            } else {
                taken.push(sched_getcpu());
            }
        }

        fn free(&self, allowed: &CpuSet, taken: &[usize]) -> CpuSet {
            let mut free = *allowed;
            for &cpu in taken.iter().chain([&self.first]) {
                if cpu < CpuSet::MAX_CPU && free.count() > 1 {
                    free.unset(cpu);
                }
            }
            free
        }
    }

    #[cfg(test)]
    mod tests {
        use super::*;

        #[test]
        fn the_first_processor_is_taken_last() {
            let (spread, mut allowed) =
                (Spread { first: 2, taken: Mutex::default() }, CpuSet::new());
            [1, 2, 5].into_iter().for_each(|cpu| allowed.set(cpu));
            let free = |taken: &[usize]| {
                Vec::from_iter((0..8).filter(|&cpu| spread.free(&allowed, taken).is_set(cpu)))
            };
            assert_eq!([free(&[]), free(&[5]), free(&[5, 1])], [vec![1, 5], vec![1], vec![2]]);
        }

        #[test]
        fn a_thread_that_moves_is_not_pinned() {
            let allowed = sched_getaffinity(None).unwrap();
            Spread::new().take_processor();
            assert_eq!(sched_getaffinity(None).unwrap(), allowed);
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod elsewhere {
    pub(crate) struct Spread;

    impl Spread {
        pub(crate) fn new() -> Self {
            Self
        }

        pub(crate) fn take_processor(&self) {}
    }
}
