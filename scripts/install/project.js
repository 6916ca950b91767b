import { spawnSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { writeTree } from "../../test/support/harness/project.js";

/** Outside the checkout, so that nothing resolves to its node_modules. The space is part of the test. */
export const scratch = realpathSync(mkdtempSync(join(tmpdir(), "phase imports ")));

export function removeScratch() {
  if (process.env.KEEP_PROJECTS) console.log(`The projects are in ${scratch}`);
  else rmSync(scratch, { recursive: true, force: true });
}

/** The environment of a user's shell: without what `npm run` adds about the checkout, and with that Node first. */
function environmentFor(node) {
  const fromNpmRun = /^(npm_(package|lifecycle)_|npm_config_local_prefix$|INIT_CWD$|NODE_PATH$)/;
  const kept = Object.entries(process.env).filter(([name]) => !fromNpmRun.test(name));
  const path = process.env.PATH.split(delimiter).filter((entry) => !entry.endsWith(join("node_modules", ".bin")));
  return { ...Object.fromEntries(kept), NO_COLOR: "1", PATH: [dirname(node), ...path].join(delimiter) };
}

/** Throws, with all that the command printed, unless it exits with the expected status. */
export function run(command, args, { cwd, node = process.execPath, status = 0, env: variables }) {
  const env = { ...environmentFor(node), ...variables };
  const options = { cwd, env, encoding: "utf8", timeout: 600_000, maxBuffer: Infinity };
  const result = spawnSync(command, args, options);
  if (result.error) throw result.error;
  if (result.status !== status) {
    throw new Error(`${command} ${args.join(" ")} exited with ${result.status}:\n${result.stdout}${result.stderr}`);
  }
  return result;
}

/** An empty project, whose commands run on that Node. */
export function createProject(name, node) {
  const directory = join(scratch, name.replace(/[^\w ]/g, ""));
  const project = {
    directory,
    write: (files) => writeTree(directory, files),
    run: (command, args, options) => run(command, args, { cwd: directory, node, ...options }),
    bin: (command, args, options) => project.run(join(directory, "node_modules/.bin", command), args, options),
  };
  project.write({ "package.json": '{ "name": "app", "private": true, "type": "module" }' });
  return project;
}
