//! The loop that every phase runs in.
//!
//! A timestamp is a phase and a round. A round is handed out when the frontier has passed it, so all its messages are
//! there, and its capability is held until the replies are sent. A phase is over when the frontier has passed it.
//! The engine borrows the caller's graph, so it runs outside the operator, between the worker's steps.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use serde_bytes::ByteBuf;
use timely::container::CapacityContainerBuilder;
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::generic::Operator;
use timely::dataflow::operators::{Capability, Concat, ConnectLoop, Enter, Leave, LoopVariable, Probe};
use timely::dataflow::{InputHandleVec, ProbeHandle};
use timely::order::Product;
use timely::scheduling::Activator;
use timely::worker::Worker;

/// The receiver, the sender and the bytes. One to oneself only asks for a round.
pub(crate) type Letter = (usize, usize, ByteBuf);

type Time = Product<u64, u64>;
type Round = (Capability<Time>, Vec<Letter>);

#[derive(Default)]
struct Mailbox {
    arrived: Option<Round>,
    to_send: Option<Round>,
}

pub(crate) struct Loop {
    input: InputHandleVec<u64, Letter>,
    probe: ProbeHandle<u64>,
    mailbox: Rc<RefCell<Mailbox>>,
    operator: Activator,
}

impl Loop {
    pub fn new(worker: &mut Worker) -> Self {
        let (mut input, probe, mailbox) =
            (InputHandleVec::new(), ProbeHandle::new(), Rc::<RefCell<Mailbox>>::default());
        let mut operator = None;
        worker.dataflow::<u64, _, _>(|outer| {
            let starts = input.to_stream(outer);
            let left = outer.iterative::<u64, _, _>(|scope| {
                let (feedback, replies) = scope.loop_variable::<Vec<Letter>>(1);
                let by_receiver = Exchange::new(|letter: &Letter| letter.0 as u64);
                let letters = starts.enter(scope).concat(replies);
                let sent = letters.unary_frontier::<CapacityContainerBuilder<Vec<Letter>>, _, _, _>(
                    by_receiver,
                    "Rounds",
                    |_, info| {
                        operator = Some(scope.activator_for(info.address));
                        let (mailbox, mut waiting) = (Rc::clone(&mailbox), BTreeMap::<Time, Round>::new());
                        move |(input, frontier), output| {
                            let mut mailbox = mailbox.borrow_mut();
                            if let Some((capability, letters)) = mailbox.to_send.take() {
                                output.session(&capability).give_iterator(letters.into_iter());
                            }
                            input.for_each(|capability, letters| {
                                // Each letter was sent under one capability, so its stamp is one time.
                                for &time in capability.stamp().iter() {
                                    let round = waiting.entry(time).or_insert_with(|| {
                                        (capability.delayed(&time, output.output_index()), Vec::new())
                                    });
                                    round.1.append(letters);
                                }
                            });
                            // The next round cannot be complete while this one's capability is held.
                            if let Some(round) =
                                waiting.first_entry().filter(|round| !frontier.less_equal(round.key()))
                            {
                                mailbox.arrived = Some(round.remove());
                            }
                        }
                    },
                );
                sent.clone().connect_loop(feedback);
                sent.leave(outer)
            });
            left.probe_with(&probe);
        });
        Self { input, probe, mailbox, operator: operator.expect("building the dataflow builds its operator") }
    }

    /// Starts a phase with an empty round.
    pub fn begin(&mut self, own: usize) {
        self.input.send((own, own, ByteBuf::new()));
        self.input.advance_to(self.input.time() + 1);
    }

    /// If a round is complete, sends the replies to its letters, and says so.
    pub fn answer(&mut self, reply: impl FnOnce(Vec<Letter>) -> Vec<Letter>) -> bool {
        let Some((capability, letters)) = self.mailbox.borrow_mut().arrived.take() else { return false };
        self.mailbox.borrow_mut().to_send = Some((capability, reply(letters)));
        self.operator.activate();
        true
    }

    pub fn is_over(&self) -> bool {
        !self.probe.less_than(self.input.time())
    }
}
