// The console. link/ talks to the daemon, frame/ surrounds every screen, and screens/ are built from parts/.

// First, so that STOP works while the screens are still loading.
import "./frame/header.js";
import "./screens/driving/drive.js";
import "./screens/driving/practice.js";
import "./screens/driving/riding.js";
import "./screens/learning/calibrate.js";
import "./screens/learning/check.js";
import "./screens/learning/cues.js";
import "./screens/learning/feedback.js";
import "./screens/learning/report.js";
import "./screens/learning/train.js";
import "./screens/visit/contact.js";
import "./screens/visit/headset.js";
import "./screens/visit/people.js";
import "./screens/visit/progress.js";
import { startRouting } from "./frame/router.js";
import { connect } from "./link/stream.js";

startRouting();
connect();
