// Speed is the benchmark's business. Here a large input has to give the right program, of a size in proportion.
import { LARGE_INPUTS, largeInput } from "../support/harness/index.js";
import { compile, lines, printed } from "../support/programs.js";

const plugin = { defer: true };
const NAMES = Object.keys(LARGE_INPUTS);
const lowered = [["@babel/preset-env", { modules: false }]];

describe.each(NAMES)("%s", (name) => {
  test.each([["esm", lowered], ["exact"], ["esbuild"]].map(([output, presets]) => ({ output, presets })))(
    "runs as $output",
    async ({ output, presets }) => {
      const { size, files } = largeInput(name, 2, 7);
      expect(await printed(files, output, { babel: { plugin, presets } })).toBe(lines(size));
    },
  );
});

test("the output for many imports of one file is in proportion to them", () => {
  const [small, large] = [1, 5].map((scale) => {
    const { "main.js": main, ...files } = largeInput("imports of one file", scale).files;
    return compile(main, { plugin }, files).code.length;
  });
  expect(large / small).toBeLessThan(5.5);
});

test("past the longest chain of constants that is followed, a call is checked for a source", () => {
  const chain = (length) =>
    `const c0 = "./a.js"; ${Array.from({ length }, (_, i) => `const c${i + 1} = c${i};`).join("")} import(c${length});`;
  expect(compile(chain(99)).code).not.toContain("phase-imports");
  expect(compile(chain(20_000)).code).toContain("phase-imports");
});
