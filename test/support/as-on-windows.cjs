// For `node --require`. The compiler gets Windows' paths, and finds the working directory at C:\app.
const Module = require("node:module");
const fs = require("node:fs");
const { win32 } = require("node:path");
const { ResolverFactory } = require("oxc-resolver");

const folder = process.cwd();
const onDisk = (path) =>
  typeof path === "string" ? path.replace(/^(\\\\\?\\)?c:[\\/]app/i, folder).replaceAll("\\", "/") : path;
const onDrive = (drive, path) => win32.normalize(path.replace(folder, `${drive}/app`));

const disk = { ...fs, realpathSync: { native: (path) => onDrive("C:", fs.realpathSync(onDisk(path))) } };
for (const name of ["openSync", "statSync"]) disk[name] = (path, ...rest) => fs[name](onDisk(path), ...rest);

/** As on Windows, it keeps the case of the drive letter that it was given. */
function WindowsResolver(options) {
  const resolver = new ResolverFactory(options);
  this.sync = (directory, request) => {
    const { path } = resolver.sync(onDisk(directory), onDisk(request));
    return { path: path && onDrive(/[a-z]:/i.exec(request + directory)[0], path) };
  };
}

const standIns = { path: win32, fs: disk, "oxc-resolver": { ResolverFactory: WindowsResolver } };
const load = Module._load;
Module._load = (name, parent, ...rest) =>
  (/babel-plugin-transform\/dist\/|@babel\/core\/lib\/config\/partial/.test(parent?.filename) &&
    standIns[name.replace("node:", "")]) ||
  load(name, parent, ...rest);
