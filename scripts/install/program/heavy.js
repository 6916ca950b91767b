console.log("heavy runs");
export const amount = 22;
