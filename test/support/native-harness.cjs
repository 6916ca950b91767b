// What a test gets when it imports test/support/harness/index.js (see jest.config.js): that same module, loaded by Node
// itself. In Jest's sandbox, bundlers are slow or fail to load.
const { runInThisContext } = require("node:vm");

// The sandbox has its own `process` and `node:module`, which load into the sandbox again.
const { createRequire } = runInThisContext("process").getBuiltinModule("node:module");

module.exports = createRequire(__filename)("./harness/index.js");
