// An `import` of these would load all that they export lazily, at a cost to start-up.
export const fs = process.getBuiltinModule("fs");
export const modules = process.getBuiltinModule("module");
export const paths = process.getBuiltinModule("path");
export const urls = process.getBuiltinModule("url");

export const hashOf = (data: string): string => process.getBuiltinModule("crypto").hash("sha1", data, "base64url");
