//! What the names in a formula stand for.

use schedlab_model::{Number, Problem, UnknownName};

/// A figure of a whole instance.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Figure {
    Jobs,
    Machines,
    Dates,
    Resources,
    /// The deterioration rate, if all jobs have the same.
    Rate,
    Largest(Field),
    Least(Field),
    Total(Field),
    LastSupply,
}

/// A number of one job.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Field {
    Length,
    Weight,
    Release,
    Due,
    Rate,
    /// All its demands added.
    TotalDemand,
    /// For a resource that is counted from 0.
    Demand(usize),
}

pub const FIGURES: [(&str, Figure); 15] = [
    ("n", Figure::Jobs),
    ("m", Figure::Machines),
    ("q", Figure::Dates),
    ("r", Figure::Resources),
    ("beta", Figure::Rate),
    ("pmax", Figure::Largest(Field::Length)),
    ("pmin", Figure::Least(Field::Length)),
    ("wmax", Figure::Largest(Field::Weight)),
    ("wmin", Figure::Least(Field::Weight)),
    ("amax", Figure::Largest(Field::TotalDemand)),
    ("amin", Figure::Least(Field::TotalDemand)),
    ("P", Figure::Total(Field::Length)),
    ("W", Figure::Total(Field::Weight)),
    ("A", Figure::Total(Field::TotalDemand)),
    ("uq", Figure::LastSupply),
];

const FIELDS: [(&str, Field); 6] = [
    ("p", Field::Length),
    ("w", Field::Weight),
    ("r", Field::Release),
    ("d", Field::Due),
    ("beta", Field::Rate),
    ("a", Field::TotalDemand),
];

impl Figure {
    pub fn of(self, problem: &Problem) -> Option<Number> {
        let all = |field: Field| (0..problem.jobs().len()).filter_map(move |job| field.of(problem, job));
        match self {
            Self::Jobs => Some(problem.jobs().len().into()),
            Self::Machines => Some(problem.machines().into()),
            Self::Dates => Some(problem.supply_dates().len().into()),
            Self::Resources => Some(problem.resources().into()),
            Self::Rate => all(Field::Rate).next().filter(|first| all(Field::Rate).all(|rate| rate == *first)),
            Self::Largest(field) => all(field).max(),
            Self::Least(field) => all(field).min(),
            Self::Total(field) => Some(all(field).sum()),
            Self::LastSupply => problem.supply_dates().last().cloned(),
        }
    }
}

impl Field {
    pub fn of(self, problem: &Problem, number: usize) -> Option<Number> {
        let (instance, job) = (problem.instance(), &problem.jobs()[number]);
        match self {
            Self::Length => Some(job.processing_time.clone()),
            Self::Weight => Some(instance.weight(number).clone()),
            Self::Release => Some(job.release.clone()),
            Self::Due => job.due.clone(),
            Self::Rate => Some(instance.rate(number).clone()),
            Self::TotalDemand => Some(job.demand.iter().sum()),
            Self::Demand(resource) => {
                (resource < problem.resources()).then(|| job.demand_for(resource).clone())
            }
        }
    }

    /// What an instance needs for all its jobs to have this number, unless it has that.
    pub fn lacking(self, problem: &Problem) -> Option<String> {
        match self {
            Self::Due if problem.jobs().iter().any(|job| job.due.is_none()) => Some("due dates".to_owned()),
            Self::Demand(resource) if resource >= problem.resources() => {
                Some(format!("a resource for a{}", resource + 1))
            }
            _ => None,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Meaning {
    Parameter(Number),
    /// By its place in [`FIGURES`].
    Figure(usize),
    Field(Field),
}

/// The names that a formula may use.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub parameters: &'a [(String, Number)],
    /// Whether it is about one job. `r` and `beta` are then the job's.
    pub has_job: bool,
}

impl Names<'_> {
    pub fn meaning(&self, name: &str) -> Result<Meaning, String> {
        let unknown = || {
            let fields = FIELDS.iter().map(|(name, _)| *name).chain(["a1", "a2"]).filter(|_| self.has_job);
            let figures = FIGURES.iter().map(|(name, _)| *name);
            let figures = figures.filter(|name| !self.has_job || FIELDS.iter().all(|(own, _)| own != name));
            let parameters = self.parameters.iter().map(|(name, _)| name.as_str());
            UnknownName::new("name", name, fields.chain(figures).chain(parameters).chain(["e", "min", "max"]))
        };
        self.exactly(name).unwrap_or_else(|| Err(unknown().to_string()))
    }

    fn exactly(&self, name: &str) -> Option<Result<Meaning, String>> {
        let parameter = self.parameters.iter().find(|(known, _)| known == name);
        let resource = name.strip_prefix('a').and_then(|number| number.parse::<usize>().ok()?.checked_sub(1));
        let field = FIELDS.iter().find(|(known, _)| *known == name).map(|(_, field)| *field);
        let field = field.or(resource.map(Field::Demand)).filter(|_| self.has_job);
        let figure = FIGURES.iter().position(|(known, _)| *known == name);
        // A stored config may be older than a figure, and have a parameter `pmax` or `P`.
        let yields = |index: usize| {
            matches!(
                FIGURES[index].1,
                Figure::Largest(_) | Figure::Least(_) | Figure::Total(_) | Figure::LastSupply
            )
        };
        let is_doubled = self.parameters.iter().filter(|(known, _)| known == name).count() > 1;
        Some(match (parameter, field, figure) {
            _ if is_doubled => {
                Err(format!("`{name}` names a parameter of both the algorithm and the instances"))
            }
            (Some((_, value)), None, _) if figure.is_none_or(yields) => Ok(Meaning::Parameter(value.clone())),
            (Some(_), ..) => Err(format!("`{name}` names both a parameter and a figure of the instance")),
            (None, Some(field), _) => Ok(Meaning::Field(field)),
            (None, None, figure) => Ok(Meaning::Figure(figure?)),
        })
    }
}
