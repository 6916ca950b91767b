// These files are compiled by babel-jest, with the repository's babel.config.json.
import defer * as virtual from "not-installed";
import { ask } from "./modules/user.js";

jest.mock("./modules/heavy.js", () => {
  globalThis.factoryRuns = (globalThis.factoryRuns ?? 0) + 1;
  return { __esModule: true, answer: () => "mocked" };
});
jest.mock("not-installed", () => ({ value: 5 }), { virtual: true });

test("a mocked module is deferred too", async () => {
  expect(globalThis.factoryRuns).toBeUndefined();
  expect(ask()).toBe("mocked");
  expect((await import.defer("./modules/heavy.js")).answer()).toBe("mocked");
  expect([globalThis.factoryRuns, globalThis.heavyRuns]).toEqual([1, undefined]);
});

test("a virtual mock can be imported deferred", () => {
  expect(virtual.value).toBe(5);
});
