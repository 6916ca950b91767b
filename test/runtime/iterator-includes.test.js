import { includes } from "@phase-imports/runtime/iterator-includes";
import { repositoryRoot, runNode } from "../support/harness/index.js";
import { lines } from "../support/programs.js";

function tracked(...values) {
  const inner = values[Symbol.iterator]();
  const iterator = { closed: 0, next: () => inner.next(), return: () => (iterator.closed++, {}) };
  return iterator;
}

test.each([
  [[1, 2], [2], true],
  [[1, 2], [3], false],
  [[NaN], [NaN], true],
  [[-0], [0], true],
  [[1], ["1"], false],
  [[1, 2], [1, 1], false],
  [[1, 2], [2, 1], true],
  [[1], [1, -0], true],
  [[1], [1, Infinity], false],
  [[1], [1, Number.MAX_SAFE_INTEGER], false],
])("over %p, the arguments %p give %p, and only a match closes", (values, args, expected) => {
  const iterator = tracked(...values);
  expect([includes.apply(iterator, args), iterator.closed]).toEqual([expected, Number(expected)]);
});

test.each([
  ["1", TypeError],
  [null, TypeError],
  [1n, TypeError],
  [NaN, TypeError],
  [0.5, TypeError],
  [{ valueOf: () => 0 }, TypeError],
  [-1, RangeError],
  [-Infinity, RangeError],
  [2 ** 53, RangeError],
])("skipping %p closes the iterator and throws", (skipped, type) => {
  const iterator = tracked(1);
  expect(() => includes.call(iterator, 1, skipped)).toThrow(type);
  expect(iterator.closed).toBe(1);
});

test.each([
  ["import", "module", (name) => `await import("${name}")`],
  ["require", "commonjs", (name) => `require("${name}")`],
])("through %s, only /auto touches the prototype, and leaves a method that is there", async (_, type, load) => {
  const name = "@phase-imports/runtime/iterator-includes";
  const prototype = "Object.getPrototypeOf(Object.getPrototypeOf([].values()))";
  const evaluate = async (code) =>
    (await runNode([`--input-type=${type}`, "-e", code], { cwd: repositoryRoot })).stdout;
  expect(
    await evaluate(`
      delete ${prototype}.includes;
      const { includes } = ${load(name)};
      console.log("includes" in [].values());
      ${load(`${name}/auto`)};
      console.log([1].values().includes(1), [].values().includes === includes, Object.keys(${prototype}).length, includes.length);
    `),
  ).toBe(lines(false, "true true 0 1"));
  expect(await evaluate(`${prototype}.includes = 7; ${load(`${name}/auto`)}; console.log([].values().includes);`)).toBe(
    lines(7),
  );
});
