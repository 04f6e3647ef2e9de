import type { EventTotals, Kernel } from "../shared/kernel/contract.ts";
import type { Cell } from "../shared/model/settings.ts";
import type { Path } from "../shared/model/types.ts";
import { orderOf } from "../shared/policies/list.ts";

/** Takes the baseline along a path. It is spared the trajectory's sums and Gini indices, which the kernel's time includes. */
export function stepThrough(kernel: Kernel, path: Path, cell: Cell, onTotals?: (totals: EventTotals) => void): void {
  const order = orderOf(cell);
  kernel.reset(cell);
  for (let event = 0; event < path.price.length; event++) {
    kernel.observe(path.shock ? path.shock[event] : 0);
    kernel.solve(path.price[event], path.demand[event], order);
    const totals = kernel.settle(path.price[event]);
    onTotals?.(totals);
  }
}
