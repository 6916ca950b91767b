console.log("task runs");
export const name = "task";
