import { recoveryTable } from "./recovery.ts";

console.log(recoveryTable());
