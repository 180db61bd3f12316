//! Tests that read the pictures back with an XML parser and measure them.

mod diagram;
mod link;
mod picture;
mod plot;
mod text;
mod tree;
