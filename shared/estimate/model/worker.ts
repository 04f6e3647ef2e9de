/** What a thread of the estimator's pool runs. */
export { runHere as default } from "./jobs.ts";
