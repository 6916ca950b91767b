// What a worker runs when it is started from the source of a module that exact mode compiled.
import { platform } from "#platform";
import { nativeImport } from "../dynamic-import.js";
import { claim, install, loading } from "../exact/define.js";
import { loadAndLink } from "../exact/entry.js";
import { reportUncaught } from "../exact/uncaught.js";
import { evaluateInTurn } from "../linker/evaluate-in-turn.js";
import { runSteps } from "../linker/recursion.js";

async function start(): Promise<void> {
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

start().catch(reportUncaught);
