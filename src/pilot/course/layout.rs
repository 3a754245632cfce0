//! The courses' walls, and the way through them. Lengths are in metres, with y up.

use crate::pilot::Choice;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::f64::consts::PI;

type Point = [f64; 2];

const CHAIR_RADIUS: f64 = 0.35;
/// The advice keeps the chair this far from the walls where it can.
const MARGIN: f64 = 0.15;
/// What a turn costs the advice, in metres, so that it does not turn for a small gain.
const TURN_COST: f64 = 0.15;
/// What a metre off the route costs it, so that it keeps to the middle.
const DETOUR_COST: f64 = 1.5;
/// The spacing at which a line is checked against the walls.
const PROBE: f64 = 0.1;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Layout {
    /// One corner.
    Short,
    /// A corner to the left and one to the right.
    #[default]
    Full,
}

#[derive(Debug, Clone, Copy, Serialize, JsonSchema)]
pub struct Pose {
    pub x: f64,
    pub y: f64,
    /// Radians anticlockwise from the x axis.
    pub heading: f64,
}

impl Pose {
    pub fn advanced(self, distance: f64) -> Self {
        Self { x: self.x + distance * self.heading.cos(), y: self.y + distance * self.heading.sin(), ..self }
    }

    pub fn turned(self, angle: f64) -> Self {
        Self { heading: self.heading + angle, ..self }
    }

    fn place(self) -> Point {
        [self.x, self.y]
    }
}

#[derive(Debug, Clone, Serialize, JsonSchema)]
struct Goal {
    x: f64,
    y: f64,
    radius: f64,
}

/// A course, in metres, with y up.
#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Floor {
    width: f64,
    height: f64,
    /// The corners of a closed polygon, with the floor inside.
    walls: &'static [Point],
    /// The middle of the corridor, from the start to the goal.
    route: &'static [Point],
    pub start: Pose,
    goal: Goal,
    chair_radius: f64,
}

impl Layout {
    #[rustfmt::skip]
    pub fn floor(self) -> Floor {
        let (walls, route): (&[Point], &[Point]) = match self {
            Self::Short => (
                &[[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [2.0, 4.0], [2.0, 2.0], [0.0, 2.0]],
                &[[1.0, 1.0], [3.0, 1.0], [3.0, 3.0]],
            ),
            Self::Full => (
                &[[0.0, 0.0], [5.0, 0.0], [5.0, 3.0], [9.0, 3.0], [9.0, 5.0], [3.0, 5.0], [3.0, 2.0], [0.0, 2.0]],
                &[[1.0, 1.0], [4.0, 1.0], [4.0, 4.0], [8.0, 4.0]],
            ),
        };
        let [width, height] = [0, 1].map(|axis| walls.iter().map(|corner| corner[axis]).fold(0.0, f64::max));
        let ([x, y], end) = (route[0], route[route.len() - 1]);
        let (start, goal) = (Pose { x, y, heading: 0.0 }, Goal { x: end[0], y: end[1], radius: 0.75 });
        Floor { width, height, walls, route, start, goal, chair_radius: CHAIR_RADIUS }
    }
}

/// What one move does to the chair.
#[derive(Debug, Clone, Copy)]
pub struct Stride {
    pub distance: f64,
    pub angle: f64,
}

impl Floor {
    pub fn is_at_goal(&self, pose: Pose) -> bool {
        distance(pose.place(), [self.goal.x, self.goal.y]) <= self.goal.radius
    }

    pub fn fits(&self, pose: Pose) -> bool {
        self.clearance(pose.place()) >= 0.0
    }

    /// The next move: forward, or a turn towards the heading from which a run gains most without touching a wall.
    pub fn advise(&self, pose: Pose, stride: Stride, turns: &[Choice]) -> Choice {
        let most = (2.0 * PI / stride.angle).ceil() as usize;
        let plans = turns.iter().flat_map(|&turn| (1..most).map(move |count| (turn, count as f64)));
        let cost = |&(first, count): &(Choice, f64)| {
            let angle = first.speeds()[1] * count * stride.angle;
            let end = pose.turned(angle).advanced(stride.distance).place();
            let to_go = if self.is_open(pose.place(), end) { self.distance_to_go(end) } else { f64::INFINITY };
            (first, to_go + TURN_COST * angle.abs() / (PI / 4.0))
        };
        let costs = [(Choice::Forward, 0.0)].into_iter().chain(plans).map(|plan| cost(&plan));
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(Choice::Forward, |(first, _)| first)
    }

    /// Back to the route, and along it to the goal.
    fn distance_to_go(&self, from: Point) -> f64 {
        let (mut beyond, mut least) = (0.0, f64::INFINITY);
        for leg in self.route.windows(2).rev() {
            let joins = nearest_on(leg[0], leg[1], from);
            least = least.min(DETOUR_COST * distance(from, joins) + distance(joins, leg[1]) + beyond);
            beyond += distance(leg[0], leg[1]);
        }
        least
    }

    /// A chair that is already close to a wall may still move, if it comes no closer.
    fn is_open(&self, from: Point, to: Point) -> bool {
        let (needed, steps) = (MARGIN.min(self.clearance(from)), (distance(from, to) / PROBE).ceil());
        (1..=steps as usize).all(|step| self.clearance(between(from, to, step as f64 / steps)) >= needed)
    }

    /// From the chair's edge to the nearest wall.
    fn clearance(&self, place: Point) -> f64 {
        let walls = self.walls.iter().zip(self.walls.iter().cycle().skip(1));
        walls.map(|(&a, &b)| distance(place, nearest_on(a, b, place))).fold(f64::INFINITY, f64::min) - CHAIR_RADIUS
    }
}

fn distance(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

/// The point of the segment from `a` to `b` that is nearest to `place`.
fn nearest_on(a: Point, b: Point, place: Point) -> Point {
    let along = (place[0] - a[0]) * (b[0] - a[0]) + (place[1] - a[1]) * (b[1] - a[1]);
    between(a, b, (along / distance(a, b).powi(2)).clamp(0.0, 1.0))
}

fn between(a: Point, b: Point, share: f64) -> Point {
    [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]))
}
