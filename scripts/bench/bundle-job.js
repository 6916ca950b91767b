// Bundles a project in a fresh process, and prints the time, which includes loading the tools, and the size.
import { statSync } from "node:fs";
import { dirname } from "node:path";
import { build } from "../harness/index.js";
import { withWebpackExperiment } from "./peers.js";

const [source, output] = process.argv.slice(2);
const project = { source, directory: dirname(source) };
// The eager program is built without this project's plugins.
const options = { bare: process.argv[4] === "bare", esbuild: { minify: true }, vite: { build: { minify: true } } };
const start = performance.now();
const main =
  output === "experiment" ? await withWebpackExperiment(project) : (await build(project, output, options)).main;
console.log(JSON.stringify({ time: performance.now() - start, bytes: statSync(main).size }));
