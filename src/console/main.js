// The console. link/ talks to the daemon, frame/ surrounds every screen, and screens/ are built from parts/.

// First, so that STOP works while the screens are still loading.
import "./frame/header.js";
import "./frame/visit.js";
import "./screens/driving/chair.js";
import "./screens/driving/drive.js";
import "./screens/driving/practice.js";
import "./screens/driving/riding.js";
import "./screens/driving/settings.js";
import "./screens/learning/calibrate.js";
import "./screens/learning/check.js";
import "./screens/learning/cues.js";
import "./screens/learning/feedback.js";
import "./screens/learning/report.js";
import "./screens/learning/train.js";
import "./screens/visit/contact.js";
import "./screens/visit/discard.js";
import "./screens/visit/headset.js";
import "./screens/visit/people.js";
import "./screens/visit/progress.js";
import { startRouting } from "./frame/router.js";
import { askForToken } from "./link/api.js";
import { connect } from "./link/stream.js";

askForToken();
startRouting();
connect((path) => new WebSocket(location.origin.replace("http", "ws") + path));
