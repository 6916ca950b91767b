// The plugin as `phase-imports/babel`, whose users have none of the scoped packages installed.
import { createPlugin, type Plugin } from "./plugin.js";

const plugin: Plugin = createPlugin({ runtime: "phase-imports/runtime", loader: "phase-imports/webpack-loader" });

export = plugin;
