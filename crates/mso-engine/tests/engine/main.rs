//! The engine against evaluation by definition and against closed forms.

mod differential;
mod graphs;
mod large;
