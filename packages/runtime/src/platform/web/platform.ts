import type { Platform } from "../platform.js";
import { kindOf } from "./fetch.js";
import { holdMessages } from "./messages.js";
import { loadWasm } from "./wasm.js";

const LOADING_TIME_MS = 3000;

export const platform: Platform = {
  warn: (message) => console.warn(`PhaseImportsWarning: ${message}`),
  kindOf,
  loadWasm,
  afterLoading(callback) {
    const timer = setTimeout(callback, LOADING_TIME_MS);
    return () => clearTimeout(timer);
  },
  startWorker(Worker, { url, type }, target, options) {
    // The fragment never reaches the server, and still tells shared workers apart.
    const script = new URL(url);
    script.hash = new URLSearchParams({ target, type: type ?? "classic" }).toString();
    return new Worker(script, { ...options, type });
  },
  workerStart() {
    const parameters = new URLSearchParams(location.hash.slice(1));
    return {
      bootstrap: { url: new URL(location.href), type: parameters.get("type") as WorkerType },
      target: parameters.get("target") as string,
    };
  },
  holdMessages,
};
