use super::*;

#[test]
fn inputs_have_a_row_for_each_process_or_each_correct_one() {
    let mut plan = plan(4, 1, 1, Model::Sync);
    plan.header.faulty = [1].into();
    let mut values = |rows: &[&[f64]]| {
        plan.inputs = Some(rows.iter().map(|row| row.to_vec()).collect());
        plan.initial_values().map(|values| values.concat())
    };
    assert_eq!(values(&[&[0.0], &[f64::NAN], &[2.0], &[3.0]]).unwrap(), [0.0, 2.0, 3.0]);
    assert_eq!(values(&[&[0.0], &[1.0], &[2.0]]).unwrap(), [0.0, 1.0, 2.0]);
    assert!(matches!(values(&[&[0.0]]), Err(PlanError::InputCount { found: 1, .. })));
    assert!(matches!(
        values(&[&[0.0], &[], &[0.0]]),
        Err(PlanError::InputDimension { row: 1, .. })
    ));
    assert!(matches!(
        values(&[&[0.0], &[0.0], &[f64::NAN]]),
        Err(PlanError::InputNotFinite { row: 2 })
    ));
}

#[test]
fn impossible_plans_are_refused() {
    let error = |n, t, model, change: fn(&mut Plan)| {
        let mut plan = plan(n, t, 2, model);
        change(&mut plan);
        plan.initial_values().unwrap_err()
    };
    let protocol = |plan: &mut Plan| plan.network = Network::Protocol;
    let two_faulty = |plan: &mut Plan| plan.header.faulty = [0, 3].into();
    let exact = |plan: &mut Plan| plan.header.numbers = NumberType::Exact;
    assert!(matches!(error(4, 4, Model::Sync, |_| {}), PlanError::Setting(_)));
    assert!(matches!(
        error(usize::MAX, usize::MAX / 4, Model::Sync, |_| {}),
        PlanError::Setting(_)
    ));
    assert!(matches!(error(4, 1, Model::Sync, |p| p.rounds = usize::MAX), PlanError::Limit(_)));
    assert!(matches!(error(10_000, 1, Model::Sync, |p| p.rounds = 100), PlanError::TooLarge(_)));
    assert!(matches!(
        error(3, 2, Model::Sync, two_faulty),
        PlanError::NoSuchProcess { process: 3, .. }
    ));
    assert!(matches!(error(4, 1, Model::Sync, two_faulty), PlanError::TooManyFaulty { .. }));
    assert!(matches!(error(4, 0, Model::NonSplit, two_faulty), PlanError::FaultyInNonSplit));
    assert!(matches!(error(4, 1, Model::Sync, exact), PlanError::ExactNumbers));
    assert!(matches!(error(6, 2, Model::Async, protocol), PlanError::ProtocolResilience { .. }));
    assert!(matches!(error(7, 2, Model::Open, protocol), PlanError::OpenProtocol));
    assert!(matches!(error(129, 2, Model::Sync, protocol), PlanError::ProtocolTooLarge { .. }));
}

#[test]
fn names_read_back() {
    for &adversary in Adversary::ALL {
        assert_eq!(adversary.to_string().parse(), Ok(adversary));
    }
    assert_eq!("protocol".parse(), Ok(Network::Protocol));
    let error = "tcp".parse::<Network>().unwrap_err().to_string();
    assert_eq!(error, "unknown network \"tcp\"; the choices are direct, protocol");
}
