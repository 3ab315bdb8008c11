//! The foreign interface to `bridge.cpp`, and all of this crate's unsafe code.

use std::ffi::{c_int, c_void};
use std::slice;
use std::sync::{Mutex, PoisonError};

use cbc_src as _;

use crate::program::{Program, Sense};
use crate::search::{Listener, Settings};

#[repr(C)]
struct RawProgram {
    columns: c_int,
    rows: c_int,
    column_lower: *const f64,
    column_upper: *const f64,
    is_integer: *const u8,
    row_starts: *const c_int,
    row_columns: *const c_int,
    row_values: *const f64,
    row_lower: *const f64,
    row_upper: *const f64,
    cutoff: f64,
    leading_columns: c_int,
    solver_cuts: c_int,
    own_cuts: c_int,
    has_schedule: c_int,
    rounding: c_int,
    fixing: c_int,
}

#[repr(C)]
struct Callbacks {
    state: *mut c_void,
    spend: extern "C" fn(*mut c_void, i64) -> c_int,
    solution: extern "C" fn(*mut c_void, *const f64, f64),
    bound: extern "C" fn(*mut c_void, f64),
    counts: extern "C" fn(*mut c_void, i64, i64),
    separate: extern "C" fn(*mut c_void, *const f64, i64, c_int, *mut c_void),
    round: extern "C" fn(*mut c_void, *const f64) -> f64,
}

unsafe extern "C" {
    fn schedlab_cbc_solve(program: *const RawProgram, callbacks: *const Callbacks) -> c_int;
    fn schedlab_cbc_add_cut(
        cuts: *mut c_void,
        length: c_int,
        columns: *const c_int,
        values: *const f64,
        lower: f64,
    );
}

struct State<'a> {
    listener: &'a mut dyn Listener,
    columns: usize,
}

impl State<'_> {
    fn from<'a>(state: *mut c_void) -> &'a mut State<'a> {
        // SAFETY: the bridge passes back the pointer that `solve` gave it, on the same thread, while
        // `solve` holds the only other reference. Callbacks do not nest.
        unsafe { &mut *state.cast() }
    }

    fn values<'a>(&self, values: *const f64) -> &'a [f64] {
        // SAFETY: the bridge passes only solutions with a value for each of the program's columns.
        unsafe { slice::from_raw_parts(values, self.columns) }
    }
}

extern "C" fn spend(state: *mut c_void, iterations: i64) -> c_int {
    c_int::from(!State::from(state).listener.may_go_on(iterations as usize))
}

extern "C" fn solution(state: *mut c_void, values: *const f64, objective: f64) {
    let state = State::from(state);
    state.listener.solution(state.values(values), objective);
}

extern "C" fn bound(state: *mut c_void, bound: f64) {
    State::from(state).listener.bound(bound);
}

extern "C" fn counts(state: *mut c_void, nodes: i64, solver_cuts: i64) {
    State::from(state).listener.counts(nodes as u64, solver_cuts as u64);
}

extern "C" fn separate(state: *mut c_void, values: *const f64, node: i64, depth: c_int, cuts: *mut c_void) {
    let state = State::from(state);
    for cut in state.listener.separate(state.values(values), node as u64, depth as usize) {
        let (columns, values): (Vec<_>, Vec<_>) =
            cut.terms.iter().map(|&(column, value)| (column as c_int, value)).unzip();
        // SAFETY: `cuts` is the bridge's own set, and it copies the two arrays.
        unsafe {
            schedlab_cbc_add_cut(cuts, columns.len() as c_int, columns.as_ptr(), values.as_ptr(), cut.lower)
        };
    }
}

extern "C" fn round(state: *mut c_void, values: *const f64) -> f64 {
    let state = State::from(state);
    state.listener.round(state.values(values)).map_or(f64::MAX, |to_beat| to_beat as f64)
}

/// Runs Cbc's branch and bound, and returns whether it ended with no node left.
pub fn solve(program: &Program, settings: Settings, listener: &mut dyn Listener) -> bool {
    // Cbc keeps some state in globals.
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _guard = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);

    let (columns, rows) = (&program.columns, &program.rows);
    let column_lower: Vec<_> = columns.iter().map(|column| column.lower as f64).collect();
    let column_upper: Vec<_> = columns.iter().map(|column| column.upper as f64).collect();
    let is_integer: Vec<_> = columns.iter().map(|column| u8::from(column.is_binary)).collect();
    let side = |open: Sense, infinity: f64| -> Vec<_> {
        rows.iter().map(|row| if row.sense == open { infinity } else { row.right as f64 }).collect()
    };
    let (row_lower, row_upper) = (side(Sense::AtMost, f64::MIN), side(Sense::AtLeast, f64::MAX));
    let (mut row_starts, mut row_columns, mut row_values) = (vec![0], Vec::new(), Vec::new());
    for row in rows {
        row_columns.extend(row.terms.iter().map(|&(column, _)| column as c_int));
        row_values.extend(row.terms.iter().map(|&(_, value)| value as f64));
        row_starts.push(row_columns.len() as c_int);
    }
    let raw = RawProgram {
        columns: columns.len() as c_int,
        rows: rows.len() as c_int,
        column_lower: column_lower.as_ptr(),
        column_upper: column_upper.as_ptr(),
        is_integer: is_integer.as_ptr(),
        row_starts: row_starts.as_ptr(),
        row_columns: row_columns.as_ptr(),
        row_values: row_values.as_ptr(),
        row_lower: row_lower.as_ptr(),
        row_upper: row_upper.as_ptr(),
        // The margin keeps a solution that meets the upper bound exactly.
        cutoff: columns[0].upper as f64 + 0.01,
        leading_columns: settings.leading_columns as c_int,
        solver_cuts: settings.solver_cuts.into(),
        own_cuts: settings.own_cuts.into(),
        has_schedule: settings.has_schedule.into(),
        rounding: settings.rounding.into(),
        fixing: settings.fixing.into(),
    };
    let mut state = State { listener, columns: columns.len() };
    let callbacks =
        Callbacks { state: (&raw mut state).cast(), spend, solution, bound, counts, separate, round };
    // SAFETY: every array outlives the call and has the length that `raw` states. `Program` limits
    // the number of entries to what a C int holds. The bridge catches all C++ exceptions.
    unsafe { schedlab_cbc_solve(&raw, &callbacks) != 0 }
}
