//! The file formats of Regina, SnapPy, GAP and polymake.
//!
//! Readers take decoded text, and time linear in its length. Plain signatures
//! are methods of [`Triangulation`]. The crate `courcelle-input` recognises the
//! format of a file, and handles compression and encodings.
//!
//! ```
//! use triangulation::formats;
//!
//! let figure_eight = formats::read_dehydration("cabbbbaei")?;
//! let file = formats::write_snappea(&figure_eight, "m004")?;
//! let item = formats::read_snappea(&file).remove(0);
//! assert_eq!(item.label.as_deref(), Some("m004"));
//! assert_eq!(item.triangulation?.canonical_signature()?, "cPcbbbiht");
//! # Ok::<(), triangulation::Error>(())
//! ```

mod adjacency;
mod complex;
mod dehydration;
mod facet_list;
mod filling;
mod packet_tree;
mod polymake;
mod regina;
mod scanner;
mod signature;
mod snappea;
mod source;
mod table;
mod walk;

pub use dehydration::read_dehydration;
pub use facet_list::{read_facet_lists, read_facets};
pub use polymake::{read_polymake, read_polymake_item};
pub use regina::read_regina;
pub use signature::{
    is_mirrored_by_decoration, read_census_angles, read_suffixed_signature, write_census_string,
};
pub use snappea::{read_snappea, write_snappea};
pub use source::read_source;
pub use table::{is_gluing_table_header, read_gluing_tables, write_gluing_table};

use crate::{Complex, Error, Triangulation};

/// One of the triangulations in a file that may hold several.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Item {
    /// The name that the file gives it.
    pub label: Option<String>,
    /// The triangulation, or why this one could not be read.
    pub triangulation: Result<Triangulation, Error>,
    /// What a facet list describes, if gluings cannot express it.
    pub complex: Option<Complex>,
}

impl Item {
    fn new(label: Option<&str>, triangulation: Result<Triangulation, Error>) -> Self {
        let label = label.filter(|label| !label.is_empty()).map(String::from);
        Item { label, triangulation, complex: None }
    }
}
