//! Code written against the released crates, which has to go on compiling and passing.

mod programs;
mod signatures;
