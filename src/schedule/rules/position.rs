//! Stops marked `first` come before all the others of their route, and those marked `last` after them.

use crate::model::{Customer, Edge, Position, Rule};
use crate::schedule::prelude::*;

pub(super) struct RoutePosition;

#[derive(Clone)]
pub(crate) struct Marks {
    /// The least and the greatest in a stretch. A depot's lie the other way round, and so fit anywhere.
    range: [Position; 2],
    are_in_order: bool,
}

impl Segment for Marks {
    fn of(shift: &Shift, nodes: &[Node]) -> Self {
        let mark = nodes[0].is_visit().then(|| shift.customer(nodes[0].site).route_position);
        Self { range: [mark.unwrap_or(Position::Last), mark.unwrap_or(Position::First)], are_in_order: true }
    }

    fn join(&self, _: Edge, next: &Self, _: &Shift) -> Self {
        Self {
            range: [self.range[0].min(next.range[0]), self.range[1].max(next.range[1])],
            are_in_order: self.are_in_order && next.are_in_order && self.range[1] <= next.range[0],
        }
    }
}

impl RouteRule for RoutePosition {
    type Memory = Segments<Marks>;
    const NAME: &str = "first and last stops (route_position)";
    const BLAME: Option<&str> = Some("a stop that must be first or last");

    fn concerns(customer: &Customer, _: &[Flow]) -> bool {
        !customer.route_position.is_anywhere()
    }

    fn judge(known: &Segments<Marks>, route: &Candidate, _: &mut Verdict) -> Judgement {
        require(whole(known, route).are_in_order, Rule::RoutePosition)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::random::{Dice, Features, draw};
    use crate::planner::tests::{for_seeds, is_optimal, many};
    use crate::{Options, Problem};

    #[test]
    fn the_search_matches_brute_force_with_first_and_last_stops_among_other_rules() {
        for_seeds(0..many(25), |seed| {
            let (mut problem, mut dice) = (draw(seed, 4, Features::All).problem, Dice::new(seed));
            for customer in &mut problem.customers {
                customer.route_position =
                    [Position::First, Position::Anywhere, Position::Last][dice.index(3)];
            }
            is_optimal(problem)
        });
    }

    #[test]
    fn the_column_is_read_kept_checked_and_refused_where_it_cannot_hold() {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
        let load = |rows: &str| {
            write("customers.csv", &format!("id,x,y,from,route_position\n{rows}"));
            Problem::load(folder.path(), &Options { iterations: Some(100), ..Options::default() })
        };
        write("depots.csv", "id,x,y\nhome,0,0\n");
        write("vehicles.csv", "id\nvan\n");
        write("routes.csv", "vehicle,id\nvan,a\nvan,b\nvan,c\n");
        let problem = load("a,1,0,,\nb,2,0,,First\nc,3,0,,\n").unwrap();
        assert!(problem.solve().unwrap().is_complete());
        assert!(!problem.check(folder.path().join("routes.csv")).unwrap().is_complete());

        let refusal = |rows| load(rows).err().unwrap().to_string();
        assert!(refusal("a,1,0,,second\n").contains("first or last"));
        assert!(refusal("a,1,0,,last\nb,2,0,a,\n").contains("where its goods come from"));
    }
}
