//! How near `local-search` comes to the optimum of Cmax and Lmax.

use schedlab_model::Number;

use crate::{generated, run};

#[test]
fn local_search_is_within_half_a_percent_on_the_thesis_classes() {
    for objective in ["lmax", "cmax"] {
        for size in
            ["jobs=30 supplies=3", "jobs=50 supplies=10 resources=3", "jobs=100 supplies=20 resources=3"]
        {
            let problem = generated(&format!("thesis objective={objective} {size}"));
            let shifted = |spec| run(spec, &problem).0 + problem.ratio_shift();
            let ratio = shifted("local-search") / shifted("exact");
            assert!(ratio <= Number::fraction(201, 200), "{objective} {size}: {ratio}");
        }
    }
}
