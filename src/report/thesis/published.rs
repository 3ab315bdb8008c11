//! The figures of Tables 5.1 to 5.6 of Györgyi's thesis.

/// The numbers of resources in each table's columns.
pub const RESOURCES: [usize; 3] = [1, 3, 10];

/// Each row's value of `cuts`, and its name in the thesis.
pub const SETTINGS: [(&str, &str); 4] =
    [("none", "no cuts"), ("solver", "Xpress"), ("thesis", "our"), ("both", "our + Xpress")];

pub struct Table {
    pub number: &'static str,
    pub jobs: usize,
    pub supplies: usize,
    /// Whether its second figure is the mean time in seconds, or else the mean of ub/lb.
    pub shows_time: bool,
    /// By setting and by resources: how many of ten instances were solved, and the second figure.
    pub cells: [[(usize, &'static str); 3]; 4],
}

pub const TABLES: [Table; 6] = [
    Table {
        number: "5.1",
        jobs: 30,
        supplies: 3,
        shows_time: true,
        cells: [
            [(8, "1.90"), (9, "2.11"), (7, "4.54")],
            [(9, "1.42"), (9, "3.69"), (7, "2.74")],
            [(10, "1.64"), (10, "0.63"), (10, "1.18")],
            [(10, "1.64"), (10, "1.20"), (10, "1.18")],
        ],
    },
    Table {
        number: "5.2",
        jobs: 30,
        supplies: 10,
        shows_time: true,
        cells: [
            [(9, "5.25"), (9, "12.25"), (9, "2.06")],
            [(9, "6.34"), (9, "36.75"), (10, "1.87")],
            [(9, "13.07"), (10, "6.06"), (10, "1.78")],
            [(9, "13.28"), (10, "5.06"), (10, "2.09")],
        ],
    },
    Table {
        number: "5.3",
        jobs: 50,
        supplies: 5,
        shows_time: false,
        cells: [
            [(7, "1.057"), (4, "1.040"), (6, "1.038")],
            [(7, "1.073"), (5, "1.035"), (9, "1.026")],
            [(6, "1.052"), (6, "1.025"), (8, "1.011")],
            [(7, "1.054"), (8, "1.024"), (7, "1.014")],
        ],
    },
    Table {
        number: "5.4",
        jobs: 50,
        supplies: 10,
        shows_time: false,
        cells: [
            [(6, "1.43"), (8, "1.035"), (5, "1.049")],
            [(7, "1.77"), (7, "1.007"), (5, "1.039")],
            [(5, "1.20"), (7, "1.021"), (7, "1.029")],
            [(7, "1.22"), (6, "1.028"), (7, "1.018")],
        ],
    },
    Table {
        number: "5.5",
        jobs: 100,
        supplies: 10,
        shows_time: false,
        cells: [
            [(2, "1.242"), (3, "1.088"), (2, "1.091")],
            [(2, "1.212"), (4, "1.043"), (2, "1.094")],
            [(2, "1.188"), (2, "1.058"), (2, "1.091")],
            [(3, "1.175"), (4, "1.053"), (2, "1.091")],
        ],
    },
    Table {
        number: "5.6",
        jobs: 100,
        supplies: 20,
        shows_time: false,
        cells: [
            [(2, "1.72"), (1, "1.26"), (1, "1.12")],
            [(3, "1.69"), (2, "1.21"), (1, "1.11")],
            [(2, "1.70"), (2, "1.22"), (1, "1.11")],
            [(2, "1.80"), (2, "1.24"), (1, "1.12")],
        ],
    },
];
