import { platform } from "#platform";
import { nativeImport } from "../import-call/dynamic-import.js";
import { claim, install, loading } from "./define.js";
import { loadAndLink } from "./entry.js";
import { reportUncaught } from "./uncaught.js";
import { evaluateInTurn } from "../linker/evaluate-in-turn.js";
import { runSteps } from "../linker/recursion.js";

/** Runs the module that this worker was started for. */
export async function startWorker(): Promise<void> {
  const { bootstrap, target } = platform.workerStart();
  install(() => bootstrap);
  const release = platform.holdMessages();
  try {
    await nativeImport(target);
    // A bundled worker exports nothing, and may still be loading its chunks.
    if (loading().unclaimed.size === 0) await new Promise((resolve) => setTimeout(resolve));
    const root = [...loading().unclaimed].pop();
    // An entry or an uncompiled module has run by itself.
    if (!root) return;
    claim(root);
    await runSteps(loadAndLink(root));
    evaluateInTurn(root)?.catch(reportUncaught);
  } finally {
    release();
  }
}
