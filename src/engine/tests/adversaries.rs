use super::*;

#[test]
fn faulty_values_stay_finite_at_every_scale() {
    let (single, double) = (NumberType::F32, NumberType::F64);
    for (scale, numbers) in
        [(0.0, double), (5e-324, double), (1e300, double), (f64::MAX, double), (3e38, single)]
    {
        let mut base = plan(4, 1, 2, Model::Sync);
        base.header.numbers = numbers;
        base.inputs = Some(vec![vec![scale, scale], vec![-scale, -scale], vec![scale, -scale]]);
        for plan in variants(&base, &[Network::Direct]) {
            let trace = trace(&plan);
            let mut records = trace.rounds().iter().flat_map(Round::records);
            let finite = records.all(|record| record.value.is_finite());
            assert_eq!(finite, plan.adversary != Adversary::NonFinite, "{plan:?}");
        }
    }
}

#[test]
fn split_plays_the_tight_example() {
    let mut plan = plan(7, 2, 2, Model::Sync);
    plan.adversary = Adversary::Split;
    plan.inputs = Some([-1.0, 0.0, 0.0, 0.0, 1.0].map(|x| vec![x, 0.0]).to_vec());
    let trace = trace(&plan);
    let round = &trace.rounds()[0];
    assert_eq!(round.of(5)[0].value.to_floats(), [1.0, 1.0]);
    assert_eq!(round.of(6)[0].value.to_floats(), [-1.0, -1.0]);
    let expected = [6, 5, 5, 5, 5].map(|faulty| BTreeSet::from([0, 1, 2, 3, 4, faulty]));
    assert_eq!(views(round), expected);
}

#[test]
fn adversaries_send_what_they_are_named_for() {
    let mut plan = plan(5, 1, 1, Model::Sync);
    // The mean is 2, the standard deviation √3 and the reach 3.
    plan.inputs = Some([1.0, 1.0, 1.0, 5.0].map(|x| vec![x]).to_vec());
    let mut sent = |adversary| {
        plan.adversary = adversary;
        let trace = trace(&plan);
        trace.rounds()[0].of(4).first().map(|r| r.value.to_floats()[0])
    };
    assert_eq!(sent(Adversary::Silent), None);
    assert_eq!(sent(Adversary::Drift), Some(5.0));
    assert_eq!(sent(Adversary::Mimic), Some(5.0));
    assert_eq!(sent(Adversary::SignFlip), Some(-2.0));
    assert_eq!(sent(Adversary::InnerProduct), Some(-4.0));
    assert!((sent(Adversary::Little).unwrap() - (2.0 - 1.5 * 3_f64.sqrt())).abs() < 1e-12);
    assert!((sent(Adversary::Random).unwrap() - 2.0).abs() <= 6.0);
    assert!((2998.0..=1e300).contains(&sent(Adversary::Outlier).unwrap().abs()));
}

#[test]
fn greedy_beats_split_if_it_may_probe_and_plays_it_if_not() {
    let mut plan = plan(7, 2, 2, Model::Sync);
    let mut radius = |adversary, rule: &mut dyn UpdateRule| {
        (plan.adversary, plan.rounds) = (adversary, 1);
        let trace = run(&plan, rule).unwrap().trace;
        let records = trace.rounds()[1].records().iter();
        let values: Vec<&[f64]> = records.filter_map(|r| r.value.as_floats()).collect();
        crate::geometry::cloud::enclosing_ball(&values).radius
    };
    let split = radius(Adversary::Split, &mut mean);
    assert_eq!(radius(Adversary::Greedy, &mut mean), split);
    assert!(radius(Adversary::Greedy, &mut Stateless(mean)) > 1.5 * split);
}
