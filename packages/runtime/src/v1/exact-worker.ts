// What a worker runs when it is started from the source of a module that exact mode compiled.
import { reportUncaught } from "../exact/uncaught.js";
import { startWorker } from "../exact/worker.js";

startWorker().catch(reportUncaught);
