// Builds a project with Vite or esbuild in a fresh process, and prints the CPU time of that process, and the size.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { buildWithEsbuild, buildWithVite } from "../../test/support/harness/plugins.js";

const [source, bundler, variant] = process.argv.slice(2);
const directory = join(source, "../out");
await { vite: buildWithVite, esbuild: buildWithEsbuild }[bundler]({ source }, directory, {
  bare: variant === "bare",
  plugin: { defer: variant === "option" },
  esbuild: { minify: true },
  vite: { build: { minify: true } },
});

/** esbuild works in a child process, whose time only Linux tells while it runs. */
function timeOfChildren() {
  if (process.platform !== "linux") return 0;
  const children = readFileSync(`/proc/self/task/${process.pid}/children`, "utf8").split(" ").filter(Boolean);
  const threads = children.flatMap((id) =>
    readdirSync(`/proc/${id}/task`).map((thread) => `/proc/${id}/task/${thread}`),
  );
  return threads.reduce((sum, thread) => sum + parseInt(readFileSync(`${thread}/schedstat`, "utf8")) / 1e6, 0);
}

const { user, system } = process.cpuUsage();
console.log(
  JSON.stringify({ cpu: (user + system) / 1000 + timeOfChildren(), bytes: statSync(join(directory, "main.js")).size }),
);
