//! The fields of jobs and supplies, and the headings that people give them.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Field {
    Length,
    Weight,
    Release,
    Due,
    Machine,
    Rate,
    Name,
    /// Of a supply.
    Time,
}

/// The headings of a field, in lower case and without spaces.
pub struct Spelling {
    pub field: Field,
    pub names: &'static [&'static str],
    /// Words that suggest the field if no heading has one of its names.
    pub hints: &'static [&'static str],
}

/// The headings of one kind of table.
pub struct Vocabulary {
    /// The table must have the first of them.
    pub fields: &'static [Spelling],
    /// What the heading of a resource's column starts with.
    pub amounts: &'static [&'static str],
    /// The first field, for messages.
    pub needs: &'static str,
}

pub const JOB_FIELDS: &Vocabulary = &Vocabulary {
    fields: &[
        Spelling {
            field: Field::Length,
            names: &[
                "p",
                "processingtime",
                "processing",
                "processtime",
                "proctime",
                "ptime",
                "pt",
                "duration",
                "bursttime",
                "servicetime",
                "executiontime",
                "machiningtime",
                "alpha",
                "α",
            ],
            hints: &["processing", "duration", "length", "runtime", "time"],
        },
        Spelling { field: Field::Weight, names: &["w", "weight"], hints: &["weight"] },
        Spelling {
            field: Field::Release,
            names: &["r", "release", "releasedate", "releasetime", "readytime", "readydate", "earlieststart"],
            hints: &["release", "released", "ready", "arrival", "earliest", "available"],
        },
        Spelling {
            field: Field::Due,
            names: &["d", "due", "duedate", "duetime", "dd"],
            hints: &["due", "deadline"],
        },
        Spelling {
            field: Field::Machine,
            names: &["machine", "dedicatedmachine", "dedicated", "machineid", "machinenumber"],
            hints: &[],
        },
        Spelling {
            field: Field::Rate,
            names: &["beta", "β", "deterioration", "deteriorationrate"],
            hints: &["beta", "deterioration"],
        },
        Spelling { field: Field::Name, names: &["name", "label"], hints: &["job", "task", "id"] },
    ],
    amounts: &["a", "demand", "requirement", "consumption", "resource", "need", "usage"],
    needs: "processing times, such as `p` or `Processing time`",
};

pub const SUPPLY_FIELDS: &Vocabulary = &Vocabulary {
    fields: &[Spelling {
        field: Field::Time,
        names: &["time", "t", "u", "date", "supplytime", "supplydate"],
        hints: &["time", "date", "arrival", "delivery", "day", "hour", "week", "period", "when"],
    }],
    amounts: &["b", "a", "amount", "supply", "supplies", "quantity", "qty", "resource", "units"],
    needs: "supply dates, such as `time` or `date`",
};
