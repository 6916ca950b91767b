const common = {
  testEnvironment: "<rootDir>/test/support/environment.js",
  // Keeps Jest away from the package.json files in fixtures and scratch projects.
  roots: ["<rootDir>/test"],
  moduleNameMapper: { "/harness/index\\.js$": "<rootDir>/test/support/native-harness.cjs" },
  transformIgnorePatterns: [
    "/node_modules/",
    "/dist/",
    "/test/support/(environment|install-nodes)",
    "/test/support/harness/",
  ],
};

export default {
  globalSetup: "<rootDir>/test/support/install-nodes.js",
  testTimeout: 180_000,
  maxWorkers: "100%",
  projects: [
    {
      ...common,
      displayName: "node",
      testMatch: ["**/*.test.js"],
      testPathIgnorePatterns: ["/test/(browser|tools|assumptions/toolsets)/"],
    },
    { ...common, displayName: "tools", testMatch: ["**/test/{tools,assumptions/toolsets}/*.test.js"] },
    { ...common, displayName: "browser", testMatch: ["**/test/browser/*.test.js"] },
  ],
};
