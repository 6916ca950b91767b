import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { createModuleSource } from "@phase-imports/babel-plugin-transform/compile";
import { AbstractModuleSource, ModuleSource } from "@phase-imports/runtime";
import "@phase-imports/runtime/iterator-includes/auto";
import source add from "./add.wasm";
import defer * as heavy from "./heavy.js";
import source task from "./task.js";

async function startWorker(source) {
  const [message] = await once(new Worker(source), "message");
  console.log(message);
}

async function main() {
  console.log("start");
  console.log("deferred", heavy.amount);
  console.log("wasm", add instanceof AbstractModuleSource, new WebAssembly.Instance(add).exports.add(20, 22));
  console.log("source", task instanceof ModuleSource);
  console.log("imported", (await import(task)).name);
  const created = createModuleSource("export const sum = 1 + 2;", "file:///created/sum.js");
  console.log("created", created instanceof ModuleSource, (await import(created)).sum);
  console.log("includes", [1, 2].values().includes(2));

  if (process.argv.includes("--worker")) {
    const text = 'import { parentPort } from "node:worker_threads"; parentPort.postMessage("worker");';
    await startWorker(createModuleSource(text, "file:///created/worker.js"));
  }
}

main();
