import { statSync } from "node:fs";
import { join } from "node:path";
import { build, createProject, reactPlugin, readTree, repositoryRoot } from "../../test/support/harness/index.js";

const withoutDefer = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([name, text]) => [name, String(text).replaceAll("import defer", "import")]),
  );

async function added(label, files, output, options, target) {
  const size = async (sources, bare) =>
    statSync((await build(createProject(sources), output, { ...(await options()), bare })).main).size;
  const [deferred, eager] = [await size(files, false), await size(withoutDefer(files), true)];
  return { label, value: deferred - eager, text: `${deferred - eager} B`, detail: `${deferred} / ${eager} B`, target };
}

export async function pluginSize() {
  const example = Object.entries(readTree(join(repositoryRoot, "examples/vite"))).filter(([name]) =>
    /^(src|index)/.test(name),
  );
  const forTheWeb = async () => ({ vite: { plugins: [await reactPlugin()], build: { ssr: false } } });
  const tool = {
    "main.js": 'import defer * as lib from "./lib.js"; lib.f(1);',
    "lib.js": 'console.log("lib"); export const f = (x) => console.log(x);',
  };
  return [
    await added("Vite, examples/vite", Object.fromEntries(example), "vite", forTheWeb, 3000),
    await added("esbuild, one import", tool, "esbuild", () => ({ esbuild: { minify: true } }), 2000),
  ];
}
