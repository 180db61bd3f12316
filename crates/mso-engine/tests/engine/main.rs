//! The engine against evaluation by definition and against closed forms.

mod differential;
mod graphs;
mod imports;
mod large;
mod revisions;
