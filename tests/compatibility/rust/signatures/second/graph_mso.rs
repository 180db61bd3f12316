use std::fmt::Debug;

use graph_mso::{Compiled, Error, Problem};

implements!(Compiled: Clone + Debug + Send + Sync);

const _: fn(&Problem) -> Result<Compiled, Error> = Compiled::new;
const _: fn(&Compiled) -> &Problem = Compiled::problem;
