//! Every key that is given is honoured or refused, and is shown as it was typed.
#![cfg(unix)]

use schedlab::model::{Instance, Number};

use crate::Sandbox;

#[test]
fn weights_count_also_where_the_objective_has_none() {
    let (sandbox, class) =
        (Sandbox::new(), "list:key=w-p objective=cmax machines=2 resources=0 w=1..50 jobs=3");
    // The jobs (p, w) = (1, 1), (1, 1), (2, 9) give 3/2, which is Graham's bound for any order on two machines.
    assert_eq!(sandbox.ok(&format!("prove {class} --json")).json()["supremum"], "3/2");
    sandbox.ok(&format!("hunt {class} --steps 20000 --target 1.4")).expect(0, "The target is passed");
    let jobs =
        |keys: &str| Instance::from_json(&sandbox.ok(&format!("generate {keys}")).stdout).unwrap().jobs;
    for family in ["random objective=cmax", "deterioration objective=cmax", "tardiness objective=sum-t"] {
        assert!(jobs(&format!("{family} w=7..8")).iter().all(|job| job.weight > Number::from(6)), "{family}");
    }
    assert!(
        jobs("random objective=cmax restriction=p=w").iter().all(|job| job.weight == job.processing_time)
    );
    assert!(jobs("random objective=cmax d=5").iter().all(|job| job.due == Some(5.into())));
}

#[test]
fn a_key_without_effect_is_refused() {
    let sandbox = Sandbox::new();
    for command in [
        "generate random resources=0 supplies=4",
        "hunt spt resources=0 restriction=p=a",
        "generate random big_factor=3",
    ] {
        sandbox.run(command, "").expect(2, "it has no effect");
    }
    sandbox.run("prove spt objective=cmax d=0..9", "").expect(2, "cannot keep to `d`");
    sandbox.write("g.sh", r#"echo "{\"objective\": \"cmax\", \"jobs\": [{\"p\": $1}]}""#);
    for (keys, cause) in [
        (
            "command = ['sh', 'g.sh', '{seed}']\nseed = 3\nreplicates = 4",
            "c.toml:5: replicates: it has no effect",
        ),
        ("family = 'random'\nrepeats = 4", "no algorithm takes a seed"),
        ("family = 'random'\n[labels]\nsptt = 'SPT'", "`sptt`"),
    ] {
        sandbox.write("c.toml", &format!("algorithms = ['spt']\n[[instances]]\n{keys}"));
        sandbox.run("run c.toml", "").expect(2, cause);
    }
}

#[test]
fn decimals_and_labels_stay_as_they_were_typed() {
    let sandbox = Sandbox::new();
    let block =
        "[[instances]]\nfamily = 'tardiness'\njobs = 4\ntf = [0.2, 0.35]\nobjective = ['sum-t', 'sum-u']";
    sandbox.write("c.toml", &format!("algorithms = ['edd']\n{block}"));
    for label in ["1.1", "1.10"] {
        sandbox.ok(&format!("run c.toml --out r{label} --label {label}"));
    }
    let counts =
        |flags: &str| sandbox.ok(&format!("table r1.1 r1.10 --value count --format csv {flags}")).stdout;
    let rows = |flags: &str| {
        Vec::from_iter(
            counts(flags).lines().skip(1).map(|line| line.split(',').take(2).collect::<Vec<_>>().join(",")),
        )
    };
    assert_eq!(rows("--rows label --where measure==sum-t"), ["1.1,2", "1.10,2"]);
    assert_eq!(rows("--rows tf --where label==1.10 --where measure==sum-t"), ["0.2,1", "0.35,1"]);
    assert_eq!(rows("--rows measure --where objective!=sum-t --where tf==7/20"), ["sum-u,2"]);
    sandbox.ok("plot r1.1 --x tf --y count --by measure --out tf.svg");
    assert!(!sandbox.read("tf.svg").contains("7/20"));
}

#[test]
fn a_capital_letter_in_a_formula_is_a_total_or_unknown() {
    let (sandbox, instance) =
        (Sandbox::new(), r#"{"objective": "sum-c", "jobs": [{"p": 5}, {"p": 1}, {"p": 3}]}"#);
    // Shortest first ends the jobs at 1, 4 and 9. Each of these keys rises with p.
    for key in ["p/P", "p*W", "p^0.123", "-e^(-p/100)", "2^(p/100)", "(p+1)^0.8645/w"] {
        assert_eq!(
            sandbox.run(&format!("solve - --json -a list:key={key}"), instance).json()["objective"],
            "14",
            "{key}"
        );
    }
    sandbox.run("solve - -a list:key=D", instance).expect(2, "`D`");
    sandbox.write("c.toml", "[[claims]]\nalgorithm = 'spt'\nbound = '2-1/M'");
    sandbox.run("run c.toml", "").expect(2, "`M`");
}

#[test]
fn an_input_that_would_be_misread_is_refused_with_its_cause() {
    let sandbox = Sandbox::new();
    for (table, objective, cause) in [
        ("p,due\n1,3/15\n2,4/1\n", "lmax", "`due`: `3/15` may be a calendar date"),
        ("job,p,Predecessor\nA,5,\nB,1,A\n", "sum-c", "`Predecessor` asks for precedence constraints"),
        ("p,Deadline\n5,5\n1,9\n", "sum-c", "`Deadline` asks for hard deadlines"),
    ] {
        sandbox.run(&format!("solve - --objective {objective}"), table).expect(2, cause);
    }
    for (job, cause) in [
        (r#"{"p": NaN}"#, "`NaN` is not a finite number"),
        (r#"{"p": 1, "deadline": 3}"#, "asks for hard deadlines"),
    ] {
        sandbox.run("solve -", &format!(r#"{{"objective": "cmax", "jobs": [{job}]}}"#)).expect(2, cause);
    }
    sandbox.write("supplies.csv", "time,amount\n");
    sandbox
        .run("solve - --objective cmax --supplies supplies.csv", "p,a\n1,1\n")
        .expect(2, "no rows follow the headings");
}
