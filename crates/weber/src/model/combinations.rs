//! The one table of the options that do not go together.

use discrete::Objective;
use gauges::Form;

use super::Capacities;
use super::options::Options;
use crate::{Error, Points, ProblemBuilder};

impl ProblemBuilder {
    /// Refuses the first combination that has no method. `placed` facilities are fixed by their position.
    pub(super) fn check_combination(&self, points: &Points, is_discrete: bool, placed: usize) -> Result<(), Error> {
        let Options { table, fixed_sites, circuity, opening, any_k, max_distance, capacities, .. } = &self.options;
        let (Capacities { min_load, capacity, loads, is_split }, rules) = (capacities, &self.rules);
        let (is_sum, is_euclidean) = (self.options.objective == Objective::Sum, self.gauge.form() == Form::Euclidean);
        let Options { supply, unserved_cost, outliers, service, .. } = &self.options;
        let (may_leave, is_cover) =
            (unserved_cost.is_some() || outliers.is_some(), matches!(self.options.objective, Objective::Cover { .. }));
        let needs_discs = !is_sum || max_distance.is_some() || service.is_some();
        let (dimension, is_sparse, is_cosine) = (points.dimension(), points.is_sparse(), self.is_cosine);
        let has_common_rules = !(rules.common.is_empty() && rules.inside.is_empty() && rules.outside.is_empty());
        let has_rules = has_common_rules || !rules.own.is_empty();
        let refusals = [
            (
                is_cosine && (!is_euclidean || self.unit.is_some() || table.is_some()),
                "cosine distance takes the place of a gauge, of great circles and of a table of costs; choose one",
            ),
            (is_cosine && has_rules, "cosine distance takes no constraints and no regions"),
            (
                is_cosine && needs_discs && !is_discrete,
                "under cosine distance, the objectives max and cover, a maximum distance and a minimum share need candidates",
            ),
            (
                is_cosine && supply.has_suppliers(),
                "suppliers need a gauge, great circles or roads, not cosine distance",
            ),
            (is_sparse && supply.is_set(), "suppliers and handling costs need dense points"),
            (
                is_sparse && (!is_euclidean || self.unit.is_some()),
                "a sparse matrix needs the gauge l2 or cosine distance",
            ),
            (
                is_sparse && (is_discrete || has_rules || needs_discs || capacities.is_set() || *any_k),
                "candidates, capacities, constraints, other objectives and an open k need dense points, not a sparse matrix",
            ),
            (!is_sum && opening.is_some(), "opening costs require the objective sum"),
            (!is_sum && supply.is_set(), "suppliers and handling costs require the objective sum"),
            (
                !is_sum && (may_leave || service.is_some()),
                "unserved demand, outliers and a minimum share require the objective sum",
            ),
            (!is_sum && min_load.is_set(), "a minimum load requires the objective sum"),
            (!is_sum && !is_cover && capacity.is_set(), "a capacity requires the objective sum or cover"),
            (
                is_cover && capacity.is_set() && (*any_k || max_distance.is_some()),
                "under the objective cover, what does not fit a capacity is uncovered: that needs k, and no maximum distance",
            ),
            (
                unserved_cost.is_some() && outliers.is_some(),
                "unserved demand has either a cost or a share of outliers; choose one",
            ),
            (
                (supply.rate.is_some() || supply.weights.is_some()) && !supply.has_suppliers(),
                "an inbound rate and the weights of suppliers need suppliers",
            ),
            (
                supply.has_suppliers() && table.is_some() != supply.table.is_some(),
                "suppliers take their distances from a table of their own if the demand has a table of costs, and only then",
            ),
            (
                placed == 0 && !fixed_sites.is_empty() && supply.handling.fixed.is_some(),
                "a site that is fixed by its index takes its candidate's handling cost",
            ),
            (
                (loads.is_some() || *is_split) && !capacities.is_set(),
                "loads and splitting need a capacity or a minimum load",
            ),
            (
                placed == 0 && !fixed_sites.is_empty() && (min_load.fixed.is_some() || capacity.fixed.is_some()),
                "a site that is fixed by its index takes its candidate's capacity and minimum load",
            ),
            (
                *any_k && opening.is_none() && max_distance.is_none() && capacity.new.is_none() && service.is_none(),
                "without k, an opening cost, a maximum distance, a minimum share or a capacity must set the number of facilities",
            ),
            (
                *any_k && unserved_cost.is_some() && opening.is_none() && service.is_none(),
                "if demand may go unserved at a cost, one facility meets any limit: give k, an opening cost or a minimum share",
            ),
            (*any_k && !is_discrete && capacities.is_listed(), "a limit on load for each free centre needs k"),
            (
                table.is_some() && (!is_euclidean || circuity.is_some_and(|factor| factor != 1.0)),
                "a table of costs replaces the distance, so it takes no gauge and no circuity",
            ),
            (
                dimension == 0 && has_common_rules,
                "constraints and regions need coordinates for the points and for the sites",
            ),
            (
                !is_discrete && needs_discs && dimension > 3,
                "for free centres, the objectives max and cover, a maximum distance and a minimum share need at most three dimensions; give candidates",
            ),
            (
                !rules.own.is_empty() && (is_discrete || needs_discs || *any_k),
                "constraints on single centres require k free centres, the objective sum, and no maximum distance or minimum share",
            ),
        ];
        refusals.into_iter().find(|(is_refused, _)| *is_refused).map_or(Ok(()), |(_, why)| Err(Error::Combination(why)))
    }
}
