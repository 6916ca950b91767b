// Builds a project with webpack in a fresh process, and prints what that cost. The time includes loading the tools.
import { appendFileSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { loadBundler, problemsOf, webpackConfig } from "../../test/support/harness/index.js";
import { EXPERIMENT } from "./peers.js";

const [source, bundler, mode, variant, leaf] = process.argv.slice(2);
const VARIANTS = { plugin: {}, option: { babel: { plugin: { defer: true } } }, experiment: EXPERIMENT };
const config = webpackConfig({ source, directory: dirname(source) }, "out", {
  mode,
  optimization: { minimize: false },
  ...VARIANTS[variant],
});
const main = join(config.output.path, "main.js");
const compiler = (await loadBundler(bundler))(config);

let onBuild;
const nextBuild = () =>
  new Promise((resolve, reject) => {
    onBuild = (error, stats) => {
      const [problem = error] = stats ? problemsOf(stats).errors : [];
      return problem ? reject(new Error(problem)) : resolve(stats);
    };
  });
const first = nextBuild();
const watching = compiler[leaf ? "watch" : "run"](...(leaf ? [{}] : []), (...result) => onBuild(...result));
await first;
const { user, system } = process.cpuUsage();
const result = { cpu: (user + system) / 1000, time: performance.now(), bytes: statSync(main).size };

if (leaf) {
  const comment = `// ${process.pid}`;
  appendFileSync(join(source, leaf), `${comment}\n`);
  let stats;
  do stats = await nextBuild();
  while (!readFileSync(main, "utf8").includes(comment));
  const { modules } = stats.toJson({ all: false, modules: true, orphanModules: true, modulesSpace: Infinity });
  result.rebuilt = modules.filter(({ built }) => built).length;
  await new Promise((resolve) => watching.close(resolve));
} else {
  const { transform } = await import("esbuild");
  result.bytes = (await transform(readFileSync(main, "utf8"), { minify: true })).code.length;
}
console.log(JSON.stringify(result));
