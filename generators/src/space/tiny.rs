//! All the points with very few jobs and very small numbers.

use super::{PlantedJob, Point, Role, Space};

/// Pairs of the number of jobs and the number of values that a gene takes, by growing cost.
const LEVELS: [(usize, i64); 8] = [(1, 3), (2, 2), (2, 3), (3, 1), (3, 2), (3, 3), (4, 2), (5, 2)];

impl Space {
    /// Complete enumerations of ever larger sizes, with at most `most` points in all. A size that
    /// does not fit is left out whole.
    pub fn tiny(&self, most: usize) -> Vec<Point> {
        let mut points = Vec::new();
        for (jobs, values) in LEVELS.into_iter().filter(|(jobs, _)| self.shape.jobs.contains(jobs)) {
            let kinds = self.tiny_jobs(values, most);
            let count = kinds.len().checked_pow(jobs as u32).filter(|count| points.len() + count <= most);
            for mut code in 0..count.unwrap_or(0) {
                // The input order is the reverse of the planted one, so that ties go the wrong way.
                let mut job = |position: usize| {
                    let kind = kinds[code % kinds.len()].clone();
                    code /= kinds.len();
                    PlantedJob { rank: jobs - position, machine: position, ..kind }
                };
                let (machines, resources) = (*self.shape.machines.end(), *self.shape.resources.end());
                let mut point = Point {
                    jobs: (0..jobs).map(&mut job).collect(),
                    machines,
                    resources,
                    series: Vec::new(),
                };
                // A shared gene takes the first job's value.
                for gene in 0..self.genes.len() {
                    let value = point.jobs[0].values[gene];
                    self.set(&mut point, 0, gene, value);
                }
                points.push(point);
            }
        }
        points
    }

    /// Every job whose genes take their least `values` values; none if there are more than `most`.
    fn tiny_jobs(&self, values: i64, most: usize) -> Vec<PlantedJob> {
        let mut all = Vec::new();
        for is_awaited in [false, true] {
            let mut jobs = vec![Vec::new()];
            for gene in &self.genes {
                let count = match gene.role {
                    Role::Idle if is_awaited => 2,
                    Role::Idle | Role::Slack(_) => 1,
                    _ => values,
                };
                let (least, most_value) = (*gene.range.start(), *gene.range.end());
                let extend = |job: Vec<i64>| {
                    (least..=most_value.min(least + count - 1))
                        .map(move |value| [&job[..], &[value]].concat())
                };
                jobs = jobs.into_iter().flat_map(extend).collect();
                if jobs.len() > most {
                    return Vec::new();
                }
            }
            all.extend(jobs.into_iter().map(|values| PlantedJob { values, is_awaited, rank: 0, machine: 0 }));
        }
        all
    }
}
