//! Turns a file, standard input or text typed in place into a stream of graphs,
//! triangulations and link diagrams.
//!
//! The format is recognised by content, through compression and the usual encodings.
//! Each [`Entry`] succeeds or fails alone, and lists are read a line at a time.
//!
//! ```
//! use courcelle_input::{Content, Options};
//!
//! let census = "name,signature\nm004,cPcbbbiht\ntypo,cPcbbb\nm003,cPcbbbdxm\n";
//! let entries: Vec<_> = Options::new().read_stream("census.csv", census.as_bytes()).collect();
//!
//! assert_eq!(entries[0].input, "cPcbbbiht");
//! assert_eq!(entries[0].name.as_deref(), Some("m004"));
//! assert!(matches!(&entries[0].content, Ok(Content::Triangulation(t)) if t.size() == 2));
//! assert!(entries[1].content.is_err());
//! assert!(entries[2].content.is_ok());
//! ```

mod document;
mod entry;
mod error;
mod fields;
mod format;
mod graph;
pub mod limits;
mod link;
mod list;
mod options;
mod reader;
mod recognise;
mod signature;
mod snappy;
#[doc(hidden)]
pub mod table;
mod text;

pub use entry::{Content, Entries, Entry, Kind};
pub use error::Error;
pub use format::Format;
pub use graph::{Attribute, Graph, GraphBuilder, Scope};
pub use options::Options;
pub use reader::Reader;
pub use snappy::is_snappy_name;
pub use text::read_text;
