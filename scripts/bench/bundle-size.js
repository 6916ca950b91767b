import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build, createProject } from "../../test/support/harness/index.js";
import { withWebpackExperiment } from "./peers.js";

const gzipped = (file) => gzipSync(readFileSync(file), { level: 9 }).length;

function project(phase, use) {
  const main = `import ${phase} * as ns from "./lib.js"; document.onclick = () => ${use};`;
  return createProject({ "main.js": main, "lib.js": 'console.log("lib"); export const f = (x) => console.log(x);' });
}

export async function bundleSize() {
  const webpack = { target: "web" };
  const ours = async (source) => gzipped((await build(source, "webpack-production", { webpack })).main);
  const added = (label, bytes, target) => ({ label, value: bytes, text: `${bytes} B`, detail: "", target });

  const [member, escaping] = ["ns.f(1)", "console.log(ns)"];
  const base = await ours(project("", member));
  return [
    added("ours", (await ours(project("defer", member))) - base, 1000),
    added(
      "ours, where the namespace escapes",
      (await ours(project("defer", escaping))) - (await ours(project("", escaping))),
      1000,
    ),
    added("webpack's experiment", gzipped(await withWebpackExperiment(project("defer", member), webpack)) - base),
  ];
}
