// Real runs of Jest, in projects that have the packages installed.
import { join } from "node:path";
import { runNode, toolset } from "../harness/index.js";
import { createInstalledProject } from "./installed.js";

export const JEST_VERSIONS = [29, 30].map((major) => [major, toolset(`jest-${major}`)]);
export const PRESETS = [["@babel/preset-env", { targets: { node: "current" } }], "@babel/preset-typescript"];

export function jestProject(files, tools, jestFolder = tools) {
  const project = createInstalledProject({ "package.json": '{ "name": "app" }', ...files }, tools);
  async function run(args = [], variables = {}) {
    const env = {
      ...process.env,
      NO_COLOR: "1",
      FORCE_COLOR: undefined,
      JEST_WORKER_ID: undefined,
      NEXT_TELEMETRY_DISABLED: "1",
      ...variables,
    };
    const flags = ["--runInBand", "--no-watchman", `--cacheDirectory=${join(project.directory, "cache")}`];
    return runNode([join(jestFolder, "jest/bin/jest.js"), ...flags, ...args], { cwd: project.source, env });
  }
  /** Gives what Jest printed, provided that it ran that many tests and all passed. */
  async function passes(count, ...rest) {
    const { stderr, stdout } = await run(...rest);
    expect(stderr).toMatch(new RegExp(`^Tests: +${count} passed, ${count} total`, "m"));
    expect(stderr).not.toContain("FAIL");
    return stdout + stderr;
  }
  return { ...project, run, passes };
}
