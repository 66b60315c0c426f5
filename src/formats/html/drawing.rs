//! Routes on their streets, as inline SVG.

use std::fmt::Write as _;
use std::io::{self, Write};

use crate::formats::text::escaped;
use crate::formats::{CREDIT, Scenery, route_colour};
use crate::model::{Distance, Point, Problem, Route, Scale, Stop, StopKind};

type Xy = [f64; 2];

const SIZE: Xy = [480.0, 400.0];
const MARGIN: f64 = 24.0;
const MARK_RADIUS: f64 = 10.5;
/// By prominence: the colour, the width, and the metres a pixel beyond which a line is left out.
const PENS: [(&str, f64, f64); 6] = [
    ("#9cc7e8", 1.5, 200.0),
    ("#b5b5b5", 3.0, f64::INFINITY),
    ("#bdbdbd", 2.4, 400.0),
    ("#c8c8c8", 1.8, 100.0),
    ("#d2d2d2", 1.2, 30.0),
    ("#e2e2e2", 0.7, 5.0),
];

/// From places to pixels.
struct Frame {
    centre: Xy,
    /// Pixels for one unit of each coordinate.
    stretch: Xy,
    /// Metres, or a benchmark's units, in one pixel.
    grain: f64,
}

impl Frame {
    fn around(points: &[Point], scale: Scale) -> Option<Self> {
        let ends = |axis: usize| {
            points
                .iter()
                .map(|point| point.xy()[axis])
                .fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
        };
        let (units, ends) = (points.first()?.units(scale), [ends(0), ends(1)]);
        let grain =
            [0, 1].map(|axis| (ends[axis][1] - ends[axis][0]) * units[axis] / (SIZE[axis] - 2.0 * MARGIN));
        let grain = grain[0].max(grain[1]).max(if scale.is_real() { 0.7 } else { 1e-3 });
        Some(Self {
            centre: ends.map(|[low, high]| low.midpoint(high)),
            stretch: [units[0] / grain, -units[1] / grain],
            grain,
        })
    }

    fn pixel(&self, point: Point) -> Xy {
        [0, 1].map(|axis| SIZE[axis] / 2.0 + (point.xy()[axis] - self.centre[axis]) * self.stretch[axis])
    }
}

fn is_inside(at: Xy, margin: f64) -> bool {
    (0..2).all(|axis| (margin..SIZE[axis] - margin).contains(&at[axis]))
}

fn apart(a: Xy, b: Xy) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// Path data, without the points that would make no difference on paper.
fn path(pixels: &[Xy]) -> String {
    let (mut data, mut last) = (String::new(), None);
    for (index, &at) in pixels.iter().enumerate() {
        if index + 1 == pixels.len() || last.is_none_or(|last| apart(last, at) > 1.5) {
            let _ = write!(
                data,
                "{}{:.1} {:.1}",
                if last.replace(at).is_none() { 'M' } else { 'L' },
                at[0],
                at[1]
            );
        }
    }
    data
}

/// The way from the depot may be far longer than the round, so a lone route is framed by its stops and the roads between them.
fn of_interest(problem: &Problem, routes: &[Route]) -> Vec<Point> {
    let places =
        |stops: &[Stop]| stops.iter().filter_map(|stop| problem.place(stop.site).point).collect::<Vec<_>>();
    let [route] = routes else {
        return routes
            .iter()
            .flat_map(|route| [route.line(problem), places(&route.stops)])
            .flatten()
            .collect();
    };
    let calls: Vec<Stop> = route.stops.iter().filter(|stop| !stop.kind.is_pause()).cloned().collect();
    let rounds = calls.split(|stop| stop.kind != StopKind::Customer);
    let roads = |round: &[Stop]| {
        round.iter().skip(1).flat_map(|stop| &stop.path).map(|&at| Point::Earth(at)).collect()
    };
    rounds.flat_map(|round| [places(round), roads(round)]).flatten().collect()
}

/// Several routes get dots; a lone one gets numbers and arrows.
pub(super) fn draw(
    problem: &Problem,
    routes: &[Route],
    scenery: &[Scenery],
    to: &mut dyn Write,
) -> io::Result<()> {
    let Some(frame) = Frame::around(&of_interest(problem, routes), problem.scale) else { return Ok(()) };
    writeln!(to, "<svg viewBox=\"0 0 {} {}\" role=\"img\" aria-label=\"Map\">", SIZE[0], SIZE[1])?;
    let visible =
        scenery.iter().filter(|line| PENS.get(line.prominence).is_some_and(|pen| frame.grain <= pen.2));
    let lines = visible
        .map(|line| (line, line.points.iter().map(|&at| frame.pixel(Point::Earth(at))).collect::<Vec<Xy>>()));
    let streets: Vec<(&Scenery, Vec<Xy>)> =
        lines.filter(|(_, pixels)| pixels.iter().any(|&at| is_inside(at, -100.0))).collect();
    for (prominence, (colour, width, _)) in PENS.iter().enumerate().rev() {
        let data: String = streets
            .iter()
            .filter(|(line, _)| line.prominence == prominence)
            .map(|(_, pixels)| path(pixels))
            .collect();
        writeln!(to, "<path stroke=\"{colour}\" stroke-width=\"{width}\" d=\"{data}\"/>")?;
    }
    let (mut taken, mut marks) = (Vec::new(), String::new());
    for route in routes {
        let (colour, pixels) = (
            route_colour(problem.livery(route.vehicle)).1,
            route.line(problem).into_iter().map(|point| frame.pixel(point)).collect::<Vec<_>>(),
        );
        writeln!(to, "<path stroke=\"{colour}\" stroke-width=\"2.6\" d=\"{}\"/>", path(&pixels))?;
        if routes.len() == 1 {
            writeln!(to, "<path stroke=\"#111\" stroke-width=\"1.3\" d=\"{}\"/>", arrows(&pixels))?;
        }
        marks += &stop_marks(problem, route, &frame, routes.len() == 1, &mut taken);
    }
    writeln!(to, "{}{marks}{}", street_names(streets, taken), legend(problem, &frame))?;
    writeln!(to, "</svg>")
}

fn arrows(pixels: &[Xy]) -> String {
    let (mut data, mut since_last) = (String::new(), 0.0);
    for piece in pixels.windows(2) {
        let length = apart(piece[0], piece[1]);
        since_last += length;
        if since_last > 55.0 && length > 2.0 {
            let ([x, y], [along, down]) = (
                [0, 1].map(|axis| piece[0][axis].midpoint(piece[1][axis])),
                [0, 1].map(|axis| 4.0 * (piece[1][axis] - piece[0][axis]) / length),
            );
            data +=
                &path(&[[x - along - down, y - down + along], [x, y], [x - along + down, y - down - along]]);
            since_last = 0.0;
        }
    }
    data
}

/// A number that would cover another is moved aside, on a thin line.
fn stop_marks(
    problem: &Problem,
    route: &Route,
    frame: &Frame,
    is_numbered: bool,
    taken: &mut Vec<Xy>,
) -> String {
    let mut numbers = String::new();
    let (mut svg, colour) = (String::new(), route_colour(problem.livery(route.vehicle)).1);
    let pixel = |stop: &Stop| problem.place(stop.site).point.map(|point| frame.pixel(point));
    for [x, y] in [route.stops.first(), route.stops.last()]
        .into_iter()
        .flatten()
        .filter(|stop| problem.customer_at(stop.site).is_none())
        .filter_map(pixel)
    {
        let _ = write!(
            svg,
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"12\" height=\"12\" stroke=\"#fff\"/>",
            x - 6.0,
            y - 6.0
        );
        taken.push([x, y]);
    }
    for (at, number) in
        route.of_kind(StopKind::Customer).zip(1..).filter_map(|(stop, number)| Some((pixel(stop)?, number)))
    {
        let _ = write!(svg, "<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"2.8\" fill=\"{colour}\"/>", at[0], at[1]);
        if is_numbered {
            let around = (0..60).map(f64::from).map(|turn| {
                [
                    at[0] + 7.0 * turn.sqrt() * (2.4 * turn).cos(),
                    at[1] + 7.0 * turn.sqrt() * (2.4 * turn).sin(),
                ]
            });
            let is_free = |spot: &Xy| {
                is_inside(*spot, MARK_RADIUS)
                    && taken.iter().all(|&other| apart(*spot, other) >= 2.0 * MARK_RADIUS)
            };
            let [x, y] = around.into_iter().find(is_free).unwrap_or(at);
            let _ = write!(svg, "<path stroke=\"#111\" stroke-width=\".7\" d=\"{}\"/>", path(&[at, [x, y]]));
            let _ = write!(
                numbers,
                "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{MARK_RADIUS}\" fill=\"#fff\" stroke=\"{colour}\" stroke-width=\"2\"/>"
            );
            let _ =
                writeln!(numbers, "<text class=\"number\" x=\"{x:.1}\" y=\"{:.1}\">{number}</text>", y + 4.6);
            taken.push([x, y]);
        }
    }
    svg + &numbers
}

/// Each street once, along its longest stretch that is clear of everything else.
fn street_names(mut streets: Vec<(&Scenery, Vec<Xy>)>, mut taken: Vec<Xy>) -> String {
    let span =
        |pixels: &[Xy]| pixels.first().zip(pixels.last()).map_or(0.0, |(&first, &last)| apart(first, last));
    streets.retain(|(line, pixels)| !line.name.is_empty() && span(pixels) > 18.0);
    streets.sort_by(|a, b| a.0.prominence.cmp(&b.0.prominence).then(span(&b.1).total_cmp(&span(&a.1))));
    let (mut svg, mut named) = (String::new(), Vec::new());
    for (line, pixels) in &streets {
        let (first, last, middle) = (pixels[0], pixels[pixels.len() - 1], pixels[pixels.len() / 2]);
        let (angle, [x, y]) = (
            ((last[1] - first[1]) / (last[0] - first[0])).atan(),
            if pixels.len() == 2 { [0, 1].map(|axis| first[axis].midpoint(last[axis])) } else { middle },
        );
        let reach = (line.name.chars().count() / 3 + 1) as i32;
        let covered: Vec<Xy> = (-reach..=reach)
            .map(|step| [x + 9.0 * f64::from(step) * angle.cos(), y + 9.0 * f64::from(step) * angle.sin()])
            .collect();
        if !named.contains(&&line.name)
            && covered
                .iter()
                .all(|&at| is_inside(at, 10.0) && taken.iter().all(|&other| apart(at, other) > 17.0))
        {
            let _ = writeln!(
                svg,
                "<text class=\"name\" dy=\"-3\" transform=\"translate({x:.1} {y:.1}) rotate({:.0})\">{}</text>",
                angle.to_degrees(),
                escaped(&line.name)
            );
            named.push(&line.name);
            taken.extend(covered);
        }
    }
    svg
}

fn legend(problem: &Problem, frame: &Frame) -> String {
    let length = 10f64.powf((120.0 * frame.grain).log10().floor());
    let text = if problem.scale.is_real() {
        problem.scale.length(Distance(length as i64))
    } else {
        length.to_string()
    };
    let (width, bottom) = (length / frame.grain, SIZE[1] - 8.0);
    let credit = if problem.map().is_some() { CREDIT } else { "" };
    format!(
        "<path stroke=\"#111\" d=\"M10 {}v4h{width:.1}v-4\"/><text class=\"name\" x=\"{:.1}\" y=\"{bottom}\">{text}</text><text class=\"name\" x=\"{}\" y=\"{bottom}\">{credit}</text>",
        bottom - 4.0,
        width + 36.0,
        SIZE[0] - 90.0
    )
}
