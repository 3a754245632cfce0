// The practice course's rules, with no page in them: rest along each straight, turn at each corner.

export const CORNERS = [[60, 320], [220, 320], [220, 90], [420, 90], [420, 270], [620, 270], [620, 90], [820, 90], [820, 320], [950, 320]];
const STRAIGHT_S = 6;
/** A turn that has not come by then is missed, and made for the person. */
const PATIENCE_S = 8;
/** Evidence lags, so a command this early in a stretch still belongs to the one before. */
const LAG_S = 1;

/** @param {number} leg */
function headingOf(leg) {
  const [[x, y], [nextX, nextY]] = CORNERS.slice(leg, leg + 2);
  return (Math.atan2(nextY - y, nextX - x) * 180) / Math.PI;
}

/**
 * The way to turn at the end of a leg.
 * @param {number} leg
 * @returns {Command}
 */
export function turnAfter(leg) {
  return (headingOf(leg + 1) - headingOf(leg) + 360) % 360 < 180 ? "right" : "left";
}

export class Course {
  leg = 0;
  /** Seconds since this leg began. Past STRAIGHT_S the chair is waiting at the corner. */
  seconds = 0;
  finished = false;
  /** @type {("hit" | "wrong" | "missed")[]} */
  turns = [];
  falseCommands = 0;
  restSeconds = 0;
  /** @type {Command} */
  command = "rest";
  /** Degrees by which the chair points off its leg, as it turns or swerves. */
  swerve = 0;

  /** @returns {Command} What the person should imagine now. */
  get wanted() {
    return this.finished || this.seconds < STRAIGHT_S ? "rest" : turnAfter(this.leg);
  }

  get pose() {
    const [[x, y], [nextX, nextY]] = CORNERS.slice(this.leg, this.leg + 2);
    const share = Math.min(1, this.seconds / STRAIGHT_S);
    return { x: x + share * (nextX - x), y: y + share * (nextY - y), heading: headingOf(this.leg) + this.swerve };
  }

  /** @param {number} seconds Time in which the daemon was steering. */
  advance(seconds) {
    if (this.wanted === "rest") this.restSeconds += seconds;
    this.seconds += seconds;
    const pull = { left: -30, rest: 0, right: 30 }[this.command];
    this.swerve += (pull - this.swerve) * Math.min(1, 4 * seconds);
    if (this.leg === CORNERS.length - 2) this.finished = this.seconds >= STRAIGHT_S;
    else if (this.seconds > STRAIGHT_S + PATIENCE_S) this.#turn("missed");
  }

  /** @param {Command} command */
  steer(command) {
    const isNew = command !== "rest" && command !== this.command;
    this.command = command;
    if (!isNew || this.finished || this.seconds < LAG_S) return;
    if (this.wanted === "rest" || this.seconds < STRAIGHT_S + LAG_S / 2) this.falseCommands += 1;
    else this.#turn(command === this.wanted ? "hit" : "wrong");
  }

  /** @param {"hit" | "wrong" | "missed"} outcome */
  #turn(outcome) {
    this.swerve += this.wanted === "left" ? 90 : -90;
    this.turns.push(outcome);
    this.leg += 1;
    this.seconds = 0;
  }
}
