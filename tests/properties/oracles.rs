//! The oracles reject wrong answers, and the samples hold what the other tests rely on.

use crate::common::certificate::{check_infeasible, proves};
use crate::common::exhaustive::{check_result, optimum, ranked};
use crate::common::forms::Form;
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::{for_both_types, small, solver};

for_both_types!(duals_prove_only_an_optimum, the_samples_cross_every_form_and_objective);

fn example<T: Number>() -> Instance<T> {
    Instance::from_rows(&[[1.0, 2.0, 9.0].map(T::of), [2.0, 5.0, 9.0].map(T::of)])
}

fn duals_prove_only_an_optimum<T: Number>() {
    let holds = |cols: [usize; 2], u: [f64; 2], v: [f64; 3]| {
        proves(&example(), &cols.map(Some), [&u.map(T::of), &v.map(T::of)]).is_ok()
    };
    assert!(holds([1, 0], [2.0, 3.0], [-1.0, 0.0, 0.0]));
    assert!(!holds([0, 1], [2.0, 3.0], [-1.0, 0.0, 0.0]), "a chosen pair has slack");
    assert!(!holds([0, 1], [1.0, 5.0], [0.0, 0.0, 0.0]), "a pair is violated");
    assert!(!holds([1, 0], [2.0, 3.0], [-1.0, 0.0, -1.0]), "a free column has a price");
    assert!(!holds([1, 0], [1.0, 2.0], [0.0, 1.0, 0.0]), "a price has the wrong sign");
}

#[test]
fn exhaustive_search_lists_every_assignment() {
    let objectives = |instance| {
        let scores = ranked::<i64>(&instance).into_iter();
        scores.map(|(score, _)| i64::try_from(score.objective).unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(objectives(example()), [4, 6, 10, 11, 11, 14]);
    assert_eq!(
        objectives(example().with(Objective::Limit(3))),
        [-2, -2, -1, -1, 0, 0, 2, 4, 5, 5, 6, 6, 8]
    );
}

#[test]
fn floats_are_converted_exactly() {
    assert_eq!(5e-324.exact(), 1.into());
    assert_eq!(f64::MIN_POSITIVE.exact(), (1_u64 << 52).into());
    assert_eq!(1.5.exact() + (-0.25).exact(), 1.25.exact());
    assert!(0.1.exact() + 0.2.exact() < (0.1 + 0.2).exact());
}

#[test]
#[should_panic(expected = "off by")]
fn a_worse_assignment_is_rejected() {
    let instance = example::<f64>();
    let worst = Form::ROW_MAJOR.pose(&instance, |problem| solver().solve(&problem.maximize()));
    check_result(&instance, optimum(&instance).as_ref(), &worst);
}

#[test]
#[should_panic(expected = "nothing shows")]
fn a_feasible_problem_has_no_violator() {
    check_infeasible(&example::<i64>());
}

fn the_samples_cross_every_form_and_objective<T: Number>() {
    let instances = small::instances::<T>(1, 4);
    let every_form = Form::all(&Instance::<T>::from_fn(1, 1, |_, _| None));
    let kind =
        |instance: &Instance<T>| (std::mem::discriminant(&instance.objective), instance.maximize);
    let mut seen = std::collections::HashMap::<_, Vec<Form>>::new();
    for instance in instances.iter().filter(|instance| instance.most_pairs() > 1) {
        seen.entry(kind(instance)).or_default().extend(Form::all(instance));
    }
    assert_eq!(seen.len(), 8);
    for (kind, forms) in seen {
        let missing: Vec<_> = every_form.iter().filter(|form| !forms.contains(form)).collect();
        assert!(missing.is_empty(), "{kind:?} lacks {missing:?}");
    }
}
