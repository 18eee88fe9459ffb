//! What remains of the formula after each prefix, as a deterministic automaton built on demand.

use crate::automata::fair::Step;
use crate::budget::{Budget, Halt};
use crate::lasso::Word;
use crate::logic::bdd::Bdd;
use crate::logic::bits::{ones, Bits};
use crate::logic::table::Table;
use crate::logic::width_for;
use crate::solvers::any_size::Hope;
use crate::spec::property::Property;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

const UNKNOWN: u32 = u32::MAX;
const RECENT_BITS: usize = 14;

/// Numbers for residuals and for sets of hopeful states, with tables that make each question a
/// look-up. An event is a letter with an output: `letter * outputs.len() + output`.
pub struct Residuals {
    pub outputs: Vec<Bits>,
    events: Vec<Step>,
    /// Residual 0 is the whole formula.
    residuals: Table<Bdd>,
    targets: Table<Bdd>,
    /// By residual and event.
    next: Vec<u32>,
    /// By residual and target: 0 if unknown, else 1 for no and 2 for yes. Rows have `2^row_bits` entries.
    meets: Vec<u8>,
    row_bits: usize,
    cycles: FxHashMap<SmallVec<[u16; 16]>, u32>,
    /// Some of those, by their events as one number.
    recent: Vec<(u64, u32)>,
    event_bits: usize,
    hope: Hope,
}

impl Residuals {
    /// Letter `l` gives input `i` the value of bit `i` of `l`.
    pub fn new(property: &Property, budget: &Budget) -> Result<Residuals, Halt> {
        let mut hope = Hope::new(property, budget)?;
        let inputs: Vec<usize> = (0..property.inputs).collect();
        let mentioned: Vec<usize> =
            property.mentioned().iter().filter_map(|s| s.checked_sub(property.inputs)).collect();
        let outputs: Vec<Bits> =
            (0..1 << mentioned.len()).map(|code| Bits::spread(code, &mentioned)).collect();
        let mut events = Vec::new();
        for code in 0..1 << inputs.len() {
            let letter = hope.letter(&Bits::spread(code, &inputs))?;
            for output in &outputs {
                events.push(hope.narrowed(hope.step(letter), &hope.output_cube(output)?)?);
            }
        }
        Ok(Residuals {
            outputs,
            next: vec![UNKNOWN; events.len()],
            event_bits: width_for(events.len()).max(1),
            events,
            residuals: Table::starting_with(hope.encoded.initial.clone()),
            targets: Table::default(),
            meets: Vec::new(),
            row_bits: 0,
            cycles: FxHashMap::default(),
            recent: vec![(0, 0); 1 << RECENT_BITS],
            hope,
        })
    }

    /// Makes [`Residuals::positions`] count only on the outputs in the set `available`.
    pub fn hope_with(&mut self, available: u64) -> Result<(), Halt> {
        let bdds = &self.hope.encoded.bdds;
        let outputs = ones(available).try_fold(bdds.constant(false), |all, at| {
            bdds.or(&all, &self.hope.output_cube(&self.outputs[at])?)
        })?;
        self.hope.allow_only(outputs);
        let inputs: Vec<usize> = (0..self.hope.outputs.start).collect();
        (0..1 << inputs.len())
            .try_for_each(|code| self.hope.letter(&Bits::spread(code, &inputs)).map(drop))
    }

    /// For each position of a word: its letter, and the target of the states that are hopeful there.
    pub fn positions(&mut self, word: &Word) -> Result<Vec<(u32, u32)>, Halt> {
        let letters: Vec<u32> = word
            .letters()
            .iter()
            .map(|letter| self.hope.letter(letter))
            .collect::<Result<_, _>>()?;
        let position = |at: usize| {
            Ok((
                letters[at],
                self.targets.add(self.hope.states((word.shape(), &letters), at)?) as u32,
            ))
        };
        (0..letters.len()).map(position).collect()
    }

    #[inline(always)]
    pub fn after(&mut self, residual: u32, event: u32) -> Result<u32, Halt> {
        match self.next[residual as usize * self.events.len() + event as usize] {
            UNKNOWN => self.compute_after(residual as usize, event as usize),
            known => Ok(known),
        }
    }

    #[cold]
    fn compute_after(&mut self, residual: usize, event: usize) -> Result<u32, Halt> {
        let encoded = &self.hope.encoded;
        let next = self.residuals.add(
            encoded
                .as_now(&encoded.after(&self.events[event].moves, &self.residuals[residual])?)?,
        );
        self.next.resize(self.residuals.len() * self.events.len(), UNKNOWN);
        self.next[residual * self.events.len() + event] = next as u32;
        Ok(next as u32)
    }

    /// Whether a residual has a state of a target.
    #[inline(always)]
    pub fn meets(&mut self, residual: u32, target: u32) -> Result<bool, Halt> {
        match self.meets.get((residual as usize) << self.row_bits | target as usize) {
            Some(&known) if known != 0 && target >> self.row_bits == 0 => Ok(known == 2),
            _ => self.compute_meets(residual as usize, target as usize),
        }
    }

    #[cold]
    fn compute_meets(&mut self, residual: usize, target: usize) -> Result<bool, Halt> {
        let meets =
            self.hope.encoded.bdds.meets(&self.residuals[residual], &self.targets[target])?;
        if target >> self.row_bits != 0 {
            (self.meets, self.row_bits) = (Vec::new(), width_for(self.targets.len()));
        }
        let size = self.residuals.len() << self.row_bits;
        self.hope.encoded.bdds.budget().reserve(size as u64)?;
        self.meets.resize(size, 0);
        self.meets[residual << self.row_bits | target] = 1 + u8::from(meets);
        Ok(meets)
    }

    /// The target of the states that accept these events repeated for ever.
    #[inline(always)]
    pub fn accepting(&mut self, events: impl Iterator<Item = u16> + Clone) -> Result<u32, Halt> {
        // The table of all cycles is too large for the processor's cache, and the same few keep coming up.
        let width = self.event_bits;
        let (key, bits) = events
            .clone()
            .fold((1u64, 1), |(key, bits), event| (key << width | u64::from(event), bits + width));
        let place = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS as usize - RECENT_BITS))
            as usize;
        if bits <= u64::BITS as usize && self.recent[place].0 == key {
            return Ok(self.recent[place].1);
        }
        let target = self.compute_accepting(&events.collect::<SmallVec<[u16; 32]>>())?;
        if bits <= u64::BITS as usize {
            self.recent[place] = (key, target);
        }
        Ok(target)
    }

    #[cold]
    fn compute_accepting(&mut self, events: &[u16]) -> Result<u32, Halt> {
        if let Some(&known) = self.cycles.get(events) {
            return Ok(known);
        }
        let steps: Vec<&Step> = events.iter().map(|&event| &self.events[event as usize]).collect();
        let live = self.hope.encoded.fair_states(&steps, &self.hope.encoded.bdds.constant(true))?;
        for (entry, states) in live.into_iter().enumerate() {
            self.cycles.insert(
                events[entry..].iter().chain(&events[..entry]).copied().collect(),
                self.targets.add(states) as u32,
            );
        }
        Ok(self.cycles[events])
    }

    /// Work that is interrupted goes on under the next budget.
    pub fn set_budget(&mut self, budget: &Budget) {
        self.hope.encoded.bdds.set_budget(budget);
    }
}
