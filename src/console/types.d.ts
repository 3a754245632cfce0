// The parts of /v1/openapi.json that the console reads.

type Tone = "good" | "wait" | "bad" | "none" | "live";
type Command = "left" | "right" | "rest";
type State = "stopped" | "paused" | "no_signal" | "poor_signal" | "warming_up" | "unproven" | "active";
type Grade = "not_yet" | "fit_to_practise" | "fit_to_drive";
type Control = "steer" | "switch" | "face";
type CuedKind = "calibration" | "check" | "feedback";
type Cue = "ready" | "break" | "eyes_closed" | "switch" | Command | `prepare_${Command | "switch"}`;
type Gesture = "eyebrows" | "smile" | "bite";
type Activity = "talking" | "laughing" | "chewing" | "swallowing" | "yawning" | "turning_head" | Gesture;
type Move = "forward" | "left" | "right" | "back" | "help" | "break";
type Prompt = Move | "sure" | "go_on" | "let_go" | "rest" | "ready" | "gesture";
type Layout = "short" | "full" | "doorway" | "turn_round" | "table";
type Choose = "press" | "confirm" | "weigh";
type Mode = "scan" | "steer" | "steer_and_switch";

interface Messages {
  status: Status | null;
  decision: Decision | null;
  motion: (Offer & { seq: number }) | null;
  course: Course | null;
  samples: { microvolts: (number | null)[][] } | null;
}

interface Status {
  state: State;
  reason: string | null;
  stopped: boolean;
  stop_is_routine: boolean;
  help: number | null;
  tablet: "off" | "waiting" | "away" | "showing";
  chair: Chair;
  unfamiliar: boolean;
  changes: number;
  alarms: string[];
  signal: Signal | null;
  lost_samples: number;
  model: ModelInfo | null;
  switch_model: ModelInfo | null;
  previous_model: string | null;
  recording: string | null;
  calibration: CuedRun | null;
  training: Training | null;
  simulated_intent: Command | null;
  rider: Person | null;
  clinic: {
    dir: string;
    source: Source | null;
    source_name: string | null;
    person: Person | null;
    visit: string | null;
    check: Check | null;
  } | null;
  pilot: Pilot | null;
  course: Course | null;
  listeners: { sentence: string; who: { kind: "decisions" | "motion" | "lsl"; name: string }[] };
}

interface Decision {
  state: State;
  reason?: string;
  command: Command;
  switch?: boolean;
  switch_evidence?: number;
  p: Record<string, number> | null;
  evidence: Record<string, number> | null;
}

// The signal

interface Source {
  kind: "simulator" | "lsl" | "ble" | "usb";
  person?: number;
  gain_spread?: number;
  dead?: string[];
}

interface Signal {
  name: string;
  rate: number;
  arriving: boolean;
  battery: number | null;
  electrodes: Electrode[];
  trouble: string | null;
  only_swings: boolean;
  off_head: boolean;
  dead: string[];
  without: string[];
}

interface Electrode {
  name: string;
  contact: "unknown" | "none" | "poor" | "fair" | "good";
  condition: "unknown" | "bad" | "poor" | "fair" | "good";
  fault: string | null;
}

// People

interface Task {
  kind: string;
  wording: string | null;
}

interface Tasks {
  left: Task | null;
  right: Task | null;
  face: string | null;
}

interface Person {
  id: string;
  name: string;
  tasks: Tasks;
  control: Control | null;
  hold_to_move: boolean;
  prompts: { language: string | null; speak: boolean; words: Partial<Record<Prompt, string>> };
}

interface ListedPerson {
  id: string;
  name: string;
  control: Control | null;
  grade: Grade | null;
  visits: number;
  last_visit: number | null;
  error: string | null;
}

interface PersonRecord extends Person {
  visits: Visit[];
  discarded: string[];
  progress: Progress;
  problems: string[];
}

interface Progress {
  sentences: string[];
  feedback: { recording: string; points: number; best_before: number | null } | null;
  courses: { layout: Layout; best_s: number | null; by_visit: (number | null)[] }[];
}

interface Visit {
  id: string;
  started: number;
  results: Result[];
}

type Result = { time: number; simulated: boolean } & (
  | { kind: "calibration"; trials_done: number; trials: number; usable: boolean }
  | { kind: "feedback"; control: Control; sensitivity: number; score: Score }
  | { kind: "training"; control: Control; model: string; grade: Grade; score: Score }
  | { kind: "check"; control: Control; score: Score | null; works: boolean | null }
  | { kind: "course"; layout: Layout; seconds: number; finished: boolean; collisions: number; unwanted_moves: number }
);

interface Score {
  attempts: number;
  hits: number;
  wrong: number;
  false_commands: number;
  rest_s: number;
  false_per_min: number | null;
  delay_s: number | null;
  separation?: number;
  choosing?: { correct: number; wrong: number; median_s: number; idle_per_min: number };
}

// Cued runs and models

interface CuedRun {
  kind: CuedKind;
  phase: "running" | "paused" | "finished" | "aborted";
  tasks: Tasks;
  cue: Cue | null;
  activity: Activity | null;
  cued_rest: boolean;
  recording: string | null;
  words: string | null;
  seconds: number | null;
  step: number;
  trials_done: number;
  trials: number;
  repeated: number;
  reason: string | null;
  outcome: { usable: boolean; text: string } | null;
  feedback: Feedback | null;
}

interface Feedback {
  level: number;
  other: number;
  sensitivity: number;
  last: "hit" | "wrong" | "missed" | "quiet" | "false" | null;
  score: Score;
}

interface Check {
  phase: "not_needed" | "due" | "testing" | "done" | "failed";
  text: string;
  works: boolean | null;
  models: {
    control: Control;
    before: { model: string; score: Score } | null;
    today: Score | null;
    after: { model: string; grade: Grade; score: Score } | null;
  }[];
}

interface Training {
  running: boolean;
  fraction: number;
  doing: string;
  model: string | null;
  error: string | null;
  comparison: Comparison | null;
}

interface Comparison {
  options: {
    control: Control;
    model: string | null;
    grade: Grade | null;
    score: Score | null;
    text: string;
    error: string | null;
  }[];
  recommended: { control: Control; model: string; switch: string | null; text: string } | null;
}

interface ModelInfo {
  name: string;
  title: string;
  control: Control;
  grade: Grade;
  threshold: number;
  classes: string[];
  card: {
    choose: Choose | null;
    summary: string;
    verdict: string;
    warnings: string[];
    simulated: boolean;
    activities: { activity: Activity; seconds: number; presses: number }[];
  };
}

interface ListedModel {
  name: string;
  model: ModelInfo | null;
  error: string | null;
  has_report: boolean;
}

interface FileInfo {
  name: string;
  kind: CuedKind | "course" | "session" | "other";
  bytes: number;
  modified: number;
}

// The pilot

interface Offer {
  phase: "disarmed" | "choosing" | "moving";
  option: Move | null;
  asking: "offer" | "confirm" | "wake" | null;
  closeness?: { option: Move | null; share: number };
  reason?: string | null;
  on_break: boolean;
  remaining_s: number | null;
  length_s: number | null;
}

/** How the moves are chosen. */
interface Way {
  mode: Mode | null;
  choose: Choose | null;
  options: Move[];
  hold_to_move?: boolean;
}

interface Preferences {
  offer_s: number;
  forward_s: number;
  turn_s: number;
  back_s: number;
  options: Move[];
}

interface Chair {
  state: "none" | "connecting" | "connected" | "unconfirmed" | "lost";
  sentence: string;
  choice: Record<string, string | number | boolean> | null;
  testing: Move | null;
}

interface Pilot extends Offer, Way {
  preferences: Preferences;
  arming: boolean;
  cannot_arm: string | null;
  warning: string | null;
}

interface Pose {
  x: number;
  y: number;
  heading: number;
}

interface Course extends Pose, Way {
  state: "running" | "finished" | "abandoned";
  layout: Layout;
  seconds: number;
  collisions: number;
  unwanted_moves: number;
  touching: boolean;
  advice: Move | null;
  cue: "rest" | "press" | "left" | "right" | "hold";
  simulated: boolean;
  pilot: Offer;
}

interface Geometry {
  width: number;
  height: number;
  walls: number[][];
  route: number[][];
  start: Pose;
  goal: { x: number; y: number; radius: number };
  chair_radius: number;
  table: number[] | null;
}
