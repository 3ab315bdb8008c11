//! What Cbc's search is given, and what it tells and asks while it runs.

#[derive(Clone, Copy, Default)]
#[cfg_attr(not(feature = "cbc"), allow(dead_code, reason = "only Cbc reads it"))]
pub struct Settings {
    pub solver_cuts: bool,
    pub own_cuts: bool,
    /// Whether the search starts with a schedule to beat.
    pub has_schedule: bool,
    /// The binary columns below this one are branched on before the others.
    pub leading_columns: usize,
    /// Whether each node's LP solution goes to [`Listener::round`].
    pub rounding: bool,
    /// Whether Cbc fixes variables at the nodes. It then takes the rows at hand for the whole program,
    /// so no cut may remove a solution of those.
    pub fixing: bool,
}

/// The inequality `terms >= lower`.
#[derive(Debug, Clone)]
#[cfg_attr(not(feature = "cbc"), allow(dead_code, reason = "only Cbc reads it"))]
pub struct Cut {
    pub terms: Vec<(usize, f64)>,
    pub lower: f64,
}

/// What Cbc tells and asks while it runs.
#[cfg_attr(not(feature = "cbc"), allow(dead_code, reason = "only Cbc calls it"))]
pub trait Listener {
    fn may_go_on(&mut self, iterations: usize) -> bool;
    fn solution(&mut self, values: &[f64], objective: f64);
    /// No open node has a solution below this.
    fn bound(&mut self, bound: f64);
    fn counts(&mut self, nodes: u64, solver_cuts: u64);
    fn separate(&mut self, values: &[f64], node: u64, depth: usize) -> Vec<Cut>;
    /// Takes a solution of a node's LP, and returns the value that is now to be beaten.
    fn round(&mut self, values: &[f64]) -> Option<i64>;
}
