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
export { cancelRun, deleteRun, fetchRun, listRuns, runStatus } from "./cloud/api.ts";
export type { ListedRun, RunStatus } from "./cloud/state.ts";
export {
  type EstimatedFleet,
  type EstimateOptions,
  type EstimateSummary,
  estimateFleet,
} from "./estimate/estimate-fleet.ts";
export { type Explored, type ExploreOptions, exploreStudy } from "./explore/explore.ts";
export { type BuildFleetOptions, type BuiltFleet, buildFleet } from "./fleet/build.ts";
export { type DispatchFleetOptions, dispatchFleet, type FleetDispatch } from "./fleet/dispatch.ts";
export { type BuildMarketOptions, type BuiltMarket, buildMarket } from "./market/build.ts";
export { type BuildReadingsOptions, type BuiltReadings, buildReadings } from "./meter/build.ts";
export { InputError, RunError } from "./model/errors.ts";
export type { Policy } from "./policies/list.ts";
export type { Plugin } from "./policies/plugin.ts";
export { type Comparison, compareRuns } from "./runs/compare.ts";
export { type ReportOptions, reportRun } from "./runs/report.ts";
export { dispatchSeason, type SeasonDispatch } from "./season/dispatch.ts";
export type { DispatchSeasonOptions } from "./season/inputs.ts";
export { type Settlement, type SettleSeasonOptions, settleSeason } from "./season/settle.ts";
export { type ShownSeason, showSeason } from "./season/show.ts";
export { type StartedSeason, type StartSeasonOptions, startSeason } from "./season/start.ts";
export type { Consumer, MarketEvent } from "./simulate/arguments.ts";
export type { Decision } from "./verdict/decision/format.ts";
