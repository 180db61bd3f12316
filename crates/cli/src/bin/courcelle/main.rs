//! The `courcelle` command.

mod args;
mod commands;
mod heap;
mod run;
mod ulimit;

use args::{Arguments, Command};
use courcelle::THREAD_STACK;
use run::Session;

fn main() {
    let is_confined = ulimit::is_confined();
    heap::prepare(is_confined);
    if is_confined {
        ulimit::exit_when_exhausted();
    }

    let Arguments { command, limits } = args::parse();
    let is_shallow = matches!(
        command,
        Command::TuraevViro(_)
            | Command::StateSum(_)
            | Command::Homomorphisms(_)
            | Command::Taut(_)
            | Command::Morse(_)
            | Command::Info(_)
    );
    let work = move || {
        let session = Session::start(limits, &command);
        if let Err(error) = commands::run(command, session) {
            session.complain(&error);
        }
        session.exit()
    };
    // A user's formula may be nested to the limit. The rest are spared the cost of a thread.
    if is_shallow {
        return work();
    }
    match std::thread::Builder::new().stack_size(THREAD_STACK).spawn(work) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => {
            eprintln!("courcelle: cannot start a thread: {error}");
            std::process::exit(run::Status::Limit as i32)
        }
    }
}
