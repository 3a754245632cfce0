// The parts of /v1/openapi.json that the console reads.

type Command = "left" | "right" | "rest";
type State = "stopped" | "paused" | "no_signal" | "poor_signal" | "warming_up" | "unproven" | "active";
type Cue = "ready" | "rest" | "left" | "right" | "prepare_rest" | "prepare_left" | "prepare_right" | "eyes_closed";

interface Decision {
  state: State;
  reason?: string;
  command: Command;
  p: Record<string, number> | null;
  evidence: Record<string, number> | null;
  valid_ms: number;
}

interface Electrode {
  name: string;
  contact: "unknown" | "none" | "poor" | "fair" | "good";
  fault: string | null;
}

interface ModelInfo {
  name: string;
  pipeline: string;
  classes: string[];
  card: { proven: boolean; verdict: string; warnings: string[]; simulated: boolean };
}

interface ListedModel {
  name: string;
  model: ModelInfo | null;
  error: string | null;
  has_report: boolean;
}

interface FileInfo {
  name: string;
  bytes: number;
  modified: number;
}

interface Status {
  state: State;
  reason: string | null;
  stopped: boolean;
  alarms: string[];
  signal: { name: string; rate: number; arriving: boolean; battery: number | null; electrodes: Electrode[] } | null;
  lost_samples: number;
  model: ModelInfo | null;
  previous_model: string | null;
  recording: string | null;
  calibration: {
    phase: "running" | "paused" | "finished" | "aborted";
    cue: Cue | null;
    step: number;
    trials_done: number;
    trials: number;
    reason: string | null;
  } | null;
  training: { running: boolean; fraction: number; doing: string; model: string | null; error: string | null } | null;
  subscribers: number;
  simulated_intent: Command | null;
}
