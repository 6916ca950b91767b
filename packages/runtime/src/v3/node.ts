// Format 3: format 2, and what the `barrels` option adds.
export * from "../v2/node.js";
export { ownCode } from "../barrels/enter.js";
export { pastBarrel } from "../barrels/past-barrel.js";
