import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import type { Study } from "../model/settings.ts";
import { isUncertain, type Settings } from "../model/settings.ts";
import { formatCount } from "../text/numbers.ts";

function refuseAbove(limit: number, size: number, what: string, remedy: string): void {
  if (size > limit) {
    throw new InputError(`The study has ${formatCount(size)} ${what}; the limit is ${formatCount(limit)}. ${remedy}`);
  }
}

const FEWER_SCENARIOS = "Shorten rhoScale or eta, or split them over several studies.";

/** The limits that can be checked before reading any input. */
export function checkGridSize(study: Study): void {
  const { rhoScale, eta, policies, alpha, oracleReplications } = study;
  const replications = study.replications + oracleReplications;
  const scenarios = rhoScale.length * eta.length || 1;
  const cells = scenarios * (1 + policies.length * alpha.length);
  refuseAbove(LIMITS.scenarios, scenarios, "scenarios (rhoScale × eta)", FEWER_SCENARIOS);
  refuseAbove(LIMITS.cells, cells, "cells", "Shorten alpha, rhoScale or eta.");
  refuseAbove(
    LIMITS.trajectories,
    cells * replications,
    `trajectories (${formatCount(replications)} replications × ${formatCount(cells)} cells)`,
    "Lower replications, or shorten alpha, rhoScale or eta.",
  );
  if (isUncertain(study)) refuseAbove(LIMITS.worlds, study.replications, "worlds", "Lower replications.");
  refuseAbove(
    LIMITS.oracleSolves,
    scenarios * (1 + oracleReplications),
    "paths × scenarios for the Oracle",
    "Lower oracleReplications.",
  );
}

export function checkDetailSize({ rhoScale, eta, oracle, periods }: Settings, consumers: number): void {
  const scenarios = rhoScale.length * eta.length;
  refuseAbove(LIMITS.consumerScenarios, consumers * scenarios, "consumers × scenarios", FEWER_SCENARIOS);
  refuseAbove(LIMITS.periodScenarios, periods * scenarios, "periods × scenarios", FEWER_SCENARIOS);
  if (oracle) checkOracleSize(consumers, periods);
}

export function checkOracleSize(consumers: number, periods: number): void {
  const remedy =
    "That is more than one worker can hold. Use a sample of the fleet or fewer periods, or leave the Oracle out.";
  refuseAbove(LIMITS.oracleSize, consumers * periods, "consumers × periods for the Oracle", remedy);
}
