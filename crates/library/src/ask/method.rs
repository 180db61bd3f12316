//! How questions are answered.

use std::sync::{Arc, LazyLock, Mutex};

use apps::{Encoding, Settings};
use mso_engine::Options;

use super::{Tally, environment};
use crate::{Result, Route};

/// Every method starts from these, and so shares the applications' compiled formulas.
static SHARED: LazyLock<Settings> = LazyLock::new(Settings::default);

/// The limits and the choices that change the time of an answer, and never its value.
#[derive(Clone)]
pub struct Method {
    pub(super) route: Route,
    pub(super) options: Options,
    /// For checks beside the question, whose work is no part of its statistics.
    pub(super) untallied: Options,
    pub(super) settings: Settings,
    pub(super) persists: bool,
    pub(super) gap: Option<f64>,
    outlook: Arc<Mutex<Option<String>>>,
    pub(super) observer: Option<Arc<dyn Fn(usize, usize) + Send + Sync>>,
}

impl Method {
    /// The default choices, within the engine's `options`. What the questions take goes to `tally`.
    ///
    /// The environment variable `COURCELLE_WITHOUT` lists optimisations to turn off, and
    /// `COURCELLE_LOG` sends the engine's log to standard error.
    ///
    /// # Errors
    /// If that list has a name that is no optimisation's.
    pub fn new(options: Options, tally: Option<&Tally>) -> Result<Self> {
        let untallied = environment::applied_to(options)?;
        let options = match tally.cloned() {
            Some(tally) => untallied.clone().on_statistics(move |more| tally.sum().add(more)),
            None => untallied.clone(),
        };
        let outlook = Arc::<Mutex<Option<String>>>::default();
        let kept = outlook.clone();
        let options = options
            .on_cancelled(move |words| _ = kept.lock().map(|mut kept| *kept = Some(words.into())));
        let settings = SHARED.clone().options(options.clone());
        Ok(Method {
            route: Route::Direct,
            options,
            untallied,
            settings,
            persists: false,
            gap: None,
            outlook,
            observer: None,
        })
    }

    /// How far down the reduction chain the problem is carried.
    #[must_use]
    pub fn route(self, route: Route) -> Self {
        Method { route, settings: self.settings.route(route), ..self }
    }

    /// Whether an application uses its formula and the engine alone, with no topological shortcut.
    #[must_use]
    pub fn plain(self, plain: bool) -> Self {
        Method { settings: self.settings.plain(plain), ..self }
    }

    /// Which formula states an application.
    #[must_use]
    pub fn encoding(self, encoding: Encoding) -> Self {
        Method { settings: self.settings.encoding(encoding), ..self }
    }

    /// Whether a search goes on until it succeeds or is cancelled. By default it ends after a bounded effort.
    #[must_use]
    pub fn persisting(self, persists: bool) -> Self {
        Method { persists, ..self }
    }

    /// Lets the search for a formula's optimum [stop](crate::Answer::Stopped) once its solution and its bound differ
    /// by at most this part of the larger of the two.
    #[must_use]
    pub fn within_gap(self, gap: Option<f64>) -> Self {
        Method { gap, ..self }
    }

    /// The width, the estimated time and the costliest clause of the last question that was cancelled.
    pub fn outlook(&self) -> Option<String> {
        self.outlook.lock().ok()?.clone()
    }

    /// Reports the lower and the upper bound of a search for a Morse matching, whenever one of them moves.
    #[must_use]
    pub fn on_bounds(self, observer: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        Method { observer: Some(Arc::new(observer)), ..self }
    }
}
