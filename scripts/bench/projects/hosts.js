// Each host compiles a copy of a project and runs it. It returns what Babel printed, and the outcomes by name.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { inspect } from "node:util";
import { readTree, runNode, writeTree } from "../../../test/support/harness/index.js";

/** The home folder is the copy, so that no project reads the user's settings. */
function run(args, { root, cwd = root }) {
  const env = { PATH: process.env.PATH, HOME: root, NO_COLOR: "1", PHASE_IMPORTS_EXPLAIN: "1" };
  return runNode(args, { cwd, env, timeout: 600_000 });
}

async function build([bin, ...args], copy) {
  const { status, stdout, stderr } = await run([join(copy.tools, ".bin", bin), ...args], copy);
  if (status !== 0) throw new Error(`${bin} failed in ${copy.root}:\n${stdout}${stderr}`);
  return stderr;
}

/** Stack frames name lines of the compiled code, which differ. */
const withoutFrames = (text) => text.replace(/^ +at .*\n/gm, "");

async function runCommands(main, { commands, files = {} }, copy) {
  const outcomes = new Map();
  const cwd = join(copy.root, "work");
  for (const [command, exitCode] of Object.entries(commands)) {
    rmSync(cwd, { recursive: true, force: true });
    mkdirSync(cwd);
    writeTree(cwd, files);
    const { status, stdout, stderr } = await run([join(copy.root, main), ...command.split(" ")], { ...copy, cwd });
    const written = Object.entries(readTree(cwd))
      .filter(([name]) => !(name in files))
      .map(([name, content]) => [name, createHash("sha256").update(content).digest("hex")]);
    outcomes.set(command, {
      failure: status === exitCode ? undefined : `exit code ${status}\n${stdout}${stderr}`,
      compared: {
        status,
        stdout: withoutFrames(stdout),
        stderr: withoutFrames(stderr),
        ...Object.fromEntries(written),
      },
    });
  }
  return outcomes;
}

/** A test that spies on stderr would otherwise catch the plugin's explanations. */
const WARN_PAST_SPIES = `
  const write = process.stderr.write.bind(process.stderr);
  console.warn = (line) => write(line + "\\n");`;

async function runJest(project, copy, paths = []) {
  // With a new cache every file is compiled, and so explained. A deferred one is compiled in a test's own time.
  const config = JSON.stringify({ cacheDirectory: "<rootDir>/.cache", testTimeout: 60_000, ...project.jest });
  const flags = ["--ci", "--passWithNoTests", "--runInBand", "--silent", "--json", "--outputFile", "report.json"];
  if (project.skipped) flags.push("--testNamePattern", `^(?!.*(${project.skipped.join("|")})$)`);
  writeTree(copy.root, { "warn.cjs": WARN_PAST_SPIES });
  const jest = join(copy.tools, ".bin/jest");
  const { stderr } = await run(["--require", "./warn.cjs", jest, ...paths, "--config", config, ...flags], copy);

  const outcomes = new Map();
  for (const file of JSON.parse(readFileSync(join(copy.root, "report.json"), "utf8")).testResults) {
    const path = relative(copy.root, file.name);
    // A file can fail with no test failing, as when it does not load.
    if (file.status === "failed" && !file.assertionResults.some(({ status }) => status === "failed"))
      outcomes.set(path, { path, failure: file.message, compared: { status: "failed" } });
    for (const { fullName, status, failureMessages } of file.assertionResults) {
      if (status !== "passed" && status !== "failed") continue;
      let name = `${path}: ${fullName}`;
      while (outcomes.has(name)) name += " (again)";
      outcomes.set(name, { path, failure: failureMessages[0], compared: { status } });
    }
  }
  return { log: stderr, outcomes };
}

export const HOSTS = {
  Node: {
    unit: "commands",
    async run(project, copy) {
      const log = await build(["babel", project.folder, "--out-dir", project.folder], copy);
      return { log, outcomes: await runCommands(project.main, project, copy) };
    },
  },
  webpack: {
    unit: "commands",
    async run(project, copy) {
      const config = {
        mode: "production",
        target: "node",
        module: { rules: [{ test: /\.[jt]s$/, include: copy.root, loader: "babel-loader" }] },
        ...project.webpack,
      };
      writeTree(copy.root, { "webpack.config.cjs": `module.exports = ${inspect(config, { depth: null })};` });
      const log = await build(["webpack", "--fail-on-warnings", "--output-path", "bundle"], copy);
      return { log, outcomes: await runCommands("bundle/main.js", project, copy) };
    },
  },
  Jest: {
    unit: "tests",
    async run(project, copy) {
      const { log, outcomes } = await runJest(project, copy);
      // Not jest.retryTimes, whose second try would find the deferred modules loaded, and so hide a fault.
      for (let retry = 0; retry < (project.retries ?? 0); retry++) {
        const failed = [...outcomes].filter(([, { failure }]) => failure);
        if (failed.length === 0) break;
        const again = await runJest(project, copy, [...new Set(failed.map(([, { path }]) => path))]);
        for (const [name, outcome] of failed) outcomes.set(name, again.outcomes.get(name) ?? outcome);
      }
      return { log, outcomes };
    },
  },
};
