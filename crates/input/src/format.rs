//! The formats, and their names on a command line.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, quoted};

/// A format that can be read. It parses from and prints as its [name](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Isomorphism signatures, one a line, with or without suffixes.
    Signature,
    /// Dehydration strings, one a line.
    Dehydration,
    /// A SnapPea `.tri` file.
    SnapPea,
    /// A Regina `.rga` data file.
    Regina,
    /// Facet lists of simplicial complexes.
    Facets,
    /// A polymake simplicial complex, plain or JSON.
    Polymake,
    /// Regina's gluing tables.
    Table,
    /// Python or C++ calls of Regina's `fromGluings`.
    Source,
    /// A PACE `.gr` graph.
    Pace,
    /// A DIMACS graph.
    Dimacs,
    /// A graph with an arc on each line.
    EdgeList,
    /// graph6 strings, one a line.
    Graph6,
    /// GraphML.
    GraphMl,
    /// An edge list under the numbers of its nodes and arcs.
    Counted,
    /// A Steiner tree instance of SteinLib or PACE 2018.
    Stp,
    /// A METIS graph.
    Metis,
    /// GML.
    Gml,
    /// Graphviz's DOT.
    Dot,
    /// A square matrix in the Matrix Market format.
    MatrixMarket,
    /// sparse6 strings, one a line.
    Sparse6,
    /// digraph6 strings, one a line.
    Digraph6,
    /// The node-link or adjacency JSON of networkx.
    Json,
    /// A TSPLIB file that lists its edges.
    Tsplib,
    /// PD codes of links.
    Pd,
    /// Braid words, which stand for their closures.
    Braid,
    /// Dowker-Thistlethwaite codes of links.
    Dt,
    /// Gauss codes of links, with or without signs.
    Gauss,
}

/// Each format, in the order of declaration, with its name and then its aliases.
const SPELLINGS: [(Format, &[&str]); 27] = [
    (Format::Signature, &["signature", "sig", "isosig", "signatures"]),
    (Format::Dehydration, &["dehydration"]),
    (Format::SnapPea, &["snappea", "tri", "snappy"]),
    (Format::Regina, &["regina", "rga"]),
    (Format::Facets, &["facets"]),
    (Format::Polymake, &["polymake"]),
    (Format::Table, &["table", "detail"]),
    (Format::Source, &["source", "gluings"]),
    (Format::Pace, &["pace", "gr"]),
    (Format::Dimacs, &["dimacs", "col"]),
    (Format::EdgeList, &["edges", "edgelist", "edge-list"]),
    (Format::Graph6, &["graph6", "g6"]),
    (Format::GraphMl, &["graphml"]),
    (Format::Counted, &["counted"]),
    (Format::Stp, &["stp", "steinlib"]),
    (Format::Metis, &["metis"]),
    (Format::Gml, &["gml"]),
    (Format::Dot, &["dot", "gv", "graphviz"]),
    (Format::MatrixMarket, &["mtx", "matrix-market", "matrixmarket", "mm"]),
    (Format::Sparse6, &["sparse6", "s6"]),
    (Format::Digraph6, &["digraph6", "d6"]),
    (Format::Json, &["json", "node-link"]),
    (Format::Tsplib, &["tsplib", "hcp"]),
    (Format::Pd, &["pd"]),
    (Format::Braid, &["braid", "br"]),
    (Format::Dt, &["dt", "dowker"]),
    (Format::Gauss, &["gauss"]),
];

impl Format {
    /// The name of every format.
    pub fn names() -> impl Iterator<Item = &'static str> + Clone {
        SPELLINGS.iter().map(|(_, spellings)| spellings[0])
    }

    /// The name, such as `signature` or `graphml`.
    pub fn name(self) -> &'static str {
        SPELLINGS[self as usize].1[0]
    }
}

impl FromStr for Format {
    type Err = Error;

    /// Accepts a name or a usual file extension, in either case.
    fn from_str(name: &str) -> Result<Self, Error> {
        let found = SPELLINGS
            .iter()
            .find(|(_, spellings)| spellings.iter().any(|known| known.eq_ignore_ascii_case(name)));
        found.map(|&(format, _)| format).ok_or_else(|| {
            let names = Self::names().collect::<Vec<_>>().join(", ");
            Error::new(format!("unknown format {}; the formats are {names}", quoted(name)))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
