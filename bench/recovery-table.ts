import { recoveryTable } from "../bench/recovery.ts";

console.log(recoveryTable());
