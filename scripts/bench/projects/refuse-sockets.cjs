// A preload for other people's suites: a test that has lost a mock must not reach the real service.
require("node:net").Socket.prototype.connect = () => {
  throw new Error("The benchmark refuses sockets.");
};
