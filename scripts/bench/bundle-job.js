// Bundles a project in a fresh process, and prints the time, which includes loading the tools, and the size.
import { statSync } from "node:fs";
import { dirname } from "node:path";
import { build } from "../harness/index.js";

const [source, output] = process.argv.slice(2);
const project = { source, directory: dirname(source) };
// The eager program is built without this project's plugins.
const options = { bare: process.argv[4] === "bare", esbuild: { minify: true }, vite: { build: { minify: true } } };
const start = performance.now();
const { main } = await build(project, output, options);
console.log(JSON.stringify({ time: performance.now() - start, bytes: statSync(main).size }));
