//! The best partition, as the cheapest wishes to drop so that no path of wishes to be together joins
//! two vertices that wish to be apart (Lange, Karrenbauer and Andres, 2018).

use homap_model::Cost;

use super::conflicts::{Conflicts, Wish, resolve};
use crate::common::bits::{self, BitMatrix};
use crate::common::partition::Partition;
use crate::portfolio::{Context, Halt};
use crate::structure::clusters::Clusters;

struct Wishes<'a> {
    view: &'a Clusters,
    ideal: Cost,
    together: BitMatrix,
    apart: Vec<Wish>,
}

pub(crate) fn run(view: &Clusters, context: &mut Context) -> Result<(), Halt> {
    let mut wishes = Wishes {
        view,
        ideal: view.ideal(),
        together: BitMatrix::new(view.order, view.order),
        apart: Vec::new(),
    };
    for v in 0..view.order {
        for (u, &cost) in view.row(v).iter().enumerate() {
            wishes.apart.extend((cost > 0 && u < v).then_some((u, v)));
            if cost < 0 {
                wishes.together.insert(v, u);
            }
        }
    }
    resolve(&mut wishes, view.order, context)?;
    context.exhausted();
    Ok(())
}

impl Conflicts for Wishes<'_> {
    fn arcs(&self) -> &BitMatrix {
        &self.together
    }

    fn closers(&self) -> &[Wish] {
        &self.apart
    }

    fn price(&self, (u, v): Wish) -> Option<(Wish, Cost)> {
        let cost = self.view.row(u)[v];
        (cost != self.view.barred).then_some(((u.min(v), u.max(v)), cost.abs()))
    }

    fn cutoff(&mut self, context: &mut Context) -> Cost {
        context.cutoff() - self.ideal
    }

    fn accept(&mut self, arcs: &BitMatrix, context: &mut Context) -> Result<(), Halt> {
        let (order, mut parts) = (self.view.order, Partition::new(self.view.order));
        (0..order).for_each(|u| bits::members(arcs.row(u)).for_each(|v| _ = parts.unite(u, v)));
        context.offer_total(crate::common::interner::classify((0..order).map(|u| parts.find(u))).0)
    }

    fn prove(&mut self, bound: Cost, context: &mut Context) {
        context.prove(self.ideal + bound);
    }
}
