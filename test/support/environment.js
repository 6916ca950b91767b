import { TestEnvironment } from "jest-environment-node";
import { removeProjects } from "./harness/project.js";

/** Removes a test file's scratch projects, after its own hooks have stopped whatever runs in them. */
export default class extends TestEnvironment {
  async teardown() {
    removeProjects();
    await super.teardown();
  }
}
