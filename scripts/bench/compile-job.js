// Compiles a folder in a fresh process, and prints the time from loading the plugins on, and the memory.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import babel from "@babel/core";

const [directory, configFile, passes = "1"] = process.argv.slice(2);
const files = readdirSync(directory)
  .filter((name) => name.endsWith(".js"))
  .map((name) => [join(directory, name), readFileSync(join(directory, name), "utf8")]);
const options = { configFile, babelrc: false, browserslistConfigFile: false };
const heapAfterPass = [];

const start = performance.now();
for (let pass = 0; pass < Number(passes); pass++) {
  for (const [filename, text] of files) babel.transformSync(text, { ...options, filename });
  if (!globalThis.gc) continue;
  globalThis.gc();
  heapAfterPass.push(process.memoryUsage().heapUsed / 2 ** 20);
}
console.log(
  JSON.stringify({ time: performance.now() - start, memory: process.resourceUsage().maxRSS / 1024, heapAfterPass }),
);
