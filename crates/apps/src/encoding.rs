//! The two ways to write each formula.

/// Which formula states an application.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// With labellings, tables and the acyclicity built-in.
    #[default]
    Labellings,
    /// With set variables only, after section 5 of the paper. It takes no shortcut.
    Paper,
}
