//! The engine against evaluation by definition and against closed forms.

mod blocks;
mod cliffs;
mod derivations;
mod differential;
mod enumeration;
mod graphs;
mod imports;
mod large;
mod many;
mod near_misses;
mod partitions;
mod requests;
mod revisions;
mod rings;
mod search;
mod walks;
