// Builds the named packages, or all of them: node scripts/build.js [name...]
// No build reads another's output, so `prepack` may run them in any order.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { packageDirectory, root } from "./build/paths.js";
import { buildRoot, buildSyntax, buildTransform } from "./build/plugins.js";
import { buildRuntime } from "./build/runtime.js";

const builders = {
  runtime: buildRuntime,
  "babel-plugin-syntax": buildSyntax,
  "babel-plugin-transform": buildTransform,
  root: buildRoot,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(builders);
for (const name of names) {
  if (!builders[name]) throw new Error(`Cannot build "${name}". Name one of ${Object.keys(builders).join(", ")}.`);
  const dist = join(name === "root" ? root : packageDirectory(name), "dist");
  rmSync(dist, { recursive: true, force: true });
  await builders[name](dist);
}
