//! The ways from a triangulation to the engine.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// How a problem reaches the engine. Every route gives the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// The engine gets the faces and their subface relations. This is the fastest.
    #[default]
    Direct,
    /// The `coloured` crate gets the [`HasseDiagram`](crate::HasseDiagram) and the
    /// [translated](crate::translate) problem.
    Hasse,
    /// As `Hasse`, and `coloured` reduces that in turn to a problem on a simple graph. The cliques
    /// for the colours limit this to dimension 4.
    Simple,
}

impl Route {
    /// Every route.
    pub const ALL: &[Route] = &[Route::Direct, Route::Hasse, Route::Simple];

    fn name(self) -> &'static str {
        match self {
            Route::Direct => "direct",
            Route::Hasse => "hasse",
            Route::Simple => "simple",
        }
    }
}

impl fmt::Display for Route {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Route {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Route::ALL.iter().copied().find(|route| route.name() == name).ok_or_else(|| {
            Error::Input(format!("`{name}` is not a route: expected direct, hasse or simple"))
        })
    }
}
