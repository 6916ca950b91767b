import { fileURLToPath } from "node:url";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export default {
  mode: "production",
  entry: here("src/main.js"),
  output: { path: here("dist"), clean: true },
  module: { rules: [{ test: /\.js$/, include: here("src"), loader: "babel-loader" }] },
  // The engine alone is over the size at which webpack warns.
  performance: false,
};
