import type { Highs, Model } from "highs";

/** The tightest that HiGHS accepts. Programs are scaled so that their variables lie in [0, 1]. */
const TOLERANCE = 1e-10;
/** HiGHS's own default, for a second try where rounding alone exceeds the tight one. */
const LOOSE_TOLERANCE = 1e-7;
/** A dual up to this is rounding noise: moving its variable or row leaves the objective as it is. */
const NO_DUAL = 1e-9;

export interface Row {
  columns: number[];
  values: number[];
}

export interface Bounds {
  lower: Float64Array;
  upper: Float64Array;
}

/** A linear program whose matrix is fixed. Write its bounds, then maximise; each solve starts from the last basis. */
export interface Program {
  columns: Bounds;
  rows: Bounds;
  /** Each later objective only settles the ties of those before it. Narrows the bounds as it goes. */
  maximise(objectives: Float64Array[]): Float64Array;
  dispose(): void;
}

const zeroBounds = (size: number): Bounds => ({ lower: new Float64Array(size), upper: new Float64Array(size) });

export function createProgram(highs: Highs, columnCount: number, matrix: Row[]): Program {
  const columns = zeroBounds(columnCount);
  const rows = zeroBounds(matrix.length);
  const allColumns = { kind: "range", from: 0, to: columnCount - 1 } as const;
  const allRows = { kind: "range", from: 0, to: matrix.length - 1 } as const;
  const starts = [0];
  for (const [index, row] of matrix.entries()) starts.push(starts[index] + row.columns.length);

  const model = highs.createModel();
  model.options.set({
    output_flag: false,
    presolve: "off",
    small_matrix_value: 1e-12,
    primal_feasibility_tolerance: TOLERANCE,
    dual_feasibility_tolerance: TOLERANCE,
  });
  model.passModel({
    numCols: columnCount,
    numRows: matrix.length,
    sense: highs.constants.objectiveSense.maximize,
    colCost: new Float64Array(columnCount),
    colLower: columns.lower,
    colUpper: columns.upper,
    rowLower: rows.lower,
    rowUpper: rows.upper,
    matrix: {
      format: "csr",
      numCols: columnCount,
      numRows: matrix.length,
      starts,
      indices: matrix.flatMap((row) => row.columns),
      values: matrix.flatMap((row) => row.values),
    },
  });

  function maximise([objective, ...tieBreakers]: Float64Array[]): Float64Array {
    model.changeColsCost(allColumns, objective);
    model.changeColsBounds(allColumns, columns.lower, columns.upper);
    model.changeRowsBounds(allRows, rows.lower, rows.upper);
    runToOptimum(highs, model);
    const { colValue, colDual, rowDual } = model.getSolution();
    if (tieBreakers.length === 0) return colValue;
    const { colStatus, rowStatus } = model.getBasis();
    const ties = keepOptimal(highs, columns, colStatus, colDual) + keepOptimal(highs, rows, rowStatus, rowDual);
    return ties > 0 ? maximise(tieBreakers) : colValue;
  }

  return { columns, rows, maximise, dispose: () => model.dispose() };
}

function runToOptimum(highs: Highs, model: Model): void {
  const { optimal } = highs.constants.modelStatus;
  model.raw.run();
  if (model.getModelStatus() === optimal) return;
  model.clearSolver();
  model.options.set({ primal_feasibility_tolerance: LOOSE_TOLERANCE, dual_feasibility_tolerance: LOOSE_TOLERANCE });
  model.raw.run();
  const status = model.getModelStatus();
  model.options.set({ primal_feasibility_tolerance: TOLERANCE, dual_feasibility_tolerance: TOLERANCE });
  if (status !== optimal) throw new Error(`HiGHS could not solve an event (status ${status}). Use the exact solver.`);
}

/**
 * Pins whatever has a dual to the bound that it rests on, which leaves exactly the optimal solutions.
 * Returns how many can leave their bound at no loss: with none, the optimum is unique.
 */
function keepOptimal(highs: Highs, { lower, upper }: Bounds, status: Int32Array, dual: Float64Array): number {
  const { basisStatus } = highs.constants;
  let ties = 0;
  for (let index = 0; index < status.length; index++) {
    if (status[index] === basisStatus.basic || lower[index] === upper[index]) continue;
    if (Math.abs(dual[index]) <= NO_DUAL) ties++;
    else if (status[index] === basisStatus.upper) lower[index] = upper[index];
    else upper[index] = lower[index];
  }
  return ties;
}
