//! A thread that enforces the limits, passes on Ctrl-C and draws the progress bar.

use std::io::{IsTerminal, stderr};
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::SIGINT;

use super::job::Task;
use super::{Label, Message, Record, Session, Status, complaint, lock};

const TICK: Duration = Duration::from_millis(5);
const TICKS_PER_FRAME: u64 = 20;
/// Runs shorter than this show no progress.
const QUIET: Duration = Duration::from_millis(700);
/// How long cancelled work has to notice before the run is ended. It gets longer where it has a
/// partial answer to give, and longest where further inputs would be lost.
const GRACE: Duration = Duration::from_millis(250);
const GRACE_TO_ANSWER: Duration = Duration::from_secs(3);
const GRACE_IN_CENSUS: Duration = Duration::from_secs(30);
/// More than the process takes to start. A limit below this waits for an input to report it with,
/// so that the output does not depend on the timing.
const STARTING_BYTES: u64 = 24 << 20;

pub(super) fn has_terminal() -> bool {
    stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Zero where the system does not say.
pub(super) fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

pub(super) fn report(session: &Session, fraction: f64) {
    session.progress.store(fraction.to_bits(), Relaxed);
}

pub(super) fn cause_of_stop(session: &Session) -> String {
    match session.limits.timeout {
        Some(time) if !session.is_interrupted() => format!("timed out after {time:?}"),
        _ => super::results_file::INTERRUPTED.into(),
    }
}

pub(super) fn start(session: &'static Session) {
    thread::spawn(move || watch(session));
    // A second Ctrl-C ends the process at once. If these fail, so does the first.
    let flag = &session.interrupted;
    _ = signal_hook::flag::register_conditional_default(SIGINT, flag.clone());
    _ = signal_hook::flag::register(SIGINT, flag.clone());
}

fn watch(session: &Session) {
    let mut interrupted_at = None;
    for tick in 1.. {
        thread::sleep(TICK);
        let now = Instant::now();
        if session.is_interrupted() {
            interrupted_at.get_or_insert(now);
        }
        let grace = if session.answers_when_stopped { GRACE_TO_ANSWER } else { GRACE };
        let is_census = session.layout.get().is_some_and(|layout| !layout.is_lone);
        let late = now.checked_sub(if is_census { GRACE_IN_CENSUS } else { grace });
        let (mut is_idle, mut is_overdue) = (true, false);
        for slot in lock(&session.slots).iter() {
            let task = lock(&slot.task);
            let Some(Task { deadline, label, .. }) = &*task else { continue };
            is_idle &= label.is_none();
            is_overdue |= deadline.zip(late).is_some_and(|(deadline, late)| deadline < late);
            if interrupted_at.is_some() || deadline.is_some_and(|deadline| deadline <= now) {
                slot.cancelled.store(true, Relaxed);
            }
        }
        if !is_idle || session.limits.memory.is_some() && resident_bytes() > STARTING_BYTES {
            check_memory(session);
        }
        if interrupted_at.is_some_and(|then| now > then + if is_idle { 4 * TICK } else { grace }) {
            abort(session, Status::Interrupted, &cause_of_stop(session));
        }
        if is_overdue {
            abort(session, Status::Limit, &cause_of_stop(session));
        }
        if session.shows_progress && tick % TICKS_PER_FRAME == 0 && now > session.started + QUIET {
            draw_progress(session, is_idle);
        }
    }
}

/// Ends the run if the process is past the memory limit.
pub(super) fn check_memory(session: &Session) {
    let Some(limit) = session.limits.memory else { return };
    if resident_bytes() > limit / 8 * 7 {
        crate::heap::trim();
    }
    if resident_bytes() > limit {
        let limit = limit as f64 / f64::from(1 << 20);
        abort(session, Status::Limit, &format!("the run does not fit in {limit:.1} MiB of memory"));
    }
}

/// Ends the run, blaming the input whose answer is due.
fn abort(session: &Session, status: Status, message: &str) -> ! {
    // Whoever holds the console may be blocked on a full pipe for ever.
    let patiently = |_| session.console.try_lock().inspect_err(|_| thread::sleep(TICK)).ok();
    let Some(mut console) = (0..50).find_map(patiently) else { std::process::exit(status as i32) };
    let tasks: Vec<Task> =
        lock(&session.slots).iter().filter_map(|slot| lock(&slot.task).clone()).collect();
    let due =
        tasks.into_iter().find(|task| task.index == console.turn()).and_then(|task| task.label);
    let blamed = match session.layout.get() {
        Some(layout) => due.map(|label| (layout.clone(), Label::clone(&label))),
        None => lock(&session.opening).take().map(|(layout, source)| {
            (layout, Label { input: source.to_string_lossy().into(), ..Label::default() })
        }),
    };
    if let Some((layout, label)) = &blamed {
        if console.file.is_none() {
            console.start(layout.heading());
        }
        console.write(Message::Result(layout.render(
            label,
            Record::default().field("error", message).or_null(session.keys_at_limit),
        )));
    }
    console.write(complaint(blamed.as_ref().map(|blamed| &blamed.1), message));
    console.status = status;
    console.exit()
}

fn draw_progress(session: &Session, is_idle: bool) {
    const WIDTH: usize = 30;
    let Ok(mut console) = session.console.try_lock() else { return };
    let elapsed = session.started.elapsed().as_secs();
    let clock = format!("{}:{:02}", elapsed / 60, elapsed % 60);
    let line = match session.layout.get() {
        Some(_) if !is_idle && let Some(state) = &*lock(&session.state) => {
            Some(format!("{state}  {clock}"))
        }
        Some(layout) if !is_idle && layout.is_lone => {
            let fraction = f64::from_bits(session.progress.load(Relaxed));
            let bar = "#".repeat((fraction * WIDTH as f64) as usize);
            Some(format!("[{bar:WIDTH$}] {:3.0}%  {clock}", 100.0 * fraction))
        }
        Some(_) if !is_idle => Some(format!("{} inputs answered  {clock}", console.turn())),
        _ => None,
    };
    console.show_progress(line.as_deref());
}
