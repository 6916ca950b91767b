// Follows docs/tools/typescript-and-eslint.md. A code block whose first line is a comment with a file's name is that file.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { repositoryRoot } from "../../test/support/harness/project.js";
import { check } from "./report.js";

const PAGE = readFileSync(join(repositoryRoot, "docs/tools/typescript-and-eslint.md"), "utf8");

/** The files of those sections. A later section's take the place of an earlier one's. */
function filesIn(...headings) {
  const sections = headings.map((heading) => PAGE.split(/^## /m).find((text) => text.startsWith(`${heading}\n`)));
  const blocks = sections.flatMap((text) => [...text.matchAll(/^```\w+\n\/\/ ([\w./-]+)\n(.*?)^```/gms)]);
  return Object.fromEntries(blocks.map(([, name, text]) => [name, text]));
}

/** Each `misuse` is a file and the errors that it must give. Where the page says "cannot", one fails once it can. */
const VERSIONS = {
  7.1: {
    tsc: "typescript-7/bin/tsc",
    sections: ["TypeScript 7.1", "ESLint"],
    misuse: [
      [
        `import source task from "./task.js";
        [1].values().includes("1");
        import(task);
        new Worker(task);`,
        ["TS2345", "TS7036", "TS2345"],
      ],
    ],
  },
  "6.0": {
    tsc: "typescript/bin/tsc",
    sections: ["TypeScript 7.1", "TypeScript 6.0", "ESLint"],
    misuse: [
      [
        `import { add, task } from "./sources.js";
        const source: typeof task = add;
        [1].values().includes("1");`,
        ["TS2741", "TS2345"],
      ],
      ['import source add from "./add.wasm";', ["TS1005"]],
    ],
  },
};

const AGREEMENT = `import { ModuleSource, type AbstractModuleSource as Ours } from "@phase-imports/runtime";
import { createModuleSource } from "@phase-imports/babel-plugin-transform/compile";
import source task from "./task.js";
export const ours: [Ours, ModuleSource] = [task, task];
export const theirs: AbstractModuleSource[] = [...ours, createModuleSource("", "id")];
export const tag: "ModuleSource" = ours[1][Symbol.toStringTag];
export const other = task instanceof ModuleSource ? undefined : task[Symbol.toStringTag];
`;

/** What compiled code imports has declarations too, for a project that checks its output. */
const OUTPUT = Object.entries({
  defer: ["v1/node", "v1/commonjs", "v1/webpack", "v2/jest", "v3/webpack"],
  expecting: ["v2/node", "v2/commonjs", "v2/bundle", "v2/metro", "v3/node"],
  runEntry: ["v1/exact"],
  reexport: ["v3/commonjs-barrels"],
})
  .flatMap(([helper, entries]) => entries.map((entry) => [helper, entry]))
  .map(([helper, entry], n) => `import * as _${n} from "@phase-imports/runtime/${entry}"; _${n}.${helper}();\n`)
  .join("");

function writeRecipe(project, version, rename) {
  const folder = `recipe-${version}`;
  const write = (file, text) => project.write({ [`${folder}/${file}`]: rename(text) });
  for (const [file, text] of Object.entries(filesIn(...VERSIONS[version].sections))) write(file, text);
  write("package.json", '{ "type": "module" }');
  const options = { cwd: join(project.directory, folder) };
  project.run("sh", ["-c", /^node -e .*add\.wasm.*/m.exec(PAGE)[0]], options);
  const compiler = join(project.directory, "node_modules", VERSIONS[version].tsc);
  return { write, options, tsc: (args, status) => project.run("node", [compiler, ...args], { ...options, status }) };
}

async function checkESLint(name, project, { write, options }) {
  await check(`${name}: the ESLint recipe allows \`console\`, skips \`dist\`, and sees the syntax's bindings`, () => {
    write("src/log.js", 'console.log("allowed");');
    write("dist/wrong.js", "undeclared;");
    write("unused.js", `import defer * as a from "a"; import source b from "b"; import.defer(c); import.source(d);`);
    const files = JSON.parse(project.bin("eslint", ["-f", "json"], { ...options, status: 1 }).stdout);
    assert.deepEqual(
      files.flatMap(({ messages }) => messages.map(({ ruleId }) => ruleId)),
      ["no-unused-vars", "no-unused-vars", "no-undef", "no-undef"],
    );
  });
}

export async function checkRecipes(name, project, { rename = (text) => text }) {
  for (const [version, { misuse }] of Object.entries(VERSIONS)) {
    const recipe = writeRecipe(project, version, rename);
    const { write, options, tsc } = recipe;
    const title = `${name}: the recipe for TypeScript ${version}`;

    await check(`${title} compiles and runs`, () => {
      project.bin("babel", /^npx babel (.*)/m.exec(PAGE)[1].split(" "), options);
      assert.equal(project.run("node", ["dist/main.js"], options).stdout, "total 3\ntask\ntrue\n");
    });
    await check(`${title} type-checks, with the runtime's types and with compiled code`, () => {
      assert.ok(tsc(["--version"]).stdout.includes(` ${version}.`));
      write("src/output.ts", OUTPUT);
      if (version === "7.1") write("src/agreement.ts", AGREEMENT);
      tsc([]);
    });
    await check(`${title} rejects misuse`, () => {
      for (const [text, expected] of misuse) {
        write("src/wrong.ts", text);
        const codes = tsc([], 2).stdout.match(/\bTS\d+/g);
        assert.deepEqual(codes.slice(0, expected.length), expected);
      }
    });
    if (version === "6.0") await checkESLint(name, project, recipe);
    else
      await check(`${name}: compiled code type-checks as an ES module and as CommonJS, resolved as in Node`, () => {
        const files = ["output.mts", "output.cts"];
        for (const file of files) write(file, OUTPUT);
        tsc(["--ignoreConfig", "--noEmit", "--strict", "--module", "node16", ...files]);
      });
  }
}
