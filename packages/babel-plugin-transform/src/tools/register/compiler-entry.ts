// The compiler's thread, which the register entry starts only when its cache lacks a file.
import { workerData } from "node:worker_threads";
import { modules } from "./builtins.js";
import { createCompiler } from "./compile.js";
import type { ThreadResponse, Compiler, ThreadRequest, ThreadData } from "./compiler-thread.js";
import { nodeResolver } from "./node-resolver.js";
import { digestOf } from "./scanned.js";

const { settings, conditions, codeCache, needsMaps, port, answered } = workerData as ThreadData;
if (codeCache) modules.enableCompileCache?.(codeCache);

function answer(compiler: Compiler, { name, args }: ThreadRequest): ThreadResponse {
  const warnings: string[] = [];
  // A worker's own output would have to wait for the program's thread.
  console.warn = (warning: string) => warnings.push(warning);
  try {
    return { warnings, result: Reflect.apply(compiler[name], undefined, args) };
  } catch (error) {
    return { warnings, error };
  }
}

void nodeResolver().then((resolve) => {
  const compiler: Compiler = {
    compile: createCompiler({ ...settings, runningHost: { resolve, conditions } }, needsMaps),
    digestOf,
  };
  port.on("message", (question: ThreadRequest | null) => {
    if (!question) return;
    port.postMessage(answer(compiler, question));
    Atomics.store(answered, 0, 1);
    Atomics.notify(answered, 0);
  });
});
