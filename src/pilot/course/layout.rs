//! The courses' walls, and the way through them. Lengths are in metres, with y up.

use crate::pilot::Choice;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::f64::consts::PI;

type Point = [f64; 2];

const CHAIR_RADIUS: f64 = 0.35;
/// What a turn costs the advice, in metres, so that it does not turn for a small gain.
const TURN_COST: f64 = 0.15;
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
    /// Lining up with a door that is a metre wide.
    Doorway,
    /// Turning round in a dead end.
    TurnRound,
    /// Coming to a stand close to a table.
    Table,
}

/// How carefully the advice drives.
#[derive(Debug, Clone, Copy)]
struct Care {
    /// It keeps the chair this far from the walls where it can.
    margin: f64,
    /// What a metre off the route costs it, so that it keeps to the middle.
    detour_cost: f64,
}

const IN_A_CORRIDOR: Care = Care { margin: 0.15, detour_cost: 1.5 };
const AT_CLOSE_QUARTERS: Care = Care { margin: 0.02, detour_cost: 6.0 };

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
    /// The middle of a table, whose edges are among the walls. The chair must come to a stand before it.
    table: Option<Point>,
    #[serde(skip)]
    care: Care,
}

impl Layout {
    pub const ALL: [Self; 5] = [Self::Short, Self::Full, Self::Doorway, Self::TurnRound, Self::Table];

    /// As part of a sentence.
    pub fn words(self) -> &'static str {
        match self {
            Self::Short => "the short course",
            Self::Full => "the full course",
            Self::Doorway => "the doorway",
            Self::TurnRound => "turning round",
            Self::Table => "drawing up to the table",
        }
    }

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
            Self::Doorway => (
                &[[0.0, 0.0], [5.0, 0.0], [5.0, 2.4], [3.5, 2.4], [3.5, 2.6], [5.0, 2.6], [5.0, 4.8], [0.0, 4.8],
                  [0.0, 2.6], [2.5, 2.6], [2.5, 2.4], [0.0, 2.4]],
                &[[1.0, 1.0], [3.0, 1.0], [3.0, 4.0]],
            ),
            Self::TurnRound => (&[[0.0, 0.0], [5.0, 0.0], [5.0, 1.5], [0.0, 1.5]], &[[1.0, 0.75], [4.0, 0.75]]),
            Self::Table => (
                &[[0.0, 0.0], [5.0, 0.0], [5.0, 4.4], [3.7, 4.4], [3.7, 3.6], [2.3, 3.6], [2.3, 4.4], [0.0, 4.4]],
                &[[1.0, 1.0], [3.0, 1.0], [3.0, 3.0]],
            ),
        };
        let [width, height] = [0, 1].map(|axis| walls.iter().map(|corner| corner[axis]).fold(0.0, f64::max));
        let ([x, y], end) = (route[0], route[route.len() - 1]);
        let start = Pose { x, y, heading: if self == Self::TurnRound { PI } else { 0.0 } };
        let table = (self == Self::Table).then_some([3.0, 4.0]);
        let goal = Goal { x: end[0], y: end[1], radius: if table.is_some() { 0.35 } else { 0.75 } };
        let care = if matches!(self, Self::Short | Self::Full) { IN_A_CORRIDOR } else { AT_CLOSE_QUARTERS };
        Floor { width, height, walls, route, start, goal, chair_radius: CHAIR_RADIUS, table, care }
    }
}

/// What one move does to the chair.
#[derive(Debug, Clone, Copy)]
pub struct Stride {
    pub distance: f64,
    pub angle: f64,
}

impl Floor {
    pub fn is_at_goal(&self, pose: Pose, is_moving: bool) -> bool {
        distance(pose.place(), [self.goal.x, self.goal.y]) <= self.goal.radius && !(is_moving && self.table.is_some())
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
            least = least.min(self.care.detour_cost * distance(from, joins) + distance(joins, leg[1]) + beyond);
            beyond += distance(leg[0], leg[1]);
        }
        least
    }

    /// A chair that is already close to a wall may still move, if it comes no closer.
    fn is_open(&self, from: Point, to: Point) -> bool {
        let (needed, steps) = (self.care.margin.min(self.clearance(from)), (distance(from, to) / PROBE).ceil());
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
