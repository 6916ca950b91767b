import type { Platform } from "../platform.js";
import { kindOf } from "./fetch.js";
import { holdMessages } from "./messages.js";
import { loadWasm } from "./wasm.js";

export const platform: Platform = {
  kindOf,
  loadWasm,
  setBackgroundTimeout(callback, delay) {
    const timer = setTimeout(callback, delay);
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
