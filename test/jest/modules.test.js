import { createModuleSource } from "@phase-imports/babel-plugin-transform/compile";
import { AbstractModuleSource } from "@phase-imports/runtime";
import source empty from "./modules/empty.wasm";
import defer * as heavy from "./modules/heavy.js";
import source heavySource from "./modules/heavy.js";
import { heavy as theirs } from "./modules/user.js";

test("a module is deferred, and has one deferred namespace", async () => {
  expect(heavy === theirs).toBe(true);
  expect(globalThis.heavyRuns).toBeUndefined();
  expect(heavy.answer()).toBe("real");
  expect((await import(heavySource)).token).toBe(heavy.token);
  expect(globalThis.heavyRuns).toBe(1);
});

test("sources belong to the test's own realm", async () => {
  expect(empty).toBeInstanceOf(WebAssembly.Module);
  expect(empty).toBeInstanceOf(AbstractModuleSource);
  expect((await import(createModuleSource("export default typeof expect;", "in-jest"))).default).toBe("function");
});

test("resetModules gives a new instance", async () => {
  const before = heavy.token;
  jest.resetModules();
  const { heavy: fresh } = await import("./modules/user.js");
  expect(fresh.token).not.toBe(before);
  expect(fresh.token).toBe((await import("./modules/heavy.js")).token);
});
