// Builds many programs at once, with and without each option, and finds those that an option changes.
import { join } from "node:path";
import { nodeBinary } from "./engines.js";
import { buildAndRun } from "./outputs.js";
import { createProject, runNode } from "./project.js";

const SOME_SPECIFIERS = ["m0", "m2", "m3"].flatMap((name) => ["js", "ts", "cjs"].map((end) => `./${name}.${end}`));
const OPTIONS = {
  defer: { defer: true },
  list: { defer: SOME_SPECIFIERS },
  barrels: { barrels: true },
  both: { defer: true, barrels: true },
};

/** A program's folder says how its TypeScript is compiled. */
const overrides = [
  { test: /-ts[/\\][^/\\]+$/, presets: ["@babel/preset-typescript"] },
  { test: /-verbatim[/\\][^/\\]+$/, presets: [["@babel/preset-typescript", { onlyRemoveTypeImports: true }]] },
];

const built = (output, babel) => (project, plugin) =>
  buildAndRun(project, output, { babel: { ...babel, plugin, overrides } });

const asCommonJS = (loose) =>
  built("esm", { packageType: "commonjs", plugins: [["@babel/plugin-transform-modules-commonjs", { loose }]] });

function registered({ source, directory }, plugin) {
  const flags = ["--experimental-transform-types", "--import", "@phase-imports/babel-plugin-transform/register"];
  const variables = { PHASE_IMPORTS_OPTIONS: JSON.stringify(plugin), PHASE_IMPORTS_CACHE: join(directory, "cache") };
  return runNode([...flags, "main.js"], { cwd: source, node: nodeBinary(24), env: { ...process.env, ...variables } });
}

/** `barrels` does nothing in a bundler, so one build with it is enough. */
const bundled = (output, traits) => ({
  run: built(output),
  traits: { isBundled: true, ...traits },
  options: ["list", "both"],
});

/** For each output, how to run a project, and the traits that its programs may have. */
export const COMPARED_OUTPUTS = {
  esm: { run: built("esm"), traits: { renamesTypeScript: true } },
  commonjs: { run: asCommonJS(false), traits: { renamesTypeScript: true } },
  "commonjs-loose": { run: asCommonJS(true), traits: { renamesTypeScript: true, isLoose: true } },
  exact: { run: built("exact"), traits: { renamesTypeScript: true }, options: ["list", "both"] },
  register: { run: registered, traits: {} },
  webpack: bundled("webpack"),
  "webpack-production": bundled("webpack-production"),
  // With no loader or plugin at all, rspack 2.3 sometimes never ends a build in which an `export *` leads to itself.
  rspack: bundled("rspack", { hasNoStarCycle: true }),
  vite: bundled("vite"),
  "vite-runner": bundled("vite-runner", { hasNoCommonJS: true }),
  esbuild: bundled("esbuild"),
};

/** Prints a line for each program: why it fails to load, or what each of its probes gives. */
const mainText = (programs) => `
const failure = (error) => ({ error: String(error).split("\\n")[0] });
function attempt(probe) {
  try {
    return String(probe(3));
  } catch (error) {
    return failure(error);
  }
}
(async () => {
  for (const load of [${programs.map(({ folder, start }) => `\n    () => import("./${folder}/${start}")`)}
  ])
    console.log(JSON.stringify(await load().then(({ probes }) => probes.map(attempt)).catch(failure)));
  process.stdout.write("", () => process.exit());
})();
`;

function projectOf(programs) {
  const files = programs.flatMap(({ folder, files }) =>
    Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]),
  );
  return createProject({ ...Object.fromEntries(files), "main.js": mainText(programs) }, { prefix: "graphs-" });
}

/** A program that stops the build or the process is found by halving. */
async function resultsOf(programs, run, name, project = projectOf(programs)) {
  try {
    const { stdout, stderr } = await run({ ...project, directory: join(project.directory, name) }, OPTIONS[name] ?? {});
    const results = stdout.split("\n").filter(Boolean);
    if (results.length !== programs.length) throw new Error(stderr);
    return results.map((line) => JSON.parse(line));
  } catch (error) {
    if (programs.length === 1) return [{ error: `It stops the build or the process: ${error.message.slice(0, 400)}` }];
    const half = programs.length >> 1;
    const first = await resultsOf(programs.slice(0, half), run, name);
    return [...first, ...(await resultsOf(programs.slice(half), run, name))];
  }
}

/**
 * Only what works without an option is compared: the programs that load, and of those the probes that give a value.
 *
 * @returns how many programs work, and a difference for each of those and each option that changes it.
 */
export async function compareOptions(output, programs) {
  const { run, options = Object.keys(OPTIONS) } = COMPARED_OUTPUTS[output];
  const all = await resultsOf(programs, run, "plain");
  const working = programs.filter((_, index) => !all[index].error);
  const plain = all.filter(({ error }) => !error);
  const project = projectOf(working);
  const differences = [];
  for (const option of working.length > 0 ? options : []) {
    (await resultsOf(working, run, option, project)).forEach((result, index) => {
      const probe = plain[index].findIndex((value, each) => !value.error && value !== result[each]);
      if (probe < 0) return;
      const actual = result.error ?? result[probe].error ?? result[probe];
      const folder = join(project.source, working[index].folder);
      differences.push({ option, folder, expected: plain[index][probe], actual });
    });
  }
  return { working: working.length, differences };
}
