//! A conjunction that is kept in parts, so that each variable is quantified as soon as no later part reads it.

use crate::budget::Halt;
use crate::effort;
use crate::logic::bdd::{Bdd, Bdds};
use crate::logic::bits::Bits;
use std::cmp::Reverse;

#[derive(Clone)]
pub struct Product {
    /// Each part, with the variables that go once it has been conjoined.
    parts: Vec<(Bdd, Bdd)>,
    /// Conjuncts that came later, and go first.
    more: Vec<Bdd>,
}

impl Product {
    /// The functions that it is applied to read only those of the `quantified` variables that are `read`.
    pub fn new(
        bdds: &Bdds,
        conjuncts: Vec<Bdd>,
        quantified: &Bits,
        read: &Bits,
    ) -> Result<Product, Halt> {
        let mut open = Vec::new();
        for cluster in clusters(bdds, conjuncts)? {
            open.push((bdds.measure(&cluster)?.1.intersection(quantified), cluster));
        }
        let (mut parts, mut alive) = (Vec::new(), read.intersection(quantified));
        while !open.is_empty() {
            let mut readers = vec![0; bdds.variables().len()];
            open.iter().flat_map(|own| own.0.iter()).for_each(|variable| readers[variable] += 1);
            // The part that lets the most variables go, less those that it brings in.
            let gain = |own: &Bits| {
                let worth = |variable: usize| {
                    f64::from(readers[variable]).recip() - f64::from(u8::from(!alive.get(variable)))
                };
                own.iter().map(worth).sum::<f64>()
            };
            let best =
                (0..open.len()).max_by(|&a, &b| gain(&open[a].0).total_cmp(&gain(&open[b].0)));
            let (own, part) = open.remove(best.expect("a part is left"));
            let last: Bits = alive
                .union(&own)
                .iter()
                .filter(|&at| readers[at] == u32::from(own.get(at)))
                .collect();
            let part = bdds.exists(&part, &bdds.set(last.minus(&alive).iter())?)?;
            parts.push((part, bdds.set(last.intersection(&alive).iter())?));
            alive = alive.union(&own).minus(&last);
        }
        Ok(Product { parts, more: Vec::new() })
    }

    /// Adds a conjunct that reads no more than the functions that it is applied to.
    pub fn prepend(&mut self, conjunct: &Bdd) {
        self.more.push(conjunct.clone());
    }

    /// The conjunction with `f`, with the variables quantified.
    pub fn exists(&self, bdds: &Bdds, f: &Bdd) -> Result<Bdd, Halt> {
        let f = self.more.iter().try_fold(f.clone(), |so_far, own| bdds.and(&so_far, own))?;
        self.parts.iter().try_fold(f, |so_far, (part, set)| bdds.and_exists(&so_far, part, set))
    }
}

/// The same conjunction in fewer parts, of which there is at least one. Neighbours in the order are joined.
pub fn clusters(bdds: &Bdds, mut conjuncts: Vec<Bdd>) -> Result<Vec<Bdd>, Halt> {
    let depth = |f: &Bdd| {
        let levels = bdds.support([f]).0;
        levels.iter().map(|variable| bdds.level_of(variable)).max()
    };
    conjuncts.sort_by_cached_key(|f| Reverse(depth(f)));
    let (mut done, mut growing) = (Vec::new(), bdds.constant(true));
    for conjunct in conjuncts {
        let joined = bdds.and(&growing, &conjunct)?;
        match bdds.is_true(&growing) || bdds.measure(&joined)?.0 <= effort::MOST_CLUSTER_NODES.get()
        {
            true => growing = joined,
            false => done.push(std::mem::replace(&mut growing, conjunct)),
        }
    }
    done.push(growing);
    Ok(done)
}
