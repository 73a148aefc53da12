//! Programs written against release 0.1, never edited.

/// The README's program: the widest path to every node.
mod readme {
    use fixpoint_core::{Batch, Error, Fixpoint, Graph, Kind};

    #[derive(Fixpoint)]
    #[fixpoint(edge = u32, step = best_first)]
    struct Widest {
        #[status(start = 0, rises, source = u32::MAX, along = |width, edge| *width.min(edge.data()))]
        width: u32,
    }

    #[test]
    fn widest_path() -> Result<(), Error> {
        let mut graph = Graph::from_edges(Kind::Directed, [(0, 1, 8), (1, 2, 5), (0, 2, 3)])?;
        let mut widest = Widest::run(&graph, 0)?;

        graph.apply_to(Batch::new().remove_edge(1, 2), &mut [&mut widest])?;
        let answer = widest.answer(&graph)?;
        let mut lines = Vec::new();
        for change in answer.width.changes() {
            lines.push(format!("node {}: {:?} -> {:?}", change.variable, change.old, change.new));
        }
        assert_eq!(lines, ["node 2: Some(5) -> Some(3)"]);
        assert_eq!(answer.width[2], 3);
        Ok(())
    }
}

/// The earliest arrival at each stop, where an edge lists its trips as (departure, arrival).
mod timetable {
    use fixpoint_core::check::Checker;
    use fixpoint_core::{Batch, Edge, Error, Fixpoint, Graph, Kind, NodeId};

    #[derive(Fixpoint)]
    #[fixpoint(edge = Vec<(u32, u32)>, step = best_first)]
    struct Earliest {
        #[status(start = u32::MAX, falls, source = 0, along = ride)]
        arrival: u32,
    }

    fn ride(now: &u32, edge: Edge<Earliest>) -> u32 {
        let catchable = edge.data().iter().filter(|trip| trip.0 >= *now);
        catchable.map(|trip| trip.1).min().unwrap_or(u32::MAX)
    }

    #[test]
    fn earliest_arrival() -> Result<(), Error> {
        let trips =
            [(0, 1, vec![(5, 10), (20, 25)]), (1, 2, vec![(12, 18), (30, 36)]), (0, 2, vec![(0, 33)])];
        let mut graph = Graph::from_edges(Kind::Directed, trips)?;
        let mut earliest = Earliest::run(&graph, 0)?;
        assert_eq!(earliest.answer(&graph)?.arrival[2], 18);

        // The first trip is cancelled, so the connection is missed.
        let applied = graph.apply(Batch::new().insert_edge(0, 1, vec![(20, 25)]))?;
        let answer = earliest.update(&graph, &applied)?;
        assert_eq!((answer.arrival[1], answer.arrival[2]), (25, 33));

        graph.apply_to(Batch::new().remove_edge(0, 2), &mut [&mut earliest])?;
        let answer = earliest.answer(&graph)?;
        assert_eq!(answer.arrival[2], 36);
        assert_eq!(answer.arrival.path(2), Some(vec![NodeId(0), NodeId(1), NodeId(2)]));

        let samples = [vec![], vec![(0, 0)], vec![(0, 2), (3, 4)], vec![(1, 9), (2, 3)], vec![(4, u32::MAX)]];
        Checker::<Earliest>::new().edges(samples).run().unwrap();
        Ok(())
    }
}

/// The two nearest facilities of each node, as (distance, facility), in a lattice of the program's own.
mod facilities {
    use fixpoint_core::check::Checker;
    use fixpoint_core::lattice::Meet;
    use fixpoint_core::{Batch, Builder, Edge, Error, Fixpoint, Kind, Node, NodeId};

    #[derive(Fixpoint)]
    #[fixpoint(node = bool, edge = u32)]
    struct Facilities {
        #[status(start = Two(vec![]), falls, from = outgoing, seed = own, along = farther)]
        nearest: Two,
    }

    #[derive(Clone, Debug, PartialEq)]
    struct Two(Vec<(u64, NodeId)>);

    impl Meet for Two {
        fn meet(&self, other: &Self) -> Self {
            let mut all = [&self.0[..], &other.0[..]].concat();
            all.sort();
            let second = all.iter().find(|entry| entry.1 != all[0].1);
            Two(all.first().into_iter().chain(second).copied().collect())
        }
    }

    fn own(node: Node<Facilities>) -> Two {
        Two(Vec::from_iter(node.data().then_some((0, node.id()))))
    }

    fn farther(two: &Two, edge: Edge<Facilities>) -> Two {
        let length = u64::from(*edge.data());
        Two(two.0.iter().map(|&(far, id)| (far + length, id)).collect())
    }

    #[test]
    fn two_nearest() -> Result<(), Error> {
        let mut builder = Builder::new(Kind::Undirected);
        builder.set_node(0, true).set_node(3, true).set_node(4, true);
        for (from, to, length) in [(0, 1, 1), (1, 2, 2), (2, 3, 3), (2, 4, 7)] {
            builder.insert_edge(from, to, length);
        }
        let mut graph = builder.build()?;
        let mut facilities = Facilities::run(&graph)?;
        assert_eq!(facilities.answer(&graph)?.nearest[1].0, [(1, NodeId(0)), (5, NodeId(3))]);

        graph.apply_to(Batch::new().set_node(0, false), &mut [&mut facilities])?;
        assert_eq!(facilities.answer(&graph)?.nearest[1].0, [(5, NodeId(3)), (9, NodeId(4))]);

        graph.apply_to(Batch::new().remove_edge(2, 3), &mut [&mut facilities])?;
        assert_eq!(facilities.answer(&graph)?.nearest[1].0, [(9, NodeId(4))]);

        for kind in [Kind::Directed, Kind::Undirected] {
            Checker::<Facilities>::new()
                .kind(kind)
                .nodes([false, true])
                .edges([0, 1, 3, u32::MAX])
                .run()
                .unwrap();
        }
        Ok(())
    }
}

/// The positions from which we can force a game to a source. We move at `true` nodes, and the stuck lose.
mod game {
    use fixpoint_core::check::Checker;
    use fixpoint_core::{Batch, Builder, Error, Fixpoint, Inputs, Kind};

    #[derive(Fixpoint)]
    #[fixpoint(node = bool, sources)]
    struct Game {
        #[status(start = false, rises, from = outgoing, update = wins)]
        won: bool,
    }

    fn wins(moves: Inputs<Game, bool>) -> bool {
        match moves.node().data() {
            _ if moves.node().is_source() => true,
            true => moves.any(|won| *won),
            false => moves.values().all(|won| *won),
        }
    }

    #[test]
    fn winning_positions() -> Result<(), Error> {
        let mut builder = Builder::new(Kind::Directed);
        builder.set_node(0, true).set_node(1, false).set_node(2, true).set_node(3, true);
        for (from, to) in [(0, 1), (1, 2), (1, 3), (2, 3), (2, 0)] {
            builder.insert_edge(from, to, ());
        }
        let mut graph = builder.build()?;
        let mut game = Game::run(&graph, 3)?;
        let answer = game.answer(&graph)?;
        assert_eq!([0, 1, 2, 3].map(|node| answer.won[node]), [true; 4]);

        for (batch, expected) in [
            // The opponent can now keep the play in a cycle.
            (Batch::new().remove_edge(2, 3), [false, false, false, true]),
            (Batch::new().set_node(1, true), [true; 4]),
            (Batch::new().set_node(0, false).insert_edge(0, 0, ()), [false, true, false, true]),
        ] {
            let applied = graph.apply(batch)?;
            let answer = game.update(&graph, &applied)?;
            assert_eq!([0, 1, 2, 3].map(|node| answer.won[node]), expected);
        }

        Checker::<Game>::new().nodes([false, true]).run().unwrap();
        Ok(())
    }
}

/// The number of hops to each node, with the model's traits implemented by hand.
mod by_hand {
    use fixpoint_core::check::Checker;
    use fixpoint_core::model::{Along, BestFirst, ByEdge, Count, Falls, PerNode, Status};
    use fixpoint_core::{Batch, Column, Edge, Error, Fixpoint, Graph, Kind, Node, Options, Query, Unread};

    struct Hops;

    impl Fixpoint for Hops {
        const NAME: &'static str = "Hops";
        type Node = Unread;
        type Edge = Unread;
        type Params = ();
        type Fields = Column<Self>;
        type Count = Count<1>;
    }

    impl Status for Hops {
        const FIELD: &'static str = "hops";
        type Value = u32;
        type Shape = PerNode;
        type Method = ByEdge<Falls, BestFirst>;

        fn start() -> u32 {
            u32::MAX
        }

        fn column(fields: &Column<Self>) -> &Column<Self> {
            fields
        }

        fn column_mut(fields: &mut Column<Self>) -> &mut Column<Self> {
            fields
        }
    }

    impl Along for Hops {
        fn seed(node: Node<Self>) -> u32 {
            if node.is_source() { 0 } else { u32::MAX }
        }

        fn along(hops: &u32, _: Edge<Self>) -> u32 {
            hops.saturating_add(1)
        }
    }

    #[test]
    fn hops() -> Result<(), Error> {
        let mut graph = Graph::from_edges(Kind::Directed, [(0, 1, ()), (1, 2, ()), (0, 2, ())])?;
        let mut hops = Query::<Hops>::new(&graph, 0, (), Options::new())?;
        assert_eq!(hops.answer(&graph)?.get(2), Some(&1));

        graph.apply_to(Batch::new().remove_edge(0, 2), &mut [&mut hops])?;
        assert_eq!(hops.answer(&graph)?.get(2), Some(&2));

        Checker::<Hops>::new().run().unwrap();
        Ok(())
    }
}
