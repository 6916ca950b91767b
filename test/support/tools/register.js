import { join } from "node:path";
import { nodeBinary, runNode } from "../harness/index.js";
import { lines } from "../programs.js";

export const REGISTER = ["--import", "@phase-imports/babel-plugin-transform/register"];
export const BOTH = { defer: true, barrels: true };

export function start(
  { source, directory },
  { main = "main.js", options, major = 24, env, flags = REGISTER, args = [] } = {},
) {
  const variables = {
    PHASE_IMPORTS_CACHE: join(directory, "cache"),
    PHASE_IMPORTS_OPTIONS: options && JSON.stringify(options),
  };
  return runNode([...flags, main, ...args], {
    cwd: source,
    node: nodeBinary(major),
    env: { ...process.env, ...variables, ...env },
  });
}

export async function printed(...args) {
  const { stdout, stderr, status } = await start(...args);
  if (status !== 0) throw new Error(stdout + stderr);
  return stdout;
}

export const loud = (name, rest = `export const ${name} = "${name.toUpperCase()}";`) =>
  `console.log("${name}"); ${rest}`;
export const DEFERRING = {
  "main.js": 'import defer * as lib from "./lib.js"; console.log("main"); console.log(lib.lib);',
  "lib.js": loud("lib"),
};
export const DEFERRED = lines("main", "lib", "LIB");
/** Babel runs in a thread of its own. */
export const SAYS_IF_BABEL = "console.log(process.report.getReport().workers.length > 0);";
