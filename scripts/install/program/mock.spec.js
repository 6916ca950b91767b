/* global expect, jest, test */
import source add from "./add.wasm";
import defer * as heavy from "./heavy.js";

let mockRuns = 0;
jest.mock("./heavy.js", () => {
  mockRuns++;
  return { amount: 5 };
});

test("a deferred module is mocked, at first use", () => {
  expect(mockRuns).toBe(0);
  expect(new WebAssembly.Instance(add).exports.add(heavy.amount, 1)).toBe(6);
  expect(mockRuns).toBe(1);
});
