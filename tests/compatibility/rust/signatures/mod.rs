//! The types of each crate's public items and the traits of its types, which the compiler checks.
//! Items whose type cannot be written, such as those that take closures, are in `programs`.

#![allow(clippy::type_complexity)]

macro_rules! implements {
    ($($type:ty),+: $($bounds:tt)+) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            $(check::<$type>();)+
        };
    };
}

mod apps;
mod coloured;
mod courcelle;
mod courcelle_draw;
mod courcelle_input;
mod graph_mso;
mod mso;
mod mso_engine;
mod reexports;
mod second;
mod treewidth;
mod tri_mso;
mod triangulation;
