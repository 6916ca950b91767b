// What `webpack` on the command line does, without webpack-cli.
import webpack from "webpack";
import config from "./webpack.config.js";

webpack(config, (error, stats) => {
  if (error) throw error;
  console.log(stats.toString("minimal"));
  if (stats.hasErrors()) process.exitCode = 1;
});
