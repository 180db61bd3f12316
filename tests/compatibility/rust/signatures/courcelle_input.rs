use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::path::PathBuf;
use std::str::FromStr;

use courcelle_input::{Content, Entries, Entry, Error, Format, Graph, Kind, Options, limits};
use triangulation::Triangulation;

implements!(Entry: Clone + Debug + Send + Sync);
implements!(Content: Clone + Debug + Send + Sync);
implements!(Kind: Clone + Copy + Debug + Eq + Send + Sync);
implements!(Entries<'static>: Send + Iterator<Item = Entry> + Debug);
implements!(Error:
    Clone + Debug + Eq + std::error::Error + Send + Sync + From<triangulation::Error>);
implements!(Format: Clone + Copy + Debug + Eq + Send + Sync + FromStr<Err = Error> + Display);
implements!(Graph: Clone + Debug + Send + Sync);
implements!(Options: Clone + Copy + Debug + Default + Send + Sync);

const _: fn(Content) -> Result<Triangulation, Error> = Content::into_triangulation;
const _: fn(Content) -> Result<Graph, Error> = Content::into_graph;

const _: fn(&Error) -> bool = Error::is_beyond_limit;

const _: fn(Format) -> &'static str = Format::name;

const _: fn(&Graph) -> usize = Graph::node_count;
const _: fn(&Graph, usize) -> Cow<'_, str> = Graph::label;
const _: fn(&Graph, &str) -> Option<usize> = Graph::node_labelled;
const _: fn(&Graph) -> &[(u32, u32)] = Graph::arcs;
const _: fn(&Graph, usize) -> Option<usize> = Graph::colour;
const _: fn(&Graph, usize) -> String = Graph::arc_name;

const _: usize = limits::MAX_NODES;
const _: usize = limits::MAX_ARCS;
const _: usize = limits::MAX_LINE_BYTES;
const _: usize = limits::MAX_DOCUMENT_BYTES;
const _: u64 = limits::MAX_DECOMPRESSED_BYTES;
const _: u64 = limits::MAX_EXPANSION;
const _: u64 = limits::FREE_DECOMPRESSED_BYTES;

const _: fn() -> Options = Options::new;
const _: fn(Options, Option<Format>) -> Options = Options::format;
const _: fn(Options, Option<usize>) -> Options = Options::dimension;
const _: fn(Options, Option<Kind>) -> Options = Options::expecting;
const _: fn(Options, PathBuf) -> Entries<'static> = Options::open;
const _: fn(Options, PathBuf) -> Entries<'static> = Options::read_file;
const _: fn(Options, &str) -> Entries<'static> = Options::read_str;

const _: fn(PathBuf) -> Result<String, Error> = courcelle_input::read_text;
