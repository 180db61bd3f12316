//! Running under `ulimit -v` or `ulimit -d`, where an allocation can fail.

use std::sync::Arc;

use crate::run::Status;

/// Whether either limit is set.
#[cfg(target_os = "linux")]
pub(crate) fn is_confined() -> bool {
    use rlimit::{INFINITY, Resource};
    [Resource::AS, Resource::DATA].iter().any(|each| each.get_soft().is_ok_and(|x| x != INFINITY))
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn is_confined() -> bool {
    false
}

/// The engine keeps within the limits, but other work, such as reading, does not count its memory.
/// Rust reports an allocation that fails there and then aborts, which this turns into the status
/// of any other limit.
pub(crate) fn exit_when_exhausted() {
    let (signal, always) = (signal_hook::consts::SIGABRT, Arc::new(true.into()));
    _ = signal_hook::flag::register_conditional_shutdown(signal, Status::Limit as i32, always);
}
