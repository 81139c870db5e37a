//! What the quadratic assignment problems share: flows between facilities, times distances.

use homap_formats::Input;
use homap_model::{
    Cost, EdgeCost, Goal, Graph, Kind, Links, Model, Names, Number, Objective, Row, Scale, Target,
    VertexCosts, Weights,
};
use serde::Deserialize;

use crate::costs::{Scaled, costs, fitting, product_scales};
use crate::forms::{self, Name, Rows};
use crate::{Instance, Result};

/// Facilities and locations, with every matrix by rows.
pub(crate) struct Plant {
    pub facilities: Names,
    pub locations: Names,
    /// One matrix for each objective; there is at least one.
    pub flows: Vec<Vec<Number>>,
    pub distances: Vec<Number>,
    /// The cost of each facility at each location.
    pub linear: Option<Vec<Number>>,
}

/// The JSON form, in which `Flows` is one matrix or a list of them.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Form<Flows> {
    facilities: Option<Vec<Name>>,
    locations: Option<Vec<Name>>,
    flows: Flows,
    distances: Rows,
    costs: Option<Rows>,
}

impl Plant {
    /// Reads the JSON form; `matrices` lists those under `flows`.
    pub fn from_json<Flows: serde::de::DeserializeOwned>(
        input: &Input,
        matrices: fn(Flows) -> Vec<Rows>,
    ) -> Result<Self> {
        let form: Form<Flows> = forms::read(input)?;
        let flows = matrices(form.flows);
        let first = flows.first().ok_or_else(|| input.error("`flows` holds no matrix"))?;
        let names = |key, names: Option<Vec<Name>>, count| match names {
            Some(names) => forms::names(input, key, names.into_iter().map(|name| name.0)),
            None => Ok(Names::numbered(1, count)),
        };
        let facilities = names("facilities", form.facilities, first.len())?;
        let locations = names("locations", form.locations, form.distances.len())?;
        let (order, sites) = (facilities.len(), locations.len());
        let flows = flows.iter().map(|rows| forms::table(input, "flows", rows, (order, order)));
        let linear = form.costs.map(|rows| forms::table(input, "costs", &rows, (order, sites)));
        Ok(Self {
            facilities,
            locations,
            flows: flows.collect::<Result<_>>()?,
            distances: forms::table(input, "distances", &form.distances, (sites, sites))?,
            linear: linear.transpose()?,
        })
    }

    /// The injection with one goal for each matrix of flows.
    pub fn model(&self, objective: Objective) -> Result<Model> {
        let (order, sites) = (self.facilities.len(), self.locations.len());
        let distances = Scaled::new(&self.distances)?;
        let linear_scale = self.linear.as_ref().map_or(Scale::INTEGER, fitting);
        let (flow_scale, scale) =
            product_scales(fitting(self.flows.iter().flatten()), distances.scale, linear_scale);
        let flows: Vec<Vec<Cost>> =
            self.flows.iter().map(|flows| costs(flow_scale, flows)).collect::<Result<_>>()?;
        // A zero flow adds nothing to a sum, but can be the largest of the products.
        let counts = |&(u, v): &(usize, usize)| {
            objective != Objective::Total || flows.iter().any(|flows| flows[u * order + v] != 0)
        };
        let pairs = (0..order).flat_map(|u| (0..order).map(move |v| (u, v)));
        let source = Graph::merged(order, true, pairs.filter(counts));
        let mut vertex_costs = VertexCosts::default();
        if let Some(linear) = &self.linear {
            let row =
                |u: usize| Ok(Row::Dense(costs(scale, &linear[u * sites..][..sites])?.into()));
            vertex_costs.rows = (0..order).map(row).collect::<Result<_>>()?;
        }
        let goal = |flows: &Vec<Cost>| Goal {
            edge_costs: source
                .edges()
                .map(|(u, v)| EdgeCost::product(flows[u * order + v]))
                .collect(),
            vertex_costs: vertex_costs.clone(),
            ..Goal::new(objective)
        };
        let mut further_goals: Vec<_> = flows.iter().map(goal).collect();
        let goal = further_goals.remove(0);
        let target = Target {
            names: self.locations.clone(),
            links: Links::Complete { loops: true },
            weights: Weights::Matrix(distances.costs.into()),
        };
        let kind = if order == sites { Kind::Bijection } else { Kind::Injection };
        let model = Model::new(self.facilities.clone(), source, target);
        Ok(Model { kind, goal, further_goals, scale, ..model })
    }
}

pub(crate) fn instance(model: Model, sought: &str) -> Instance {
    let (order, sites) = (model.source.order(), model.target.order());
    let crowded = model.kind.is_injective() && order > sites;
    let hint = crowded.then(|| format!("there are {order} facilities and {sites} locations"));
    Instance::new(model, sought).hint(hint)
}
