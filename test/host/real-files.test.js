import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { build, createProject, runNode } from "../support/harness/index.js";
import { ADD_WASM, lines, printed, run } from "../support/programs.js";

const VALUE = 'console.log("evaluated"); export const x = 1;';
const OUTPUTS = ["esm", "commonjs", "webpack", "rspack", "exact"];

/** Each is a specifier and the files behind it. */
const CASES = {
  "a byte-order mark and CRLF": ["./a.js", { "a.js": `\ufeff${VALUE.replace(" export", "\r\nexport")}\r\n` }],
  "a shebang": ["./a.js", { "a.js": `#!/usr/bin/env node\n${VALUE}` }],
  "an uncompiled file with both": [
    "pkg",
    {
      "node_modules/pkg/package.json": '\ufeff{ "main": "a.cjs" }',
      "node_modules/pkg/a.cjs": "#!/bin/node\r\nexports.x = 1;",
    },
  ],
  "JSON with a byte-order mark": ["./a.json", { "a.json": '\ufeff{ "x": 1 }\r\n' }],
  "spaces, accents and quotes": ["./my dir/café 'a' \"b\" & c.js", { "my dir/café 'a' \"b\" & c.js": VALUE }],
  "a percent sign": ["./100%.js", { "100%.js": VALUE }],
  "an escaped percent sign": ["./100%25.js", { "100%.js": VALUE }],
  "a hash": ["./a#b.js", { "a#b.js": VALUE }],
  "an escaped hash and question mark": ["./a%23b%3F.js", { "a#b?.js": VALUE }],
  "an exclamation mark": ["./a!b.js", { "a!b.js": VALUE }],
  "a query": ["./a.js?v=1&w", { "a.js": VALUE }],
  "a fragment": ["./a.js#part", { "a.js": VALUE }],
  "a symlinked package": [
    "linked",
    {
      "workspace/linked/package.json": '{ "main": "a.cjs" }',
      "workspace/linked/a.cjs": "exports.x = 1;",
      "node_modules/.keep": "",
    },
  ],
};

/** The outputs in which an eager import fails too. */
const BEYOND_THE_HOST = {
  "an uncompiled file with both": ["webpack", "rspack"],
  "a percent sign": ["esm", "exact"],
  "an escaped percent sign": ["commonjs", "webpack", "rspack"],
  "a hash": ["esm", "exact"],
  "an escaped hash and question mark": ["commonjs", "webpack", "rspack"],
  "an exclamation mark": ["webpack", "rspack"],
  "a query": ["commonjs"],
  "a fragment": ["commonjs"],
};

async function outcome(output, main, files) {
  const project = createProject({ ...files, "main.js": main }, { prefix: "my projéct %20 '-" });
  const link = (directory) =>
    files["workspace/linked/a.cjs"] && symlinkSync("../workspace/linked", join(directory, "node_modules/linked"));
  link(project.source);
  const built = await build(project, output).catch(() => undefined);
  if (!built) return "fails";
  if (!/pack/.test(output)) link(built.directory);
  const { stdout, status } = await runNode([built.main]);
  return status === 0 ? stdout : "fails";
}

describe.each(Object.entries(CASES))("%s", (name, [specifier, files]) => {
  test("gives what an eager import gives, in every output", async () => {
    const from = `from ${JSON.stringify(specifier)}${specifier.endsWith(".json") ? ' with { type: "json" }' : ""};`;
    const use = `console.log(ns.${specifier.endsWith(".json") ? "default.x" : "x"});`;
    const eager = {};
    const deferred = {};
    for (const output of OUTPUTS) {
      // For exact mode the measure is Node itself.
      const result = output === "exact" ? eager.esm : await outcome(output, `import * as ns ${from} ${use}`, files);
      eager[output] = output === "exact" || result === "fails" ? result : `main\n${result}`;
      deferred[output] = await outcome(output, `import defer * as ns ${from} console.log("main"); ${use}`, files);
    }
    expect(deferred).toEqual(eager);
    expect(OUTPUTS.filter((output) => !eager[output].endsWith("1\n"))).toEqual(BEYOND_THE_HOST[name] ?? []);
  });
});

describe.each(OUTPUTS)("as %s", (output) => {
  test.each(["odd & 'name' é.js", "c# 100%.js"])("the importer may be called %s", async (name) => {
    const specifier = /pack|commonjs/.test(output) ? name : encodeURIComponent(name);
    const files = {
      "main.js": `import ${JSON.stringify(`./${specifier}`)};`,
      [name]: `
        import defer * as ns from "./a.js";
        import source add from "./ä dd.wasm";
        console.log(new WebAssembly.Instance(add).exports.add(1, 1));
        console.log(ns.x);
      `,
      "a.js": VALUE,
      "ä dd.wasm": ADD_WASM,
    };
    expect(await run(files, output)).toMatchObject({ stdout: lines(2, "evaluated", 1), warnings: [] });
  });
});

test.each(["esm", "webpack", "exact"])("as %s, a query makes another instance, as it does eagerly", async (output) => {
  const main = `
    import defer * as plain from "./a.js";
    import defer * as lazy from "./a.js?other";
    import * as eager from "./a.js?other";
    console.log(plain === lazy, lazy.token === eager.token, plain.token === eager.token);
  `;
  expect(await printed({ "main.js": main, "a.js": "export const token = {};" }, output)).toBe(
    lines("false true false"),
  );
});

test.each(["esm", "commonjs", "exact"])("as %s, a UTF-16 file gets a message that says so", async (output) => {
  const files = {
    "main.js": 'import defer * as ns from "pkg"; console.log(ns.x);',
    "node_modules/pkg/package.json": '{ "main": "a.js" }',
    "node_modules/pkg/a.js": Buffer.from("\ufeffexports.x = 1;", "utf16le"),
  };
  expect((await run(files, output)).stderr).toMatch(/"pkg" in .*main\.js: .*a\.js is UTF-16.*Save it as UTF-8/);
});
