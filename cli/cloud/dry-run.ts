export { runOnAws as dryRunInCloud } from "./run.ts";
