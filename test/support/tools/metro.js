import { join } from "node:path";
import { createProject, nodeBinary, repositoryRoot, runNode, toolset } from "../harness/index.js";

export const tools = toolset("metro");

/** Writes bundle.js, with React Native's preset and these Babel plugins. The other options are Metro's. */
export async function bundle(files, { plugins = ["@phase-imports/transform"], ...options } = {}) {
  const config = { presets: ["module:@react-native/babel-preset"], plugins };
  const { source } = createProject(
    { ...files, "package.json": '{ "name": "app" }', "babel.config.js": `module.exports = ${JSON.stringify(config)};` },
    { tools },
  );
  const script = join(repositoryRoot, "test/support/tools/metro-build.cjs");
  const settings = { dev: false, minify: false, transform: {}, ...options };
  const { status, stderr } = await runNode([script, tools, repositoryRoot, JSON.stringify(settings)], {
    cwd: source,
    node: nodeBinary(24),
    timeout: 150_000,
  });
  return { source, errors: status === 0 ? "" : `Metro exited with ${status}: ${stderr}` };
}

/** With only the globals that Hermes and React Native have. */
const RUN = `
  const ErrorUtils = { reportFatalError: (error) => console.log("FATAL", error.message) };
  const context = vm.createContext({ console, setTimeout, clearTimeout, ErrorUtils });
  vm.runInContext("delete globalThis.WebAssembly; delete Error.captureStackTrace;", context);
  vm.runInContext(fs.readFileSync("bundle.js", "utf8"), context);
`;

export async function printedBy(source) {
  const { stdout, stderr } = await runNode(["-e", RUN], { cwd: source });
  return stdout + stderr;
}
