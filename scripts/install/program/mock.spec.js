/* global expect, jest, test */
import { createModuleSource } from "@phase-imports/babel-plugin-transform/compile";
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

test("a source is created, though Jest cannot require Babel 8", async () => {
  const created = createModuleSource("export default typeof expect;", "in-jest");
  expect((await import(created)).default).toBe("function");
});
