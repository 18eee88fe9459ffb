//! The trace of a machine on an input lasso.

use super::buffers::RunBuffers;
use super::transducer::Transducer;
use super::{Encoder, Rounds};
use crate::budget::Halt;
use crate::lasso::Shape;
use crate::logic::Algebra;

impl<B> RunBuffers<B> {
    pub fn new() -> Self {
        RunBuffers { history: Vec::new(), next: Vec::new(), scratch: Vec::new() }
    }
}

/// Up to this round the trace is tested for closing every time, and after it at powers of two.
const EAGER_ROUNDS: usize = 8;

impl<B: Clone> Encoder<'_, B> {
    /// Fills in the trace.
    #[inline(always)]
    pub(super) fn unroll<A: Algebra<Bit = B>>(
        &mut self,
        algebra: &mut A,
        machine: impl Transducer<A>,
        (shape, letters): (Shape, &[B]),
        rounds: Rounds,
    ) -> Result<(), Halt> {
        let (property, trace) = (self.property, &mut self.trace);
        let RunBuffers { history, next, scratch } = &mut self.run;
        let (inputs, observer) = (property.inputs, &property.observer.circuit);
        let mut state = machine.start(algebra);
        let split = state.len();
        state.resize(split + observer.latches(), algebra.constant(false));
        // With n states, two of the first n + 1 rounds start alike.
        let enough =
            machine.states().map_or(usize::MAX, |n| n.saturating_mul(property.observer.states));
        let most = if let Rounds::AtMost(most) = rounds { most.min(enough) } else { enough };
        trace.signals.clear();
        trace.stem = shape.stem;
        history.clear();
        let mut round = 0;
        for (time, position) in
            (0..shape.stem).chain((shape.stem..shape.length()).cycle()).enumerate()
        {
            if position == shape.stem {
                history.extend_from_slice(&state);
            }
            trace.signals.extend_from_slice(&letters[position * inputs..][..inputs]);
            trace.signals.resize((time + 1) * trace.width, algebra.constant(false));
            next.clear();
            next.resize(state.len(), algebra.constant(false));
            let (signals, marks) =
                trace.signals[time * trace.width..].split_at_mut(property.signals());
            let (input, outputs) = signals.split_at_mut(inputs);
            machine.step(algebra, scratch, (&state[..split], input), (outputs, &mut next[..split]));
            if !marks.is_empty() {
                observer.step_into(
                    algebra,
                    scratch,
                    (&state[split..], signals),
                    (marks, &mut next[split..]),
                );
            }
            std::mem::swap(&mut state, next);
            if position + 1 < shape.length() {
                continue;
            }
            round += 1;
            if round > EAGER_ROUNDS {
                let bits = (time + 1) * (trace.width + property.normal.terms.len()) + history.len();
                self.budget.reserve(4 * (bits * size_of::<B>()) as u64)?;
                if round < most && !round.is_power_of_two() {
                    continue;
                }
            }
            // The state alone may repeat earlier; the trace repeats only when the input position
            // does too.
            trace.loops.clear();
            trace.closed = algebra.constant(false);
            for earlier in 0..round {
                let then = &history[earlier * state.len()..][..state.len()];
                let machine_repeats = machine.same(algebra, &then[..split], &state[..split]);
                let observer_repeats = algebra.equal(&then[split..], &state[split..]);
                let repeats = algebra.and(&machine_repeats, &observer_repeats);
                if algebra.known(&repeats) != Some(false) {
                    trace.closed = algebra.or(&trace.closed, &repeats);
                    trace.loops.push((shape.stem + earlier * shape.period, repeats));
                }
            }
            if round == enough {
                trace.closed = algebra.constant(true);
            }
            if round == most || algebra.known(&trace.closed) == Some(true) {
                break;
            }
        }
        trace.steps = shape.stem + round * shape.period;
        Ok(())
    }
}
