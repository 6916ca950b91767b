import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildAndRun, createProject, readTree, repositoryRoot } from "./harness/index.js";

const root = join(repositoryRoot, "fixtures");

function optionsIn(directory) {
  const path = join(directory, "options.json");
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
}

const folders = (directory) =>
  readdirSync(directory, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name);

/** fixtures/README.md describes the layout and the options. */
export const fixtures = folders(root).flatMap((feature) =>
  folders(join(root, feature))
    .filter((name) => existsSync(join(root, feature, name, "input")))
    .map((name) => {
      const directory = join(root, feature, name);
      return {
        name: `${feature}/${name}`,
        directory,
        options: { ...optionsIn(join(root, feature)), ...optionsIn(directory) },
      };
    }),
);

/** A key is a pattern that must match the whole name of an output. */
export function settingFor(table = {}, output) {
  return Object.entries(table).find(([pattern]) => new RegExp(`^(${pattern})$`).test(output))?.[1];
}

export function projectOf({ directory }, options) {
  return createProject(readTree(join(directory, "input")), options);
}

/** Builds and runs a fixture, which must print and warn what it is known to in that output. */
export async function checkFixture(fixture, output, { tools, ...buildOptions } = {}) {
  const { entry, babel, warns, differs } = fixture.options;
  const result = await buildAndRun(projectOf(fixture, { tools }), output, { entry, babel, ...buildOptions });

  const expected = settingFor(differs, output) ?? readFileSync(join(fixture.directory, "expected.txt"), "utf8");
  expect({
    stdout: result.stdout,
    status: result.status,
    ...(result.status !== 0 && { stderr: result.stderr }),
  }).toEqual({ stdout: expected, status: 0 });

  const warning = settingFor(warns, output);
  const said = [...result.warnings, ...(result.stderr.match(/PhaseImportsWarning.*/g) ?? [])];
  if (warning) expect(said.join("\n")).toMatch(new RegExp(warning));
  else expect(said).toEqual([]);
}

/** Rows for `test.each`. */
export function fixturesFor(output) {
  const applies = ({ options }) => !settingFor({ ...options.skip, ...options.skipOnNode }, output);
  return fixtures.filter(applies).map((fixture) => [fixture.name, fixture]);
}

export function runFixtures(outputs, buildOptions = () => ({})) {
  describe.each(outputs)("%s", (output) => {
    test.each(fixturesFor(output))("%s", (_, fixture) => checkFixture(fixture, output, buildOptions()));
  });
}
