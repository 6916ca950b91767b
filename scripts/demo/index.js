await import("./example.js");
await import("./real-tool.js");
