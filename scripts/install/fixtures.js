// Runs the repository's fixtures with an installed project's Babel.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readTree, SOURCE_FILE, writeTree } from "../../test/support/harness/index.js";
import { fixtures, settingFor } from "../../test/support/fixtures.js";
import { check } from "./report.js";

const PLUGIN = "@phase-imports/transform";
const TO_COMMONJS = ["@babel/preset-env", { targets: { node: "20" }, modules: "commonjs" }];

/** One process for all the jobs, since starting Babel costs more than compiling. */
function compileAll(project, jobs) {
  project.write({ "jobs.json": JSON.stringify(jobs) });
  const { stdout } = project.run("node", [fileURLToPath(new URL("compile-jobs.js", import.meta.url)), "jobs.json"]);
  return new Map(JSON.parse(stdout).map((result, index) => [jobs[index], result]));
}

function optionsFor({ entry = "main.js", babel = {} }, output) {
  const { plugin, plugins = [], presets = [], ...rest } = babel;
  return {
    ...rest,
    plugins: [[PLUGIN, { ...(output === "exact" && { mode: "exact", entries: [entry] }), ...plugin }], ...plugins],
    presets: output === "commonjs" ? [TO_COMMONJS, ...presets] : presets,
  };
}

/** Writes the fixture's sources, and the files that are copied to its output. Lists the ones to compile. */
function prepare(project, fixture, output) {
  const root = join(project.directory, "fixtures", fixture.name, "src");
  const built = join(root, "..", output);
  const input = readTree(join(fixture.directory, "input"));
  const files = { "package.json": '{ "name": "app", "type": "module" }', ...input };
  writeTree(root, files);

  const jobs = [];
  for (const [name, content] of Object.entries(files)) {
    const isOwn = !name.includes("node_modules/");
    if (isOwn && SOURCE_FILE.test(name)) {
      jobs.push({ name, filename: join(root, name), options: { root, ...optionsFor(fixture.options, output) } });
    } else if (isOwn && output === "commonjs" && name.endsWith("package.json")) {
      writeTree(built, { [name]: String(content).replace(/"type": *"module"/, '"type": "commonjs"') });
    } else {
      writeTree(built, { [name]: content });
    }
  }
  return { fixture, output, built, jobs };
}

const compiledName = (name) => name.replace(/\.(jsx|tsx?)$/, ".js");

function runFixture(project, { fixture, output, built, jobs }, results) {
  const { entry = "main.js", warns, differs } = fixture.options;
  for (const job of jobs) {
    const { code, error } = results.get(job);
    if (error) throw new Error(error);
    writeTree(built, { [compiledName(job.name)]: code });
  }
  const { stdout, stderr } = project.run("node", [compiledName(entry)], { cwd: built });
  assert.equal(stdout, settingFor(differs, output) ?? readFileSync(join(fixture.directory, "expected.txt"), "utf8"));

  const said = [...jobs.flatMap((job) => results.get(job).warnings), ...(stderr.match(/PhaseImportsWarning.*/g) ?? [])];
  const warning = settingFor(warns, output);
  if (warning) assert.match(said.join("\n"), new RegExp(warning));
  else assert.deepEqual(said, []);
}

const ORDINARY = `import def, * as all from "./a.js";
import data from "./a.json" with { type: "json" };
export * from "./b.js";
export const load = () => import("./c.js");
export default [def, all, data, new Worker("./d.js")];
`;

function checkUnchanged(project, presets) {
  project.write({ "ordinary.js": ORDINARY });
  const jobs = [[], [PLUGIN]].map((plugins) => ({ filename: "ordinary.js", options: { plugins, presets } }));
  const [without, withPlugin] = compileAll(project, jobs).values();
  assert.equal(without.error, undefined);
  assert.deepEqual(withPlugin, without);
}

export async function checkFixtures(name, project) {
  const runs = ["esm", "commonjs", "exact"].flatMap((output) =>
    fixtures.filter(({ options }) => !settingFor(options.skip, output)).map((each) => prepare(project, each, output)),
  );
  const jobs = runs.flatMap((run) => run.jobs);
  const results = compileAll(project, jobs);
  for (const run of runs) {
    await check(`${name}: ${run.fixture.name}, ${run.output}`, () => runFixture(project, run, results));
  }
  await check(`${name}: a file without phase syntax is unchanged, esm`, () => checkUnchanged(project, []));
  await check(`${name}: a file without phase syntax is unchanged, commonjs`, () =>
    checkUnchanged(project, [TO_COMMONJS]),
  );
}
