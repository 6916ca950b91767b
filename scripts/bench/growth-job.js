// Compiles one large input at its usual size and at ten times that, and prints how the cost grows.
import { join } from "node:path";
import {
  buildWithEsbuild,
  compileTree,
  createProject,
  largeInput,
  readTree,
  removeProjects,
} from "../../test/support/harness/index.js";

const [name, way] = process.argv.slice(2);
const plugin = { defer: true };
const WAYS = {
  host: (project) => compileTree(project, "out", { plugin }),
  lowered: (project) => compileTree(project, "out", { plugin, presets: [["@babel/preset-env", { modules: false }]] }),
  webpack: (project) => compileTree(project, "out", { plugin: { ...plugin, host: "webpack" } }),
  exact: (project) => compileTree(project, "out", { plugin: { ...plugin, mode: "exact", entries: ["main.js"] } }),
  esbuild: (project) => buildWithEsbuild(project, join(project.directory, "out"), { plugin }),
};

async function measure(scale) {
  const project = createProject(largeInput(name, scale).files);
  const start = process.cpuUsage();
  await WAYS[way](project);
  const { user, system } = process.cpuUsage(start);
  const bytes = Object.values(readTree(join(project.directory, "out"))).reduce((sum, file) => sum + file.length, 0);
  return { time: (user + system) / 1000, bytes, memory: process.resourceUsage().maxRSS / 1024 };
}

// Loading the tools would hide the growth.
for (let round = 0; round < 2; round++) await measure(1);
console.log(JSON.stringify([await measure(1), await measure(10)]));
removeProjects();
