//! What the driver asks of the shards, and what they answer.

use serde::{Deserialize, Serialize};

use super::Rule;
use super::quantile::Bin;
use super::summary::Summary;
use super::totals::Totals;
use crate::Error;

/// A question for every [`Shard`](super::Shard). Its serialised form is private to one version of this crate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Request(pub(super) Question);

/// Centres and trials lie one after another, in working coordinates.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Question {
    /// An aggregate that is fine enough for this many facilities.
    Summary { facilities: usize, seed: u64 },
    /// The totals of each centre's cluster, and last those of the unserved points.
    Totals { centers: Vec<f64>, rule: Rule },
    /// The weight of the points between each two of these costs.
    Histogram { centers: Vec<f64>, rule: Rule, edges: Vec<f64> },
    /// The cost of each centre's cluster from each of that centre's trial places.
    Costs { centers: Vec<f64>, rule: Rule, trials: Vec<Vec<f64>> },
}

/// The answer of some shards to a [`Request`]. Its size does not grow with their points. The default is empty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Reply(pub(super) Answer);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) enum Answer {
    #[default]
    Nothing,
    Summary(Summary),
    Totals(Vec<Totals>),
    Costs(Vec<f64>),
    Histogram(Vec<Bin>),
}

pub(super) const MISMATCH: Error = Error::Shards { fault: "a reply does not match its request" };

impl Reply {
    /// Joins replies to one request. It may be applied in a tree; the same tree gives the same bits.
    pub fn merge(replies: impl IntoIterator<Item = Self>) -> Result<Self, Error> {
        let mut merged = Answer::Nothing;
        for Self(answer) in replies {
            match (&mut merged, answer) {
                (_, Answer::Nothing) => {}
                (Answer::Nothing, answer) => merged = answer,
                (Answer::Summary(all), Answer::Summary(part)) => all.append(part)?,
                (Answer::Totals(all), Answer::Totals(part)) if all.len() == part.len() => {
                    all.iter_mut().zip(&part).for_each(|(all, part)| all.add(part));
                }
                (Answer::Costs(all), Answer::Costs(part)) if all.len() == part.len() => {
                    all.iter_mut().zip(part).for_each(|(all, part)| *all += part);
                }
                (Answer::Histogram(all), Answer::Histogram(part)) if all.len() == part.len() => {
                    all.iter_mut().zip(&part).for_each(|(all, part)| all.add(part));
                }
                _ => return Err(MISMATCH),
            }
        }
        if let Answer::Summary(summary) = &mut merged {
            summary.shrink()?;
        }
        Ok(Self(merged))
    }
}
