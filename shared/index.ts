/** The package's whole public interface. `docs/library.md` shows it in use. */

export {
  type DispatchOptions,
  type DispatchResult,
  dispatch,
  type OracleOptions,
  type OracleResult,
  type SimulateOptions,
  type SimulateResult,
  simulate,
  solveOracle,
} from "./api/model.ts";
export { readRun, type StoredRun } from "./api/read-run.ts";
export { type RunOptions, runStudy, type StudyKeys } from "./api/run-study.ts";
export { InputError, RunError } from "./model/errors.ts";
export type { Policy } from "./policies/list.ts";
export type { Consumer, MarketEvent } from "./simulate/arguments.ts";
