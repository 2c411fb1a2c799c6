//! Passes the suppliers and the handling costs to the solver's builder.

use weber::ProblemBuilder;

use super::Setup;
use super::amounts::{HANDLING_COST, SUPPLIER_WEIGHT};
use crate::{AmountSpec, Error};

impl Setup {
    pub(super) fn add_supply(&self, mut builder: ProblemBuilder) -> Result<ProblemBuilder, Error> {
        if let Some(cost) = &self.terms.handling_cost {
            let amounts = HANDLING_COST.resolve(self, Some(cost), None)?;
            builder =
                amounts.fixed.into_iter().fold(builder.handling_cost(amounts.new), ProblemBuilder::fixed_handling_cost);
        }
        self.add_suppliers(builder, None)
    }

    /// Adds the unit costs of facilities that may stand anywhere, or returns `None` if only listed sites have them.
    pub(super) fn add_supply_anywhere(&self, builder: ProblemBuilder) -> Result<Option<ProblemBuilder>, Error> {
        match self.terms.handling_cost {
            _ if self.suppliers.is_some() && self.travel.is_some() => Ok(None),
            Some(AmountSpec::All(cost)) => self.add_suppliers(builder.handling_cost(cost), None).map(Some),
            Some(_) => Ok(None),
            None => self.add_suppliers(builder, None).map(Some),
        }
    }

    /// On roads, the facilities are at these `nodes`, or else at the problem's sites.
    pub(super) fn add_suppliers(
        &self,
        builder: ProblemBuilder,
        nodes: Option<&[u32]>,
    ) -> Result<ProblemBuilder, Error> {
        let Some(suppliers) = &self.suppliers else {
            let is_stray = self.terms.inbound_rate.is_some() || self.terms.supplier_weight.is_some();
            let error = || Error::Conflict("--inbound-rate and --supplier-weight go with --suppliers".into());
            return if is_stray { Err(error()) } else { Ok(builder) };
        };
        let builder = match (self.routes(), &self.travel) {
            (Some(routes), _) => builder.supplier_costs(routes.inbound_costs(nodes)?),
            (None, Some(_)) => return Err(Error::Conflict(NOT_WITH_COSTS.into())),
            (None, None) => builder.suppliers(suppliers.rows()),
        };
        let builder = self.terms.inbound_rate.into_iter().fold(builder, ProblemBuilder::inbound_rate);
        Ok(self.supplier_weights()?.into_iter().fold(builder, ProblemBuilder::supplier_weights))
    }

    /// The proportions in which every facility draws from the suppliers, unless each draws from its nearest.
    pub(crate) fn supplier_weights(&self) -> Result<Option<Vec<f64>>, Error> {
        let given = self.terms.supplier_weight.as_ref().zip(self.suppliers.as_ref());
        given.map(|(weight, suppliers)| SUPPLIER_WEIGHT.of_sites(weight, suppliers)).transpose()
    }
}

const NOT_WITH_COSTS: &str = "a table of costs has no distances from suppliers, so it takes no --suppliers; give each site's inbound cost as its --handling-cost";
