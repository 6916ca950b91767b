// node --import @phase-imports/runtime/trace app.js
import { startTrace } from "./trace/start.js";

startTrace();
