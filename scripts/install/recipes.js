// Follows docs/typescript-and-eslint.md. A code block whose first line is a comment with a file's name is that file.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { repositoryRoot } from "../../test/harness/project.js";
import { check } from "./report.js";

function filesInPage() {
  const page = readFileSync(join(repositoryRoot, "docs/typescript-and-eslint.md"), "utf8");
  return [...page.matchAll(/^```\w+\n\/\/ ([\w./-]+)\n(.*?)^```/gms)].map(([, name, text]) => [name, text]);
}

/** The codes of the errors that tsc finds once the file is added. */
function typeErrors(project, options, text) {
  project.write({ "recipes/src/wrong.ts": text });
  const { stdout } = project.bin("tsc", ["--noEmit"], { ...options, status: 2 });
  return stdout.match(/\bTS\d+/g);
}

export async function checkRecipes(name, project, { rename = (text) => text }) {
  const options = { cwd: join(project.directory, "recipes") };
  for (const [file, text] of filesInPage()) project.write({ [`recipes/${file}`]: rename(text) });
  project.write({
    "recipes/package.json": '{ "type": "module" }',
    "recipes/src/add.wasm": readFileSync(join(project.directory, "src/add.wasm")),
    "recipes/src/report.ts": "export const format = (value: number): string => `total ${value}`;",
    "recipes/src/task.ts": 'export const name: string = "task";',
  });

  await check(`${name}: the TypeScript recipe type-checks`, () => project.bin("tsc", ["--noEmit"], options));
  await check(`${name}: the TypeScript recipe compiles and runs`, () => {
    project.bin("babel", ["src", "--out-dir", "dist", "--extensions", ".ts,.js", "--copy-files"], options);
    assert.equal(project.run("node", ["dist/main.js"], options).stdout, "total 3\ntask\ntrue\n");
    assert.equal(project.run("node", ["dist/dynamic.js"], options).stdout, "add\n");
  });

  await check(`${name}: the ESLint recipe parses the syntax, and sees its bindings`, () => {
    project.bin("eslint", ["src"], options);
    project.write({
      "recipes/unused.js": `import defer * as a from "a"; import source b from "b"; import.defer(c); import.source(d);`,
    });
    const [{ messages }] = JSON.parse(
      project.bin("eslint", ["unused.js", "-f", "json"], { ...options, status: 1 }).stdout,
    );
    assert.deepEqual(
      messages.map(({ ruleId }) => ruleId),
      ["no-unused-vars", "no-unused-vars", "no-undef", "no-undef"],
    );
  });

  await check(`${name}: the recipe's types reject misuse`, () => {
    const misuse = `import { add, task } from "./sources.js";
      const source: typeof task = add;
      [1].values().includes("1");`;
    assert.deepEqual(typeErrors(project, options, misuse), ["TS2741", "TS2345"]);
  });
  // When this fails, the page's workaround can go.
  await check(`${name}: TypeScript cannot parse import source`, () =>
    assert.ok(typeErrors(project, options, 'import source add from "./add.wasm";').includes("TS1005")),
  );
}
