use super::*;

#[test]
fn every_adversary_network_and_model_gives_a_legal_repeatable_trace() {
    for (n, t, d) in [(1, 0, 1), (2, 0, 2), (4, 1, 1), (7, 2, 3), (11, 3, 2)] {
        for model in MODELS {
            for mut plan in variants(&plan(n, t, d, model), Network::ALL) {
                assert_eq!(trace(&plan), trace(&plan));
                for faulty in 0..=plan.header.faulty.len() {
                    plan.header.faulty = (0..faulty).map(|p| 2 * p).collect();
                    plan.seed += 1;
                    assert_legal(&trace(&plan));
                }
            }
        }
    }
}

#[test]
fn default_views_differ_on_both_networks() {
    for (model, &network) in
        MODELS.into_iter().flat_map(|m| Network::ALL.iter().map(move |n| (m, n)))
    {
        let mut plan = plan(9, 2, 2, model);
        (plan.network, plan.rounds) = (network, 20);
        let count = |plan: &Plan, test: &dyn Fn(&[BTreeSet<usize>]) -> bool| {
            trace(plan).rounds()[..20].iter().filter(|r| test(&views(r))).count()
        };
        let differ = |views: &[BTreeSet<usize>]| views.iter().any(|view| *view != views[0]);
        assert_eq!(count(&plan, &differ), 20, "{model:?} {network}");
        if model == Model::NonSplit {
            assert!(count(&plan, &|views| common(views).is_empty()) >= 10);
        } else if model == Model::Async {
            // The scheduler alone must manage it too.
            plan.header.faulty.clear();
            assert!(count(&plan, &differ) >= 10, "{network}");
        }
    }
}

#[test]
fn with_t_liars_the_protocols_give_the_views_that_the_adversary_wants() {
    for model in [Model::Sync, Model::Async] {
        for pair in variants(&plan(10, 3, 2, model), Network::ALL).chunks(2) {
            assert_eq!(trace(&pair[0]), trace(&pair[1]), "{:?}", pair[0]);
        }
    }
}

#[test]
fn messages_are_counted() {
    // Five correct processes each broadcast to 7: a value, then 5 echoes; with Gather also
    // 5 readies, a set and a union.
    for (model, per_round) in
        [(Model::Sync, 35 * 6), (Model::Async, 35 * 13), (Model::NonSplit, 49)]
    {
        let mut plan = plan(7, 2, 2, model);
        plan.adversary = Adversary::Silent;
        assert_eq!(run(&plan, &mut median).unwrap().statistics.messages, None);
        plan.network = Network::Protocol;
        let statistics = run(&plan, &mut median).unwrap().statistics;
        assert_eq!(statistics.messages, Some(3 * per_round));
    }
}
