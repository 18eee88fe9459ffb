//! A transition relation as a conjunction of BDDs that is never built, with early quantification
//! (Burch, Clarke and Long). A variable is quantified after the last cluster that reads it.

use super::encoding::Encoding;
use super::product::{Acceptance, Product, Variable};
use crate::budget::Halt;
use crate::effort;
use crate::logic::bdd::{Bdd, Bdds};
use crate::logic::bits::Bits;

#[derive(Clone)]
struct Cluster {
    function: Bdd,
    nodes: usize,
    support: Bits,
}

impl Cluster {
    fn new(bdds: &Bdds, function: Bdd) -> Result<Cluster, Halt> {
        let (nodes, support) = bdds.measure(&function)?;
        Ok(Cluster { function, nodes, support })
    }
}

#[derive(Clone, Default)]
pub struct Relation {
    clusters: Vec<Cluster>,
    /// The variables that a cluster or a condition reads. Those of outputs are defined.
    support: Bits,
}

/// Clusters in the order in which to conjoin them, each with the variables to quantify then.
pub struct Schedule(Vec<(Bdd, Bdd)>);

impl Relation {
    /// This relation with more latches and conditions; and the functions of `often`.
    pub fn with(
        &self,
        encoding: &mut Encoding,
        product: &Product,
        latches: &[Variable],
        acceptance: &Acceptance,
    ) -> Result<(Relation, Vec<Bdd>), Halt> {
        let (mut parts, mut often, mut read) = (Vec::new(), Vec::new(), Bits::default());
        for &lit in &acceptance.always {
            parts.push(encoding.function(product, lit)?);
        }
        for &latch in latches {
            parts.push(encoding.update(product, latch)?);
        }
        for &lit in &acceptance.often {
            often.push(encoding.function(product, lit)?);
            read = read.union(&encoding.bdds.measure(&often[often.len() - 1])?.1);
        }
        let (bdds, mut relation, mut clusters) = (&encoding.bdds, self.clone(), Vec::new());
        loop {
            for part in parts.drain(..) {
                let cluster = Cluster::new(bdds, part)?;
                read = read.union(&cluster.support);
                clusters.push(cluster);
            }
            for level in read.minus(&relation.support).iter() {
                parts.extend(encoding.definition(level)?);
            }
            relation.support = relation.support.union(&read);
            if parts.is_empty() {
                relation.clusters.extend(merge(&mut encoding.bdds, clusters)?);
                return Ok((relation, often));
            }
        }
    }

    /// A way to quantify all variables but `kept`, from a function that reads none but those of
    /// this relation and its conditions.
    pub fn schedule(&self, bdds: &Bdds, kept: &Bits) -> Result<Schedule, Halt> {
        let mut readers = vec![0; bdds.variables().len()];
        self.clusters.iter().flat_map(|c| c.support.iter()).for_each(|level| readers[level] += 1);
        let unread = (0..readers.len()).filter(|&level| readers[level] == 0 && !kept.get(level));
        let unread = unread.filter(|&level| self.support.get(level) || self.support.get(level + 1));
        let mut steps = vec![(bdds.constant(true), bdds.set(unread)?)];
        let (mut left, mut present) = (Vec::from_iter(&self.clusters), Bits::default());
        while !left.is_empty() {
            bdds.budget().spend(left.len() as u64)?;
            // Next is the cluster that lets the most variables go and brings the fewest in.
            let gain = |cluster: &Cluster| {
                let of = |level: usize| match kept.get(level) {
                    true => -i64::from(!present.get(level)),
                    false => 2 * i64::from(readers[level] == 1),
                };
                cluster.support.iter().map(of).sum::<i64>()
            };
            let best = (0..left.len()).rev().max_by_key(|&at| gain(left[at])).unwrap_or(0);
            let Cluster { function, support, .. } = left.remove(best);
            support.iter().for_each(|level| readers[level] -= 1);
            present = present.union(support);
            let done = support.iter().filter(|&level| readers[level] == 0 && !kept.get(level));
            steps.push((function.clone(), bdds.set(done)?));
        }
        Ok(Schedule(steps))
    }

    /// The steps from one state, given as a cube, that satisfy `wanted`.
    pub fn steps_from(&self, bdds: &Bdds, state: &Bdd, wanted: &Bdd) -> Result<Bdd, Halt> {
        self.clusters.iter().try_fold(bdds.restrict(wanted, state)?, |steps, cluster| {
            bdds.and(&steps, &bdds.restrict(&cluster.function, state)?)
        })
    }
}

impl Schedule {
    /// What is left of `f` and the relation after quantifying.
    pub fn apply(&self, bdds: &Bdds, f: Bdd) -> Result<Bdd, Halt> {
        self.0.iter().try_fold(f, |f, (cluster, done)| bdds.and_exists(&f, cluster, done))
    }
}

/// Conjoins neighbours in the variable order, pair by pair, while the results stay small.
fn merge(bdds: &mut Bdds, mut clusters: Vec<Cluster>) -> Result<Vec<Cluster>, Halt> {
    clusters.sort_by_cached_key(|cluster| std::cmp::Reverse(cluster.support.iter().last()));
    let mut finished = Vec::new();
    while clusters.len() > 1 {
        let mut rest = std::mem::take(&mut clusters).into_iter();
        while let Some(mut a) = rest.next() {
            if let Some(mut b) = rest.next() {
                if a.nodes > b.nodes {
                    std::mem::swap(&mut a, &mut b);
                }
                match small_conjunction(bdds, &a, &b)? {
                    Some(both) => a = both,
                    None => finished.push(b),
                }
            }
            clusters.push(a);
        }
    }
    clusters.extend(finished);
    Ok(clusters)
}

/// The conjunction, unless it is large. One that takes long to build is taken to be.
fn small_conjunction(bdds: &mut Bdds, a: &Cluster, b: &Cluster) -> Result<Option<Cluster>, Halt> {
    let (most, budget) =
        (effort::CHECK_CLUSTER_NODES.get().max(2 * (a.nodes + b.nodes)), bdds.budget().clone());
    let both = budget.attempt(most as u64 / 4, |trial| {
        bdds.set_budget(trial);
        let both = bdds.and(&a.function, &b.function);
        bdds.set_budget(&budget);
        both
    })?;
    let both = both.map(|both| Cluster::new(bdds, both)).transpose()?;
    Ok(both.filter(|both| both.nodes <= most))
}
