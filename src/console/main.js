// The console. link/ talks to the daemon, frame/ surrounds every screen, and screens/ are built from parts/.

// First, so that STOP works while the screens are still loading.
import "./frame/header.js";
import "./screens/calibrate.js";
import "./screens/check.js";
import "./screens/contact.js";
import "./screens/cues.js";
import "./screens/drive.js";
import "./screens/feedback.js";
import "./screens/headset.js";
import "./screens/people.js";
import "./screens/practice.js";
import "./screens/progress.js";
import "./screens/report.js";
import "./screens/riding.js";
import "./screens/train.js";
import { startRouting } from "./frame/router.js";
import { connect } from "./link/stream.js";

startRouting();
connect();
