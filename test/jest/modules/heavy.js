globalThis.heavyRuns = (globalThis.heavyRuns ?? 0) + 1;

export const token = {};
export const answer = () => "real";
