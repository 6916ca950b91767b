// Runs other people's projects with and without `defer: true`, and compares what they do.
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createProject, writeTree } from "../../../test/support/harness/index.js";
import { HOSTS } from "./hosts.js";
import { installProjects } from "./install.js";
import { PROJECTS } from "./list.js";

/** Both runs use the same folder, so that paths in their output are alike. */
async function runCopy(project, copy, options) {
  const { copies, presets, plugins = [], setup } = project;
  rmSync(copy.root, { recursive: true });
  writeTree(copy.root, {
    "package.json": "{}",
    "babel.config.json": JSON.stringify({ presets, plugins: [["@phase-imports/transform", options], ...plugins] }),
    ...setup,
  });
  for (const [folder, name] of Object.entries(copies))
    cpSync(join(copy.tools, name), join(copy.root, folder), { recursive: true });
  const { log, outcomes } = await HOSTS[project.host].run(project, copy);
  return { outcomes, deferred: new Set(log.match(/^.* is deferred$/gm)).size };
}

function describeDifference(before, after) {
  if (!before || !after) return `Only ${before ? "without" : "with"} the option. ${after?.failure ?? ""}`;
  const parts = Object.keys({ ...before.compared, ...after.compared });
  const changes = parts
    .filter((part) => before.compared[part] !== after.compared[part])
    .map((part) => `${part} without the option: ${before.compared[part]}\n${part} with it: ${after.compared[part]}\n`);
  return changes.length > 0 ? changes.join("") + (after.failure ?? "") : undefined;
}

async function compare(project, tools) {
  const { name, host } = project;
  const copy = { root: createProject({}, { tools }).source, tools };

  const baseline = await runCopy(project, copy, {});
  if (baseline.outcomes.size === 0) throw new Error(`Nothing of ${name} ran.`);
  const broken = [...baseline.outcomes].flatMap(([key, { failure }]) => (failure ? `${key}\n${failure}` : []));
  if (broken.length > 0) throw new Error(`${name} fails without the option:\n${broken.join("\n\n")}`);

  const { outcomes, deferred } = await runCopy(project, copy, { defer: true });
  if (deferred === 0) throw new Error(`No import of ${name} was deferred.`);

  let differences = 0;
  for (const key of new Set([...baseline.outcomes.keys(), ...outcomes.keys()])) {
    const difference = describeDifference(baseline.outcomes.get(key), outcomes.get(key));
    if (!difference) continue;
    console.log(`\nDifference in ${name}, ${key}\n${difference}`);
    differences++;
  }
  if (differences > 0) process.exitCode = 1;

  const counts = [`${baseline.outcomes.size} ${HOSTS[host].unit}`, `${deferred} imports deferred`];
  return {
    label: `${name}, ${host}`,
    value: differences,
    text: `${differences}`,
    detail: counts.join(", "),
    target: 0,
  };
}

export async function projects() {
  const tools = installProjects(PROJECTS);
  const rows = [];
  for (const project of PROJECTS) rows.push(await compare(project, tools));
  return rows;
}
