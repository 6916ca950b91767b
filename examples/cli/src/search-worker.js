import { readFileSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import oniguruma from "vscode-oniguruma";
import source engine from "vscode-oniguruma/release/onig.wasm";

await oniguruma.loadWASM({
  instantiator: async (imports) => ({ module: engine, instance: await WebAssembly.instantiate(engine, imports) }),
});

const { pattern, file } = workerData;
const scanner = oniguruma.createOnigScanner([pattern]);
const lines = readFileSync(file, "utf8").split(/\r?\n/);
parentPort.postMessage(
  lines.flatMap((line, index) => (scanner.findNextMatchSync(line, 0) ? [`${index + 1}: ${line}`] : [])),
);
