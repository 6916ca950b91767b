import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createProject, readTree, repositoryRoot, runWebpack, webpackConfig } from "../harness/index.js";
import { runFile } from "../support/programs.js";

const frozen = join(repositoryRoot, "fixtures/frozen");
const formats = readdirSync(frozen);

/** Runs compiled files as they are. Output for webpack is bundled, without Babel. */
async function runCompiled(files, kind) {
  const project = createProject(files);
  if (kind !== "webpack") return runFile({ directory: project.source }, "main.js");
  const bundled = await runWebpack(webpackConfig(project, "bundle", { module: {} }));
  return runFile(bundled, "main.js");
}

test("no ES module of the runtime has `module.exports`, which makes Next.js take it for CommonJS", () => {
  const files = ["esm", "web"].flatMap((folder) =>
    Object.entries(readTree(join(repositoryRoot, "packages/runtime/dist", folder))),
  );
  expect(
    files.filter(([name, text]) => name.endsWith(".js") && /\bmodule\.exports\b/.test(text)).map(([name]) => name),
  ).toEqual([]);
});

describe.each(["esm", "commonjs", "webpack", "exact"])("%s output", (kind) => {
  test.each(formats)("frozen at %s still runs", async (format) => {
    const expected = readFileSync(join(frozen, format, "expected.txt"), "utf8");
    expect(await runCompiled(readTree(join(frozen, format, kind)), kind)).toEqual({
      stdout: expected,
      stderr: "",
      status: 0,
    });
  });

  async function runAsIfNewer(pattern, replacement) {
    const files = Object.entries(readTree(join(frozen, formats[0], kind)));
    const newer = files.map(([name, content]) => [
      name,
      name.endsWith(".js") ? String(content).replaceAll(pattern, replacement) : content,
    ]);
    const { stdout, stderr } = await runCompiled(Object.fromEntries(newer), kind);
    expect(stdout).toBe("");
    expect(stderr).toContain("Upgrade @phase-imports/runtime");
  }

  test("that imports a newer format says which package to upgrade", () => runAsIfNewer("/v1/", "/v999/"));
  if (kind === "exact") test("with a newer record says so too", () => runAsIfNewer("format: 1", "format: 999"));
});
