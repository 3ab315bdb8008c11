//! What must hold for every instance that a parser accepts.

use schedlab_model::{Instance, Problem, check};

/// It survives being written and read, and if it is valid, the checker accepts its list schedule.
pub fn exercise(instance: Instance) -> Option<Problem> {
    let problem = Problem::new(instance).ok()?;
    assert_eq!(Instance::from_json(&problem.instance().to_json()).as_ref(), Ok(problem.instance()));
    if problem.shortfall().is_none() && problem.machines() < 100 {
        let order: Vec<_> = (0..problem.jobs().len()).collect();
        check(&problem, &problem.list_schedule(&order)).unwrap();
    }
    Some(problem)
}
