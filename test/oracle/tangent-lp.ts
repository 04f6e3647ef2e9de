import loadHighs from "highs";

const highs = await loadHighs();

/**
 * The Oracle's profit by another road: an LP in which tangents stand in for the availability curve, with more added
 * wherever its solution is above the curve. It never lies below the true optimum, and closes in on it.
 */
export function tangentLpProfit({ cost, capacity, rho }, { price, demand }, { rhoScale, eta }) {
  const consumers = [...cost.keys()];
  const shareAt = (event, i) => 2 * (event * cost.length + i);
  const stateAt = (event, i) => shareAt(event, i) + 1;
  return highs.withModel((model) => {
    model.options.set({ output_flag: false, primal_feasibility_tolerance: 1e-10, dual_feasibility_tolerance: 1e-10 });
    model.changeObjectiveSense(highs.constants.objectiveSense.maximize);
    const addTangent = (share, state) => {
      const slope = eta * Math.exp(-eta * state);
      const intercept = -Math.expm1(-eta * state) - slope * state;
      model.addRow(-Infinity, intercept, { indices: [share, share + 1], values: [1, -slope] });
    };
    for (const event of price.keys()) {
      for (const i of consumers) {
        model.addCol(capacity[i] * (price[event] - cost[i]), 0, 1, { indices: [], values: [] });
        model.addVar(event === 0 ? 1 : 0, 1);
        addTangent(shareAt(event, i), 0);
        if (event === 0) continue;
        const weight = Math.min(1, rho[i] * rhoScale);
        const indices = [stateAt(event, i), stateAt(event - 1, i), shareAt(event - 1, i)];
        model.addRow(0, 0, { indices, values: [1, weight - 1, -weight] });
      }
      model.addRow(-Infinity, demand[event], { indices: consumers.map((i) => shareAt(event, i)), values: capacity });
    }
    for (;;) {
      if (model.run().modelStatus !== highs.constants.modelStatus.optimal) throw new Error("The LP has no optimum.");
      const { colValue } = model.getSolution();
      const above = [...colValue.keys()].filter(
        (column) => column % 2 === 0 && colValue[column] + Math.expm1(-eta * colValue[column + 1]) > 1e-9,
      );
      if (above.length === 0) return model.getObjectiveValue();
      for (const column of above) addTangent(column, colValue[column + 1]);
    }
  });
}
