// Format 1: what exact mode's entries and scripts call.
import { install } from "../exact/define.js";
import { locateWorker } from "../source/worker.js";

export { runEntry } from "../exact/entry.js";
export { script } from "../exact/script.js";

install(() => locateWorker(() => new Worker(new URL("./exact-worker.js", import.meta.url), { type: "module" })));
