// The scan at its limits, in a process with a small heap.
import { join } from "node:path";
import { babelOptions, createProject, runNode } from "../support/harness/index.js";

const MEGABYTE = 2 ** 20;
const MAIN = 'import defer * as ns from "./a.js"; ns.x;';

/** What compiling main.js warns of. */
async function warningsWithin(megabytes, files) {
  const { source } = createProject({ "main.js": MAIN, ...files });
  const options = JSON.stringify(babelOptions(source));
  const script = `require("@babel/core").transformFileSync(${JSON.stringify(join(source, "main.js"))}, ${options})`;
  const { stderr, status } = await runNode([`--max-old-space-size=${megabytes}`, "-e", script]);
  expect({ status, ...(status !== 0 && { stderr }) }).toEqual({ status: 0 });
  return stderr;
}

const table = (megabytes) => `export const table = [\n${"1,".repeat((megabytes * MEGABYTE) / 2)}];\n`;

test.each([
  ["data", table(15.9), /^$/],
  ["data and await in a function", `${table(15.9)}export const f = async () => await 0;`, /^$/],
  ["data and top-level await", `${table(15.9)}await 0;`, /top-level await at a\.js:3/],
  ["one long string and top-level await", `export const text = "${"x\\n".repeat(5 * MEGABYTE)}";\nawait 0;`, /a\.js:2/],
  ["more than the limit", `${table(16.1)}await 0;`, /a\.js is over the limit of 16 MB/],
])("a file of 16 MB with %s needs no more than ten times that", async (_, text, warning) => {
  expect(await warningsWithin(160, { "a.js": text })).toMatch(warning);
});

test("more than 100,000 modules get a warning", async () => {
  const files = { "a.js": "" };
  for (let group = 0; group < 101; group++) {
    const names = Array.from({ length: 1000 }, (_, index) => `${index}.js`);
    files["a.js"] += `import "./${group}/index.js";`;
    files[`${group}/index.js`] = names.map((name) => `import "./${name}";`).join("");
    for (const name of names) files[`${group}/${name}`] = "";
  }
  expect(await warningsWithin(256, files)).toMatch(/there are more than 100000 modules/);
});
