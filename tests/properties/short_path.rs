//! Up to 128 lines a side, stored costs take the short path. The engine gets the same costs on demand.

use fastrand::Rng;

use crate::common::certificate::check_certified;
use crate::common::families::Family;
use crate::common::forms::{Form, Layout};
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::{for_both_types, in_context, solver};

for_both_types!(every_width_is_proved_and_agrees_with_the_engine);

fn every_width_is_proved_and_agrees_with_the_engine<T: Number>() {
    let (rng, mut short, mut all) = (&mut Rng::with_seed(1), 0, 0);
    for (long, family) in (1..=66)
        .chain([71, 72, 73, 100, 121, 128, 129])
        .flat_map(|long| Family::ALL.map(|family| (long, family)))
    {
        let mut shape = [long, if rng.bool() { long } else { rng.usize(1..=long) }];
        rng.shuffle(&mut shape);
        let plain = Instance::<T>::of_family(family, shape[0], shape[1], rng);
        let limit = plain.cost(rng.usize(..shape[0]), 0).filter(|_| rng.u8(..3) == 0);
        let instance =
            plain.with(limit.map_or(Objective::Full, Objective::Limit)).mirrored_if(rng.bool());
        let mut solver = solver();
        let stored = if rng.bool() { Form::ROW_MAJOR } else { Form::COL_MAJOR };
        let [engines, ours] = [Form::by_row(Layout::OnDemand), stored]
            .map(|form| form.pose(&instance, |problem| solver.solve(&problem.with_duals())));
        in_context(
            || format!("{family:?} {instance}"),
            || {
                check_certified(&instance, &ours).unwrap();
                instance
                    .check_valid(&ours.unwrap())
                    .assert_matches::<T>(&instance.check_valid(&engines.unwrap()));
            },
        );
        let is_short = solver.statistics().start() == "short path";
        assert!(long <= 128 || !is_short);
        (short, all) = (short + usize::from(is_short), all + 1);
    }
    assert!(10 * short >= 9 * all, "{short} of {all}");
}
