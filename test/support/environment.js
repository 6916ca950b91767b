import { TestEnvironment } from "jest-environment-node";
import * as harness from "../../scripts/harness/index.js";

/** Gives tests the global `harness`, loaded by Node itself: bundlers are slow in Jest's sandbox, or fail to load. */
export default class extends TestEnvironment {
  async setup() {
    await super.setup();
    this.global.harness = harness;
  }

  async teardown() {
    harness.removeProjects();
    await super.teardown();
  }
}
