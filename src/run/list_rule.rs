//! `list:key=FORMULA`: list scheduling by rising key. O(n log n); ties go to the lower job number.

use schedlab_algorithms::{
    Algorithm, Context, Entry, LIST_SCHEDULING, NotApplicable, Outcome, list_rule_outcome,
};
use schedlab_model::{Arguments, Parameter, ParameterError, Problem};

use crate::formula::{SortKey, Unsorted};

const PARAMETERS: &[Parameter] =
    &[Parameter::new("key", "", "a formula in p, w, r, d, beta, a, a1, a2, ..., such as p/w")];

pub fn entry() -> Entry {
    Entry::with_parameters("list", PARAMETERS, ByKey::new)
        .summary("your own list rule: the jobs by rising key, ties in input order")
        .applies_to("every instance that has the numbers in its key")
        .guarantees("2 for cmax on one machine without deterioration, as for every list rule")
        .slow()
        .replaceable()
}

struct ByKey(SortKey);

impl ByKey {
    fn new(arguments: &Arguments) -> Result<Self, ParameterError> {
        match arguments.text("key") {
            "" => Err(ParameterError::new("it needs a formula, as in `list:key=p/w`")),
            text => SortKey::new(text).map(Self).map_err(|cause| arguments.error("key", cause)),
        }
    }
}

impl Algorithm for ByKey {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        LIST_SCHEDULING.admits(problem)?;
        self.0.lacking(problem).map_or(Ok(()), |need| NotApplicable::unless(false, &need))
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        match self.0.order(problem, |effort, bytes| context.pace(effort).and_then(|()| context.fit(bytes))) {
            Ok(order) => list_rule_outcome(problem, order, context),
            Err(Unsorted::Stopped(stop)) => Outcome::default().stopped(stop),
            Err(Unsorted::Because(cause)) => {
                let mut outcome = Outcome::failed(format!("its key {cause}"));
                outcome.is_declined = true;
                outcome
            }
        }
    }
}
