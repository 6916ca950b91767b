import { once } from "node:events";
import { Worker } from "node:worker_threads";
import source searchWorker from "./search-worker.js";

const TIME_LIMIT_MS = 30_000;

/** A pattern can backtrack for ever, and only a worker can be stopped in the middle of that. */
export async function search(pattern, file) {
  const worker = new Worker(searchWorker, { workerData: { pattern, file } });
  try {
    const [lines] = await once(worker, "message", { signal: AbortSignal.timeout(TIME_LIMIT_MS) });
    return lines;
  } finally {
    await worker.terminate();
  }
}
